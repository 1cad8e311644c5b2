import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import cnot, hadamard
from qiskit_revopt.core.linear_networks import cnot_network
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.devices.output_order import with_free_outputs
from tests.support import context
from tests.support_routing import ends_as, line, pairs_of, random_device, routable


def test_a_last_swap_is_free_and_later_gates_follow_their_values():
    gates = [hadamard(0), cnot(1, 2), cnot(0, 1), cnot(1, 0), hadamard(1)]
    network = Network.from_gates(3, gates)
    result, ends = with_free_outputs(network, line(3).adjacent, context())
    assert len(pairs_of(result)) == 2 and ends_as(result, network, ends.tolist())


@given(st.integers(0, 999), st.integers(3, 6))
def test_the_result_is_exact_on_the_edges_and_no_longer(seed, size):
    adjacent, draw = random_device(seed, size).adjacent, np.random.default_rng(seed)
    block = cnot_network(size, draw.choice(np.argwhere(adjacent), 12))
    others = routable(seed, size, 8)
    singles = others.take(np.flatnonzero(others.sizes == 1))
    network = block + singles + block + singles
    result, ends = with_free_outputs(network, adjacent, context(effort=1))
    assert ends_as(result, network, ends.tolist()) and len(result) <= len(network)
    assert all(adjacent[pair] for pair in pairs_of(result))
