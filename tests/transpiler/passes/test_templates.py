import pickle

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import templates as qiskit_templates
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from benchmarks.templates import random_circuit
from qiskit_revopt import RevoptError, generate_templates
from qiskit_revopt.passes import ExactTemplateMatching, TemplateMatching

NCT = [getattr(qiskit_templates, n)() for n in dir(qiskit_templates) if "template_nct" in n]
both = pytest.mark.parametrize("matching", [TemplateMatching, ExactTemplateMatching])


def circuit_of(width, *steps, **attributes):
    circuit = QuantumCircuit(width, **attributes)
    for name, *arguments in steps:
        getattr(circuit, name)(*arguments)
    return circuit


@both
@pytest.mark.parametrize("templates", [None, NCT, generate_templates(3, 8)])
def test_fewer_gates_and_the_same_operator(matching, templates):
    circuit = random_circuit(5, 60, 1)
    circuit.global_phase = 0.3
    manager = PassManager([pickle.loads(pickle.dumps(matching(templates=templates, cost="gates")))])
    result = manager.run(circuit)
    assert Operator(result) == Operator(circuit)
    report = manager.property_set["revopt"][matching.__name__]
    assert report["after"] == len(result) < report["before"] == 60
    assert report.get("exhaustive", True)


@both
@pytest.mark.parametrize(
    "steps",
    [
        [("ccx", 0, 1, 2), ("z", 2), ("ccx", 0, 1, 2), ("z", 2)],
        [("x", 0), ("z", 0), ("x", 0), ("z", 0)],
        [("cswap", 0, 1, 2, None, 0), ("mcx", [0, 1, 2], 3, None, None, "011")],
    ],
)
def test_phases_and_open_controls_survive(matching, steps):
    circuit = circuit_of(4, ("cx", 3, 0), ("cx", 3, 0), global_phase=0.3)
    for name, *arguments in steps:
        keywords = {"ctrl_state": arguments.pop()} if None in arguments else {}
        getattr(circuit, name)(*(a for a in arguments if a is not None), **keywords)
    result = matching()(circuit)
    assert Operator(result) == Operator(circuit)
    assert len(result) == len(steps)


@both
def test_the_rest_is_untouched_and_bodies_are_optimised(matching):
    circuit = QuantumCircuit(3, 1)
    circuit.cx(0, 1)
    circuit.rz(Parameter("θ"), 0)
    circuit.cx(0, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.ccx(0, 1, 2)
        circuit.x(2)
        circuit.ccx(0, 1, 2)
    result = matching()(circuit)
    assert [step.name for step in result.data] == ["rz", "measure", "if_else"]
    assert result.data[-1].operation.blocks[0].count_ops() == {"x": 1}


@both
def test_only_the_given_templates_are_used(matching):
    circuit = circuit_of(3, ("cx", 0, 1), ("cx", 1, 2), ("cx", 0, 1))
    assert len(matching([])(circuit)) == 3
    assert (
        len(matching([circuit_of(3, *[("cx", 0, 1), ("cx", 1, 2)] * 2, ("cx", 0, 2))])(circuit))
        == 2
    )


def test_a_given_template_also_matches_under_further_controls():
    template = circuit_of(2, *[("cx", 0, 1), ("cx", 1, 0)] * 3)
    circuit = circuit_of(4, *[("mcx", [2, 3, 0], 1), ("mcx", [2, 3, 1], 0)] * 2)
    result = TemplateMatching([template])(circuit)
    assert len(result) == 2
    assert Operator(result) == Operator(circuit)


@both
def test_templates_may_hold_swaps_roots_and_open_controls(matching):
    swap = circuit_of(2, ("swap", 0, 1), ("cx", 0, 1), ("cx", 1, 0), ("cx", 0, 1))
    root = circuit_of(2, ("csx", 0, 1), ("csx", 0, 1), ("cx", 0, 1))
    merge = circuit_of(2, ("cx", 0, 1), ("x", 1))
    merge.cx(0, 1, ctrl_state=0)
    circuit = circuit_of(3, ("csx", 2, 1), ("csx", 2, 1), ("x", 1))
    result = matching([swap, root, merge], cost="gates")(circuit)
    assert len(result) == 1
    assert Operator(result) == Operator(circuit)


@both
def test_ncv_templates_serve_the_ncv_cost(matching):
    steps = [("cx", 0, 1), ("csx", 1, 2), ("cx", 0, 1), ("cx", 1, 0), ("csx", 0, 2), ("cx", 1, 0)]
    circuit = circuit_of(3, *steps)
    result = matching(cost="ncv")(circuit)
    assert len(result) < len(matching(cost="gates")(circuit))
    assert Operator(result) == Operator(circuit)


@both
@pytest.mark.parametrize(
    ("templates", "message"),
    [
        ([NCT[0], circuit_of(5, ("cx", 4, 1), ("cx", 1, 4))], "template 1 .* changes input 2"),
        ([circuit_of(2, ("csx", 0, 1), ("csx", 0, 1))], "not an identity"),
        ([circuit_of(1, ("x", 0), ("x", 0), global_phase=1)], "global phase"),
        ([circuit_of(1, ("h", 0), ("h", 0))], "'h' operation"),
        ([circuit_of(1, ("reset", 0))], "'reset' operation"),
        ([circuit_of(1, *[("x", 0)] * 22)], "limit is 20 gates"),
        ([circuit_of(40, *[("mcx", list(range(39)), 39)] * 2)], "16 qubits"),
        ([circuit_of(10, *[("x", i // 2) for i in range(20)])], "too many ways"),
        (["cx"], "must be a QuantumCircuit"),
        (3, "list of identity circuits"),
    ],
)
def test_bad_templates_are_refused(matching, templates, message):
    with pytest.raises(RevoptError, match=message):
        matching(templates)(circuit_of(12, ("x", 0)))


@pytest.mark.parametrize(
    "option",
    [{"cost": "cx"}, {"effort": 0}, {"negative_controls": False}, {"modified": False}, {"seed": 1}],
)
def test_each_option_changes_the_result(option):
    circuit = random_circuit(5, 200, 0)
    assert TemplateMatching(**{"cost": "gates", **option})(circuit) != TemplateMatching(
        cost="gates"
    )(circuit)
