import pytest

from qiskit_revopt.core.functions.formulas import Formulas, Oracle
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.boolean.xor_and_graph import oracle_gates
from tests.support_functions import assert_computes


def formula(num_lines):
    graph = Formulas(num_lines)
    a, b, c, d = graph.lines[:4]
    middle = graph.sum([b, graph.conjunction([c, d])])
    return graph.conjunction([graph.disjunction([a, ~b]), middle, graph.disjunction([c, a])])


@pytest.mark.parametrize("flips", [False, True])
@pytest.mark.parametrize("clean", [0, 1, 3])
def test_follows_the_formula_on_clean_or_borrowed_lines(flips, clean):
    own = 4 + flips
    gates = oracle_gates(formula(own + 3), 4 if flips else None, range(own, own + clean), 10**4)
    assert_computes(Network.from_gates(own + 3, gates), Oracle.of(4, formula(4), flips), clean)


def test_gives_up_past_its_work():
    assert oracle_gates(formula(8), 4, [5, 6, 7], 2) is None
