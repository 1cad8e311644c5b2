from qiskit_revopt.core.gates import T_ANGLE, cnot, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.splicing import spliced, with_gates_replaced


def test_ranges_are_replaced_and_their_phases_add():
    network = Network.from_gates(4, map(toffoli, range(4)), T_ANGLE)
    edits = [
        (0, 1, Network.from_gates(4)),
        (2, 3, Network.from_gates(4, [cnot(0, 1)] * 2, T_ANGLE)),
    ]
    gates = [toffoli(1), cnot(0, 1), cnot(0, 1), toffoli(3)]
    assert spliced(network, edits) == Network.from_gates(4, gates, 2 * T_ANGLE)
    assert spliced(network, []) is network


def test_single_gates_are_replaced_by_any_number():
    network = Network.from_gates(3, map(toffoli, range(3)))
    changes = {2: [cnot(0, 1), phase(T_ANGLE), cnot(1, 2)], 0: []}
    gates = [toffoli(1), cnot(0, 1), cnot(1, 2)]
    assert with_gates_replaced(network, changes) == Network.from_gates(3, gates, T_ANGLE)
