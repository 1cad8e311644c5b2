from qiskit_revopt.core.costs import GATES
from qiskit_revopt.core.gates import cnot
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.runtime.budget import Budget
from qiskit_revopt.rewriting.templates.classes import DELETION, PAPER_CLASSES
from qiskit_revopt.rewriting.templates.matcher import Limits, gate_weights, match_rules
from qiskit_revopt.rewriting.templates.rules import rule_table
from tests.support import same_unitary


def test_a_template_gives_the_rule_that_trades_three_gates_for_two():
    network = Network.from_gates(3, [cnot(0, 1), cnot(1, 2), cnot(0, 1)])
    for template, count in ((DELETION, 3), (PAPER_CLASSES["5"], 2)):
        table, weights = rule_table([template]), gate_weights(GATES, 3)
        result = match_rules(network, table, weights, Limits(8, 1 << 20), Budget()).network
        assert len(result) == count and same_unitary(result, network)


def test_a_repeated_template_adds_no_rule():
    once, twice = (rule_table([PAPER_CLASSES["5"]] * count) for count in (1, 2))
    assert len(once.rules) == len(twice.rules) > 0
