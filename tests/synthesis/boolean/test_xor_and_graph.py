import pytest

from qiskit_revopt.core.functions.formulas import Oracle, conjunction, disjunction, parity, variable
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.boolean.xor_and_graph import oracle_gates
from tests.support_functions import assert_computes

A, B, C, D = map(variable, range(4))
FORMULA = conjunction([disjunction([A, ~B]), parity([B, conjunction([C, D])]), disjunction([C, A])])


@pytest.mark.parametrize("flips", [False, True])
@pytest.mark.parametrize("clean", [0, 1, 3])
def test_follows_the_formula_on_clean_or_borrowed_lines(flips, clean):
    own = 4 + flips
    gates = oracle_gates(FORMULA, 4 if flips else None, own + 3, range(own, own + clean), 10**4)
    assert_computes(Network.from_gates(own + 3, gates), Oracle(4, FORMULA, flips), clean)


def test_gives_up_past_its_work():
    assert oracle_gates(FORMULA, 4, 8, [5, 6, 7], 2) is None
