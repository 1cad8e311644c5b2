import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit

from qiskit_revopt.analysis.repeats import Repeat, find_repeats
from qiskit_revopt.core.gates import PHASE, SWAP, H, X, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.transpiler.convert.collect import collect
from tests.support import networks


def noise(count, seed):
    rng = random.Random(seed)
    return [
        toffoli(target, rest) for target, *rest in (rng.sample(range(40), 3) for _ in range(count))
    ]


def test_several_repeats_between_a_head_and_a_tail():
    gates, expected = noise(50, 0), []
    for power in range(3, 8):
        expected.append(Repeat(len(gates), len(gates) + (13 << power), 13))
        gates += noise(13, power) * 2**power
    assert find_repeats(Network.from_gates(40, gates + noise(70, 1)), 100) == expected


def test_the_outer_of_nested_repeats_is_found():
    gates = (noise(3, 0) * 10 + noise(5, 1)) * 20
    assert find_repeats(Network.from_gates(40, gates), 100) == [Repeat(0, 700, 35)]


def test_a_block_that_comes_three_times_is_no_repeat():
    assert find_repeats(Network.from_gates(40, noise(200, 0) * 3), 100) == []


@given(*[networks(3, 3, 6, (X, SWAP, PHASE, H))] * 3, st.integers(30, 60))
def test_a_planted_repeat_is_found_and_is_true(head, block, tail, count):
    network = Network.concatenate([head, *[block] * count, tail])
    found, gates = find_repeats(network, 20), network.gates
    assert all(gates[a : b - period] == gates[a + period : b] for a, b, period in found)
    assert sum(stop - start for start, stop, _ in found) >= count * len(block)


@pytest.mark.parametrize(("drift", "clbits", "repeats"), [(0, 1, 1), (1e-15, 1, 0), (0, 50, 0)])
def test_opaque_gates_are_equal_only_if_they_are_copies(drift, clbits, repeats):
    circuit = QuantumCircuit(2, clbits)
    for step in range(50):
        circuit.ry(0.3 + drift * step, 0)
        circuit.barrier()
        circuit.measure(1, step % clbits)
        circuit.reset(1)
    assert find_repeats(collect(circuit), 100) == [Repeat(0, 200, 4)] * repeats
