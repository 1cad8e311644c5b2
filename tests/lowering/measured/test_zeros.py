from qiskit_revopt.core.costs import T
from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.measured import zeros
from qiskit_revopt.lowering.measured.temporary_ands import rung
from tests.support_measured import same_action_from_zeros

AND = toffoli(2, [0, 1])


def test_scratch_lines_are_neither_inputs_nor_outputs():
    network = Network.from_gates(5, [toffoli(0), AND, cnot(2, 3), AND])
    assert (zeros.scratch_lines(network), zeros.idle_lines(network)) == ({2}, {4})


def test_only_an_and_that_stays_is_lowered():
    network = Network.from_gates(4, [AND, toffoli(3, [2], [0]), AND, cnot(3, 0), AND])
    assert zeros.lasting_ands(network, [2]) == {4}
    result = zeros.with_lasting_ands_lowered(network, [2, 3])
    assert T.of(result) == 2 * 7 + 2 * 4 and same_action_from_zeros(result, network, [2, 3])


def test_a_rung_becomes_a_toffoli_gate_only_beside_a_zero():
    rccx = rung(0, 1, 2)[:-1]
    network = Network.from_gates(4, [*rccx, cnot(2, 3), *rccx, cnot(3, 2), cnot(3, 0), *rccx])
    result = zeros.with_rungs_as_toffolis(network, [2])
    assert result.gates.count(AND) == 2 and same_action_from_zeros(result, network, [2])
