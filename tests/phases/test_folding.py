import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import Operator

from qiskit_revopt.core.costs import T
from qiskit_revopt.core.gates import S_ANGLE, cnot, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.phases import folding as phase_folding
from qiskit_revopt.phases.folding import fold_phases
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import same_unitary
from tests.support_lowered import lowered_networks, on_parity, random_lowered, t


@given(lowered_networks(), st.booleans())
def test_folding_keeps_the_unitary(network, cliffords):
    result = fold_phases(network, cliffords=cliffords)
    assert same_unitary(result, network)
    assert T.of(result) <= T.of(network)


def test_folding_a_complemented_parity_moves_the_global_phase():
    gates = [*on_parity((0, 1), t(1)), toffoli(0), *on_parity((1, 0), t(0))]
    network = Network.from_gates(2, gates, S_ANGLE)
    result = fold_phases(network)
    assert Operator(emit(result)) == Operator(emit(network))
    assert T.of(result) == 0


@pytest.mark.parametrize(("first", "second"), [(0, 1), (62, 63), (63, 64), (64, 129)])
def test_folding_sees_through_clifford_gates_at_any_width(first, second):
    turn = [hadamard(0), t(0, 2), cnot(1, 0), t(0, 2), hadamard(0), t(0, 2), hadamard(0)]
    undo = [hadamard(0), cnot(1, 0), hadamard(0)]
    small = Network.from_gates(2, [t(0), *undo, *turn, *turn[::-1], t(0)])
    result = fold_phases(small.relabelled([first, second], 130)).compacted()[0]
    assert same_unitary(result, small)
    assert T.of(result) == 0


def test_folding_unwinds_a_mirrored_circuit_in_one_pass():
    network = random_lowered(1, 6, 600, (8, 3, 5, 0))
    assert T.of(fold_phases(network + network.inverse())) == 0


def test_folding_past_the_tableau_limit(monkeypatch):
    monkeypatch.setattr(phase_folding, "MAX_TABLEAU_LINES", 2)
    for seed in range(20):
        network = random_lowered(seed, 4, 80, (8, 1, 8, 1))
        result = fold_phases(network)
        assert same_unitary(result, network)
        assert T.of(result) < T.of(network)
