import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, cnot, fredkin, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.garbage import drop_dead_gates
from tests.support import networks, unitary


def kept(gates, garbage):
    return list(drop_dead_gates(Network.from_gates(4, gates), garbage))


def test_an_uncomputation_into_garbage_goes():
    compute = toffoli(2, [0, 1])
    assert kept([compute, cnot(2, 3), compute, cnot(0, 1)], {1, 2}) == [compute, cnot(2, 3)]


def test_a_swap_moves_what_is_dead():
    assert kept([toffoli(0), toffoli(1), fredkin(0, 1)], {0}) == [toffoli(0), fredkin(0, 1)]


def test_a_gate_that_dephases_its_control_stays():
    gates = [hadamard(0), cnot(0, 1), hadamard(0)]
    assert kept(gates, {1}) == gates


@settings(max_examples=150)
@given(networks(max_lines=4, max_gates=8, kinds=(X, X, X, SWAP, V, PHASE, H)), st.data())
def test_every_measurement_of_the_other_lines_is_kept(network, data):
    garbage = data.draw(st.sets(st.integers(0, network.num_lines - 1)))
    outcomes = np.arange(1 << network.num_lines) & ~sum(1 << line for line in garbage)
    before, after = unitary(network), unitary(drop_dead_gates(network, garbage))
    for outcome in set(outcomes):
        rows = outcomes == outcome
        assert np.allclose(before[rows].conj().T @ before[rows], after[rows].conj().T @ after[rows])
