import pickle

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from qiskit_revopt import circuit_cost, generate_pass_manager, optimize
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X
from qiskit_revopt.passes import ToffoliLowering
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import networks

mixed = networks(2, 6, 10, (X, X, X, PHASE, H, SWAP, V))


def layers(circuit):
    return circuit.depth(lambda each: len(each.qubits) > 1)


@settings(max_examples=30)
@given(mixed, st.integers(0, 2), st.integers(0, 2))
def test_the_result_is_lowered_equivalent_and_no_deeper(network, effort, helpers):
    circuit = emit(network)
    result = optimize(circuit, cost="depth", effort=effort, helper_lines=helpers)
    size = 1 << circuit.num_qubits
    assert np.allclose(Operator(result).data[:size, :size], Operator(circuit).data)
    assert all(each.name == "cx" or len(each.qubits) == 1 for each in result.data)
    assert layers(result) == circuit_cost(result, "depth") <= circuit_cost(circuit, "depth")


@settings(max_examples=12)
@given(mixed, st.booleans())
def test_transpiling_is_no_deeper_than_qiskit(network, is_routed):
    circuit = emit(network)
    options = {"basis_gates": ["cx", "u"], "seed_transpiler": 1, "qubits_initially_zero": False}
    options["coupling_map"] = CouplingMap.from_line(circuit.num_qubits) if is_routed else None
    result = generate_pass_manager(cost="depth", **options).run(circuit)
    assert Operator.from_circuit(result).equiv(Operator(circuit))
    assert layers(result) <= layers(transpile(circuit, optimization_level=2, **options))


def test_clean_lines_give_a_wide_gate_logarithmic_depth():
    circuit = QuantumCircuit(33)
    circuit.mcx(list(range(32)), 32)
    assert layers(optimize(circuit, cost="depth", helper_lines=30)) <= 30


def test_gates_side_by_side_do_not_borrow_each_others_lines():
    one, many = QuantumCircuit(5), QuantumCircuit(20)
    one.mcx([0, 1, 2, 3], 4)
    for start in range(0, 20, 5):
        many.compose(one, range(start, start + 5), inplace=True)
    assert layers(optimize(many, cost="depth")) <= layers(optimize(one, cost="depth"))


def test_a_circuit_with_no_logic_is_scheduled():
    circuit = QuantumCircuit(12)
    for line in range(11):
        circuit.rzz(0.3, line, line + 1)
    assert layers(generate_pass_manager(cost="depth", basis_gates=["cx", "u"]).run(circuit)) == 4


def test_periods_that_overlap_in_time_get_no_deeper():
    circuit = QuantumCircuit(8)
    for _ in range(40):
        for line in range(7):
            circuit.cx(line, line + 1)
            circuit.ry(0.3, line + 1)
    assert layers(optimize(circuit, cost="depth")) <= layers(circuit)


def test_a_pass_keeps_its_cost_through_a_pickle():
    circuit = QuantumCircuit(16)
    circuit.cz(range(15), range(1, 16))
    assert layers(pickle.loads(pickle.dumps(ToffoliLowering(cost="depth")))(circuit)) <= 4


def t_layers(circuit):
    return circuit.depth(lambda each: each.name in ("t", "tdg"))


@settings(max_examples=20)
@given(networks(3, 5, 8, (X, X, X, H, SWAP)), st.integers(0, 1), st.integers(1, 3))
def test_the_t_depth_falls_and_the_operator_stays(network, effort, helpers):
    circuit = emit(network.widened(1))
    result = optimize(circuit, cost="t_depth", effort=effort, helper_lines=helpers)
    size = 1 << circuit.num_qubits
    assert np.allclose(Operator(result).data[:size, :size], Operator(circuit).data)
    assert t_layers(result) == circuit_cost(result, "t_depth") <= circuit_cost(circuit, "t_depth")


def test_t_depth_breaks_ties_and_can_be_asked_of_a_pass_manager():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    options = {"basis_gates": ["cx", "h", "s", "sdg", "t", "tdg"], "qubits_initially_zero": False}
    result = generate_pass_manager(cost="t_depth", **options).run(circuit)
    assert t_layers(result) == 3 and Operator(result).equiv(Operator(circuit))
    assert t_layers(optimize(circuit, cost="t")) < t_layers(optimize(circuit, cost="t", effort=1))
