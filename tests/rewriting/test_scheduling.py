from itertools import combinations

from hypothesis import given
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_revopt.core.depth import two_qubit_depth
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X
from qiskit_revopt.rewriting.scheduling import scheduled
from qiskit_revopt.transpiler.convert.collect import collect
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import networks


@given(networks(2, 6, 40, (X, X, X, PHASE, PHASE, H, V, SWAP)))
def test_the_operator_stays_and_the_depth_never_rises(network):
    narrow = network.with_gates(gate for gate in network if len(gate.wires) < 4).with_phase(1 << 57)
    result = scheduled(narrow)
    assert Operator(emit(result)) == Operator(emit(narrow))
    assert two_qubit_depth(result) <= two_qubit_depth(narrow)


def test_a_chain_of_diagonal_gates_takes_two_layers():
    circuit = QuantumCircuit(20)
    for line in range(19):
        circuit.rzz(0.1 * line, line, line + 1)
    assert two_qubit_depth(scheduled(collect(circuit))) == 2


def test_all_pairs_of_eight_lines_take_seven_layers():
    circuit = QuantumCircuit(8)
    for pair in combinations(range(8), 2):
        circuit.cz(*pair)
    assert two_qubit_depth(scheduled(collect(circuit))) == 7


def test_measurements_keep_their_order():
    circuit = QuantumCircuit(5, 1)
    circuit.cz([0, 1, 2], [1, 2, 3])
    circuit.measure([3, 4], [0, 0])
    result = scheduled(collect(circuit))
    assert two_qubit_depth(result) == 2
    assert [gate.targets[0] for gate in result if gate.opaque] == [3, 4]
