import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_revopt import RevoptError, circuit_cost, generate_templates, optimize, synthesize

TABLE = [7, 1, 4, 3, 0, 2, 6, 5]
GATES = {"cx": {"cx"}, "toffoli": {"cx", "ccx"}, "ncv": {"cx", "csx", "csxdg"}}


@pytest.mark.parametrize("cost", ["gates", "quantum", *GATES])
def test_a_template_of_the_users_shortens_a_circuit_on_other_qubits(cost):
    long = synthesize([0, 7, 1, 5, 4, 2, 6, 3], method="basic")
    short = synthesize([0, 7, 1, 5, 4, 2, 6, 3], cost="quantum", effort=0, negative_controls=False)
    circuit = QuantumCircuit(5).compose(long, [4, 0, 2])
    library = [long.compose(short.inverse())]
    result = optimize(circuit, cost=cost, effort=0, templates=library, verify=True)
    assert Operator(result) == Operator(circuit)
    assert circuit_cost(result, cost) < circuit_cost(optimize(circuit, cost=cost, effort=0), cost)
    if cost in GATES:
        assert {step.name for step in result if len(step.qubits) > 1} <= GATES[cost]


def test_a_library_never_makes_the_result_worse():
    circuit, library = synthesize(TABLE, method="basic"), generate_templates(3, 7)
    for cost in "cx", "ncv":
        plain, result = (optimize(circuit, cost=cost, effort=1, templates=t) for t in ([], library))
        assert Operator(result) == Operator(circuit)
        assert circuit_cost(result, cost) <= circuit_cost(plain, cost)


def test_a_template_brings_no_v_gate_where_toffoli_gates_are_counted():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    template = optimize(circuit, cost="ncv", effort=0).compose(circuit)
    assert optimize(circuit, cost="toffoli", effort=0, templates=[template]) == circuit


@pytest.mark.parametrize("cost", ["gates", "quantum", "transistor"])
def test_fredkin_gates_come_in_only_when_asked_for(cost):
    circuit = QuantumCircuit(5)
    for low in (1, 3):
        circuit.cx(low + 1, low)
        circuit.ccx(0, low, low + 1)
        circuit.cx(low + 1, low)
    assert "cswap" not in optimize(circuit, cost=cost, effort=1).count_ops()
    result = optimize(circuit, cost=cost, effort=1, fredkin_gates=True, verify=True)
    assert Operator(result) == Operator(circuit)
    assert circuit_cost(result, cost) <= circuit_cost(circuit, cost)
    assert result.count_ops() == {"cswap": 2} or cost == "quantum"


def test_bad_arguments_are_refused():
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    with pytest.raises(RevoptError, match="template 0 is not an identity"):
        optimize(circuit, templates=[circuit])
    with pytest.raises(RevoptError, match="cost 'cx' holds no Fredkin gate"):
        optimize(circuit, fredkin_gates=True)
