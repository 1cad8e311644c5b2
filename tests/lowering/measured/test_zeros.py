from qiskit_revopt.analysis.needs import at_zero
from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.measured.zeros import scratch_lines, with_zeros_marked

AND = toffoli(2, [0, 1])


def test_scratch_lines_are_neither_inputs_nor_outputs():
    assert scratch_lines(Network.from_gates(5, [toffoli(0), AND, cnot(2, 3), AND])) == {2}


def test_only_an_and_that_stays_earns_a_mark():
    assert with_zeros_marked(Network.from_gates(3, [AND]), [2]).gates == (at_zero(2), AND)
    pair = Network.from_gates(4, [AND, cnot(2, 3), AND])
    assert with_zeros_marked(pair, [2]) is pair
