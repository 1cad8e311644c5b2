import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import CouplingMap

from qiskit_revopt import check_equivalence


def measured(width, swaps, lines, extra=None):
    circuit = QuantumCircuit(width, len(lines))
    circuit.h(0)
    for line in range(width - 2):
        circuit.ccx(line, line + 1, line + 2)
    if extra:
        getattr(circuit, extra[0])(*extra[1:])
    for pair in swaps:
        circuit.swap(*pair)
    circuit.measure(lines, range(len(lines)))
    return circuit


@pytest.mark.parametrize("width", [3, 5, 30])
def test_a_swap_may_be_folded_into_the_measurements(width):
    swapped = measured(width, [(0, 2)], [0, 1, 2])
    assert check_equivalence(swapped, measured(width, [], [2, 1, 0]))
    assert check_equivalence(measured(width, [], [2]), measured(width, [(0, 2)], [0]))
    for wrong in measured(width, [], [1, 2, 0]), measured(width, [], [2, 1, 0], ("x", width - 1)):
        assert check_equivalence(swapped, wrong).status == "different"


def test_a_phase_on_an_unmeasured_qubit_still_counts():
    folded = measured(5, [], [2, 1, 0], ("z", 4))
    assert check_equivalence(measured(5, [(0, 2)], [0, 1, 2]), folded).status == "different"


@pytest.mark.parametrize("width", [5, 9])
def test_nothing_shows_where_unmeasured_qubits_went(width):
    swapped = measured(width, [(0, 2), (3, 4)], [0, 1, 2])
    assert check_equivalence(swapped, measured(width, [], [2, 1, 0])).status == "unknown"
    assert check_equivalence(swapped, measured(width, [(0, 2)], [0, 1, 2])).status == "different"


def test_an_exported_routed_circuit():
    circuit = measured(5, [(0, 4)], range(5), ("cx", 0, 4))
    routed = transpile(
        circuit,
        coupling_map=CouplingMap.from_line(7),
        basis_gates=["cx", "u"],
        initial_layout=list(range(5)),
        seed_transpiler=1,
    )
    exported = qasm2.loads(
        qasm2.dumps(routed), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    )
    assert routed.layout.final_index_layout() != list(range(5))
    assert check_equivalence(circuit, exported) and check_equivalence(exported, routed)


def test_the_order_counts_where_qubits_are_used_again():
    a, b = measured(3, [(0, 2)], [0, 1, 2]), measured(3, [], [2, 1, 0])
    looped = [QuantumCircuit(3, 3), QuantumCircuit(3, 3)]
    for circuit, body in zip(looped, (a, b), strict=True):
        circuit.for_loop(range(2), None, body, range(3), range(3))
    assert not check_equivalence(*looped)
    a.h(0), b.h(0)
    assert check_equivalence(a, b).status == "different"
