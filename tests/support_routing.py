"""Small devices, and networks of CX and one-qubit gates to route on them."""

import random

import numpy as np
from hypothesis import strategies as st

from qiskit_revopt.core.gates import swaps_to
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.routing.device import Device
from tests.support import same_unitary
from tests.support_lowered import random_lowered


def line(size):
    return Device.uniform(size, [(qubit, qubit + 1) for qubit in range(size - 1)])


def random_device(seed, size):
    """A tree and one more edge, with prices that vary if the seed is odd."""
    draw = random.Random(seed)
    edges = [(qubit, draw.randrange(qubit)) for qubit in range(1, size)]
    device = Device.uniform(size, [*edges, draw.sample(range(size), 2)])
    if seed % 2:
        factors = np.array([draw.randint(1, 3) for _ in range(size)])
        return Device(device.prices * np.add.outer(factors, factors) // 4, 5 * factors)
    return device


def routable(seed, width, length):
    network = random_lowered(seed, width, length)
    return network.with_gates(
        gate
        for gate in network
        if len(gate.wires) == 1 or (len(gate.wires), len(gate.positive)) == (2, 1)
    )


def routables(max_lines=6):
    arguments = st.integers(0, 10**6), st.integers(3, max_lines), st.integers(8, 60)
    return st.builds(routable, *arguments).filter(lambda network: 2 in network.sizes)


def pairs_of(network):
    return [gate.wires for gate in network if len(gate.wires) == 2]


def ends_as(result, network, ends):
    """Whether ``result`` is ``network``, but that line i's value ends on ``ends[i]``."""
    return same_unitary(result + Network.from_gates(result.num_lines, swaps_to(ends)), network)
