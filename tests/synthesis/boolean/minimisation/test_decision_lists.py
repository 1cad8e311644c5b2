import pytest

from qiskit_revopt.core.gf2.bits import random_state, set_bits
from qiskit_revopt.synthesis.boolean.minimisation.decision_lists import NONE, Problem, find_list
from qiskit_revopt.synthesis.boolean.minimisation.windows import Window

A, B, C, D = Window.empty().variables[:4, 0].tolist()
DIVISORS = [-1, A, B, C, D]


def total(terms):
    value = 0
    for divisor in set_bits(int(terms)):
        value ^= DIVISORS[divisor]
    return value


@pytest.mark.parametrize(
    ("function", "care", "most", "ands"),
    [
        (~(A ^ B ^ D), -1, 3, 0),
        (A & B | B & C | A & C, -1, 3, 1),
        (A & B | ~A & C, -1, 3, 1),
        (A & B & C & D, -1, 3, 3),
        (A & B & C & D, C & D, 3, 1),
        (A & B & C & D, -1, 2, NONE),
    ],
)
def test_a_list_is_exact_and_short(function, care, most, ands):
    problem = Problem.empty()
    problem.columns[0, :6], problem.care[0] = [*DIVISORS, function], care
    problem.near[:4] = 1, 2, 3, 4
    assert find_list(problem, 5, 4, 1, most, 200, random_state(0)) == ands
    if ands != NONE:
        value = total(problem.sums[ands])
        for step in reversed(range(ands)):
            value = total(problem.sums[step]) ^ total(problem.tests[step]) & value
        assert value & care == function & care
