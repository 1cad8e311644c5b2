"""Oracles, look-ups and arithmetic as users write them, through ``transpile``."""

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Statevector, random_statevector

from benchmarks.functions import JOBS
from benchmarks.harness.targets import BASES


def ours(circuit, basis=BASES["cx"], zero=False):
    return transpile(
        circuit, basis_gates=basis, init_method="revopt", qubits_initially_zero=zero,
        routing_method="none", seed_transpiler=1,
    )  # fmt: skip


def assert_same_on_a_random_state(circuit, result, idle=0):
    state = random_statevector(1 << circuit.num_qubits - idle, seed=1)
    state = Statevector.from_label("0" * idle).tensor(state) if idle else state
    assert state.evolve(result) == state.evolve(circuit)


@pytest.mark.parametrize(
    ("name", "most_cx"),
    [
        ("sat_6", 125),
        ("oracle_less_than", 75),
        ("full_adder_5", 51),
        ("subtractor_6", 50),
        ("multiplier_3", 139),
        ("comparator_6", 42),
        ("lookup_32x3", 110),
        ("add_constant_8", 86),
        ("walk_4", 34),
    ],
)
def test_jobs_are_exact_and_keep_their_counts(name, most_cx):
    circuit = JOBS[name]()
    result = ours(circuit)
    assert_same_on_a_random_state(circuit, result)
    assert result.count_ops()["cx"] <= most_cx


@pytest.mark.parametrize(("name", "most_t"), [("walk_4", 200), ("lookup_32x3", 350)])
def test_clifford_t_is_exact_with_no_spare_qubit(name, most_t):
    circuit = JOBS[name]()
    result = ours(circuit, BASES["clifford_t"])
    assert_same_on_a_random_state(circuit, result)
    assert result.count_ops()["t"] + result.count_ops()["tdg"] <= most_t


def test_idle_qubits_serve_the_oracle_and_then_the_diffusion():
    step = JOBS["sat_6"]()
    circuit = QuantumCircuit(10).compose(step, range(6)).compose(step, range(6))
    result = ours(circuit, zero=True)
    assert_same_on_a_random_state(circuit, result, idle=4)
    assert result.count_ops()["cx"] < ours(circuit).count_ops()["cx"]


def test_a_target_with_toffolis_keeps_them():
    circuit = JOBS["multiplier_3"]()
    result = ours(circuit, ["ccx", "cx", "u"])
    assert_same_on_a_random_state(circuit, result)
    assert "ccx" in result.count_ops()


def test_inside_control_flow():
    circuit = QuantumCircuit(6, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.append(library.IntegerComparatorGate(5, 11), range(6))
    (body,) = ours(circuit, ["cx", "u", "if_else"]).data[-1].operation.blocks
    assert Operator(body) == Operator(library.IntegerComparatorGate(5, 11))
    assert body.count_ops()["cx"] < 70


def test_inside_a_users_gate_under_a_control():
    inner = QuantumCircuit(6)
    inner.append(library.ModularAdderGate(3), range(6))
    inner.cx(5, 0)
    circuit = QuantumCircuit(7)
    circuit.append(inner.to_gate().inverse(annotated=True).control(1), range(7))
    result = ours(circuit)
    assert Operator(result) == Operator(circuit)
    assert result.count_ops()["cx"] < 50
