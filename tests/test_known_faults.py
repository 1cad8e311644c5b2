"""Faults that users of similar tools have met, each on its smallest input and end to end.

Lost constants and garbage are in ``api/test_optimization.py``.
"""

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import MultiplierGate, UnitaryGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

import qiskit_revopt as revopt
from qiskit_revopt import passes

COUNT_UP = [1, 2, 3, 4, 5, 6, 7, 0]


def transpiled(circuit, **options):
    defaults = {"basis_gates": ["cx", "u"], "qubits_initially_zero": False, "seed_transpiler": 1}
    return transpile(circuit, init_method="revopt", **{**defaults, **options})


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def matrix_gate(table):
    return UnitaryGate(np.eye(len(table))[:, table])


@pytest.mark.parametrize("name", passes.__all__)
def test_no_pass_drops_the_global_phase(name):
    conjugated, negated = QuantumCircuit(3, global_phase=0.3), QuantumCircuit(1, global_phase=0.3)
    for _ in range(2):
        conjugated.ccx(0, 1, 2)
        conjugated.z(2)
        negated.x(0)
        negated.z(0)
    for circuit, diagonal in (conjugated, [1, 1, 1, -1] * 2), (negated, [-1, -1]):
        result = PassManager([getattr(passes, name)()]).run(circuit)
        assert Operator(result) == Operator(np.exp(0.3j) * np.diag(diagonal))


@pytest.mark.parametrize("route", [transpiled, revopt.optimize])
def test_open_controls_stay_where_they_are(route):
    fredkin, toffoli = QuantumCircuit(3), QuantumCircuit(4)
    fredkin.cswap(0, 1, 2, ctrl_state=0)
    toffoli.mcx([0, 1, 2], 3, ctrl_state="011")
    exchanged = [{3: 11, 11: 3}.get(state, state) for state in range(16)]
    for circuit, table in (fredkin, [0, 1, 4, 3, 2, 5, 6, 7]), (toffoli, exchanged):
        assert Operator.from_circuit(route(circuit)) == Operator(matrix_gate(table))


@pytest.mark.parametrize("route", [transpiled, revopt.optimize])
def test_a_reset_in_one_branch_is_not_clean_in_the_other(route):
    circuit = QuantumCircuit(7, 1)
    circuit.x([0, 1, 2, 3, 5, 6])
    with circuit.if_test((0, True)) as otherwise:
        circuit.reset([5, 6])
    with otherwise:
        circuit.mcx([0, 1, 2, 3], 4)
    options = {"basis_gates": ["cx", "u", "reset", "if_else"]} if route is transpiled else {}
    result = route(circuit, **options)
    taken = QuantumCircuit(7, 1)
    for instruction in result:
        step = (
            instruction.operation.blocks[1]
            if instruction.is_control_flow()
            else instruction.operation
        )
        qubits = [result.find_bit(qubit).index for qubit in instruction.qubits]
        taken.compose(step, qubits, inplace=True)
    assert abs(Operator(taken).data[127, 0]) == pytest.approx(1)


def test_any_section_size_gives_the_right_circuit_or_an_error():
    matrix = [[1, 1, 0], [0, 1, 1], [0, 0, 1]]
    for size in range(5):
        try:
            circuit = revopt.synthesize_linear(matrix, method="pmh", section_size=size)
        except revopt.RevoptError:
            assert size in (0, 4)
        else:
            assert size > 0
            assert Operator(circuit) == Operator(matrix_gate([0, 1, 3, 2, 6, 7, 5, 4]))


def test_synthesis_does_not_return_the_inverse():
    methods = ["auto", "exact", "young", "basic", "bidirectional", "mexor", "reed_muller"]
    circuits = [revopt.synthesize(COUNT_UP, method=method, effort=1) for method in methods]
    gates = revopt.PermutationOracle(COUNT_UP), matrix_gate(COUNT_UP)
    for circuit in [*circuits, *(transpiled(alone(gate)) for gate in gates)]:
        assert np.allclose(Operator.from_circuit(circuit).data[COUNT_UP, range(8)], 1)


@pytest.mark.parametrize("name", ["mcx", "permutation_oracle"])
def test_a_users_gate_is_not_the_library_gate_of_that_name(name):
    circuit = qasm2.loads(
        f'include "qelib1.inc"; gate {name} a,b,c {{ cx a,b; h c; }}'
        f"qreg q[3]; {name} q[0],q[1],q[2];"
    )
    for result in transpiled(circuit), revopt.optimize(circuit):
        assert Operator.from_circuit(result) == Operator(circuit.decompose())


def test_a_renamed_permutation_matrix_is_still_optimised():
    gate = matrix_gate(COUNT_UP)
    gate.name = "M_2"
    result = transpiled(alone(gate))
    assert Operator.from_circuit(result) == Operator(gate)
    assert result.count_ops()["cx"] <= 7  # a Toffoli gate and a CNOT


def test_an_arithmetic_gate_keeps_its_optional_width():
    narrow = transpiled(alone(MultiplierGate(2, 3)))
    assert (narrow.num_qubits, revopt.simulate(narrow, 0b1111) >> 4) == (7, 1)
    toffoli = matrix_gate([0, 1, 2, 7, 4, 5, 6, 3])
    assert Operator.from_circuit(transpiled(alone(MultiplierGate(1, 1)))) == Operator(toffoli)


def test_the_checker_tells_unequal_circuits_apart_every_time():
    forth, exact, relative, wide = (QuantumCircuit(width) for width in (2, 3, 3, 41))
    forth.cx([0, 1], [1, 0])
    exact.ccx(0, 1, 2)
    relative.rccx(0, 1, 2)
    wide.mcx(list(range(40)), 40)
    for pair in (forth, forth.reverse_ops()), (exact, relative), (wide, QuantumCircuit(41)):
        verdict = revopt.check_equivalence(*pair)
        assert (verdict.status, verdict.counterexample is None) == ("different", False)
        assert revopt.check_equivalence(*pair) == verdict
