from itertools import product

import networkx as nx
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_revopt import RevoptError, generate_templates, hasse_diagram
from qiskit_revopt.core.network import Network
from qiskit_revopt.passes import ExactTemplateMatching
from qiskit_revopt.rewriting.templates.generator import mixed_polarity_gates, ncv_gates
from qiskit_revopt.search.logic.templates import apply_templates_exactly
from qiskit_revopt.transpiler.convert.template_circuits import checked_templates
from tests.support import context, unitary


def test_templates_are_identities_on_the_lines_asked_for():
    templates = generate_templates(3, 7)
    assert [len(template) for template in templates] == [2] * 3 + [5] * 4 + [6] * 12 + [7] * 5
    assert all(Operator(template) == Operator.from_label("III") for template in templates)


def test_small_cases():
    assert generate_templates(3, 0) == generate_templates(3, 1) == []
    assert [len(template) for template in generate_templates(1, 10**9)] == [2]
    assert generate_templates(2, 100) == generate_templates(2, 9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 5), "num_lines"),
        ((3.0, 5), "num_lines"),
        ((3, -1), "max_size"),
        ((3, "6"), "max_size"),
        ((4, 8), "up to size 7"),
        ((64, 2), "at most 5 lines"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(RevoptError, match=message):
        generate_templates(*arguments)


@pytest.mark.parametrize(
    ("options", "gates"),
    [({"negative_controls": True}, mixed_polarity_gates(3)), ({"gates": "ncv"}, ncv_gates(3))],
)
def test_other_libraries_shorten_every_circuit_of_three_gates_that_can_be(options, gates):
    templates = generate_templates(3, 5, **options)
    assert all(Operator(template) == Operator.from_label("III") for template in templates)
    library, counting, shortest = checked_templates(templates), context(cost="gates"), {}
    for size in range(4):
        words = list(product(gates, repeat=size))
        for word in words[:: 1 + len(words) // 800 * 2]:
            network = Network.from_gates(3, word)
            function = (unitary(network).round(6) + 0).tobytes()
            if shortest.setdefault(function, size) < size:
                assert len(apply_templates_exactly(network, counting, library).network) < size


def test_other_libraries_have_limits_of_their_own():
    assert len(generate_templates(2, 99, negative_controls=True)) == 8
    for options, message in (
        ({"negative_controls": True}, "up to size 9"),
        ({"gates": "ncv"}, "up to size 9"),
        ({"gates": "clifford"}, "choose from toffoli, ncv"),
        ({"gates": "ncv", "negative_controls": True}, "no negative controls"),
    ):
        with pytest.raises(RevoptError, match=message):
            generate_templates(3, 10, **options)


def test_applications_are_reported_by_the_templates_index():
    pair, *_, five = generate_templates(2, 5)
    circuit = QuantumCircuit(4)
    for low in (0, 2):
        circuit.compose(
            QuantumCircuit.from_instructions(five.data[:4]), [low, low + 1], inplace=True
        )
    circuit.barrier()
    circuit.compose(pair, [0, 1], inplace=True)
    matching = ExactTemplateMatching([pair, QuantumCircuit(1), pair, five, five], cost="gates")
    for _ in range(2):  # each run counts afresh
        figures = {}
        assert Operator(matching(circuit, figures)) == Operator(circuit)
        own = figures["revopt"]["ExactTemplateMatching"]
        assert own["applications"] == {3: 2}
        assert (own["before"], own["after"]) == (10, 2) and own["cancellations"] >= 1


def test_the_hasse_diagram_has_a_node_for_each_instruction():
    block = QuantumCircuit(2, name="block")
    block.t(0)
    block.cx(0, 1)
    circuit = QuantumCircuit(3, 1)
    circuit.cx(0, 1)
    circuit.append(block.to_gate(), [0, 2])
    circuit.ccx(1, 2, 0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
    circuit.barrier()
    graph = hasse_diagram(circuit)
    assert sorted(graph.edges) == [(0, 2), (1, 2), (2, 3), (3, 4), (4, 5)]
    assert graph.nodes[1] == {"label": "block(0, 2)", "layer": 0} and graph.nodes[5]["layer"] == 4
    assert len(nx.multipartite_layout(graph, "layer")) == 6
    assert not hasse_diagram(QuantumCircuit(2))
    with pytest.raises(RevoptError, match="takes a QuantumCircuit"):
        hasse_diagram([])
