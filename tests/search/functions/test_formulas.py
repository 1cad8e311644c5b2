import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.errors import LimitError
from qiskit_revopt.core.functions.base import Controlled
from qiskit_revopt.core.functions.formulas import Formulas, Oracle
from tests.support_functions import check_candidates, holds, ranking

GRAPH = Formulas(80)
conjunction, disjunction, parity = GRAPH.conjunction, GRAPH.disjunction, GRAPH.sum
variable = GRAPH.lines.__getitem__
formulas = st.recursive(
    st.integers(0, 5).map(variable),
    lambda parts: st.one_of(
        parts.map(lambda part: ~part),
        *(
            st.lists(parts, min_size=2, max_size=4).map(join)
            for join in (conjunction, disjunction, parity)
        ),
    ),
    max_leaves=20,
)


def planted_sat(width, num_clauses, seed):
    """A 3-SAT formula, and an assignment that satisfies it."""
    rng = random.Random(seed)
    solution, clauses = rng.getrandbits(width), []
    while len(clauses) < num_clauses:
        lines = rng.sample(range(width), 3)
        clause = disjunction(rng.choice([variable(v), ~variable(v)]) for v in lines)
        clauses += [clause] * holds(clause, solution)
    return conjunction(clauses), solution


def near(state, width):
    return {state, *(state ^ 1 << line for line in range(width))}


@settings(max_examples=200)
@given(formulas, st.booleans(), st.integers(0, 4), st.integers(0, 2), st.booleans())
def test_every_candidate_follows_the_formula(formula, flips, clean, dirty, is_controlled):
    oracle = Oracle.of(6, formula, flips)
    check_candidates(Controlled(oracle, 1, 0) if is_controlled else oracle, "gates", clean, dirty)


@pytest.mark.parametrize("flips", [False, True])
def test_equality_far_too_wide_for_a_table(flips):
    same = conjunction(~parity([variable(i), variable(40 + i)]) for i in range(40))
    inputs = near(0xA5C3_F00D_17 * (1 + (1 << 40)), 80)
    assert check_candidates(Oracle.of(80, same, flips), inputs=inputs).score.cost <= 14 * 40


def test_differences_on_a_ring_free_two_lines_to_borrow():
    """Neighbours on a ring of 12 differ in a two-bit colour."""

    def differs(node, bit):
        return parity([variable(2 * node + bit), variable(2 * ((node + 1) % 12) + bit)])

    proper = conjunction(disjunction([differs(node, 0), differs(node, 1)]) for node in range(12))
    inputs = near(0xE4E4E4, 24) | near(0x444444, 24)
    assert check_candidates(Oracle.of(24, proper, False), inputs=inputs).score.cost < 2000


def test_wide_less_than_needs_no_spare_line():
    less = conjunction([~variable(0), variable(16)])
    for bit in range(1, 16):
        a, b = variable(bit), variable(16 + bit)
        less = disjunction([conjunction([~a, b]), conjunction([~parity([a, b]), less])])
    inputs = near(0xB7E1 * (1 + (1 << 16)), 32)
    assert len(check_candidates(Oracle.of(32, less, True), "gates", inputs=inputs).result) < 1500


@pytest.mark.parametrize(("clean", "dirty"), [(70, 0), (12, 0), (3, 0), (0, 2)])
def test_wide_sat_with_any_spare_lines(clean, dirty):
    formula, solution = planted_sat(28, 60, seed=5)
    check_candidates(Oracle.of(28, formula, False), "gates", clean, dirty, near(solution, 28))


def test_wide_sat_with_no_spare_line_says_what_is_missing():
    with pytest.raises(LimitError, match="add idle qubits"):
        ranking(Oracle.of(60, planted_sat(60, 240, seed=6)[0], False), "gates")
