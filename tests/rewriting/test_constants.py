import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, cnot, fredkin, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.constants import propagate_constants
from tests.support import networks, unitary


def propagated(gates, constants):
    return list(propagate_constants(Network.from_gates(5, gates), constants.items()))


def test_false_controls_drop_the_gate_and_true_ones_drop_out():
    gates = [toffoli(2, [0, 3]), toffoli(2, [1, 3]), toffoli(0), toffoli(2, [3], [0])]
    assert propagated(gates, {0: 0, 1: 1}) == [cnot(3, 2), toffoli(0)]


def test_an_uncomputed_line_is_constant_again():
    compute = toffoli(2, [0, 1])
    gates = [compute, cnot(2, 3), compute, cnot(2, 4)]
    assert propagated(gates, {2: 0}) == gates[:3]


def test_a_copy_counts_once():
    gates = [cnot(0, 1), toffoli(2, [0, 1]), toffoli(3, [0], [1]), fredkin(0, 1, [4])]
    assert propagated(gates, {1: 0}) == [cnot(0, 1), cnot(0, 2)]


def test_a_superposition_is_no_constant():
    gates = [hadamard(0), cnot(0, 1)]
    assert propagated(gates, {0: 0}) == gates


@settings(max_examples=150)
@given(networks(max_lines=4, kinds=(X, X, X, SWAP, V, PHASE, H)), st.data())
def test_the_matrix_is_kept_where_the_constants_hold(network, data):
    lines = st.integers(0, network.num_lines - 1)
    constants = data.draw(st.dictionaries(lines, st.integers(0, 1)))
    states = range(1 << network.num_lines)
    columns = [s for s in states if all(s >> line & 1 == v for line, v in constants.items())]
    result = propagate_constants(network, constants.items())
    assert np.allclose(unitary(result)[:, columns], unitary(network)[:, columns])
    assert len(result.wires) <= len(network.wires)
