import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.functions.arithmetic import Addition
from qiskit_revopt.core.functions.base import Controlled
from qiskit_revopt.core.gates import DIAGONAL, cnot, inverted, toffoli
from qiskit_revopt.rewriting.finders.additions import find_additions
from qiskit_revopt.synthesis.arithmetic.comparator import matching
from qiskit_revopt.synthesis.arithmetic.ripple_carry import takahashi_adder
from tests.support_functions import functions_in, increment


def lines_changed(function):
    return sum(role != DIAGONAL for role in function.roles)


@pytest.mark.parametrize("width", [5, 14])
def test_increments_and_decrements_in_every_spelling(width):
    register = random.Random(1).sample(range(width), width)
    nots = [toffoli(line) for line in register]
    open_controls = [toffoli(g.targets[0], (), g.positive) for g in increment(register)]
    up = increment(register)
    for gates in (up, inverted(up), open_controls, nots + up + nots, nots[1::2] + up):
        (addition,) = functions_in(find_additions, gates, width)
        assert lines_changed(addition) >= width - 1


@pytest.mark.parametrize("width", [6, 12])
def test_several_increments_are_one_controlled_constant(width):
    register, on, off = list(range(width)), [width], [width + 1]
    gates = increment(register[2:], on, off) + inverted(increment(register, on, off))
    gates += increment(register[3:], on, off)
    expected = Controlled(Addition(0, width, (((), 11),)), 2, 1)
    assert functions_in(find_additions, gates, width + 2) == [expected]


def test_a_coin_chooses_the_step():
    gates = increment(range(4), [4]) + inverted(increment(range(4), (), [4]))
    assert functions_in(find_additions, gates, 5) == [Addition(1, 4, (((), -1), ((0,), 2)))]


def test_an_increment_among_other_logic():
    gates = [cnot(4, 0), *increment(range(5)), toffoli(0, [3, 4]), cnot(1, 5)]
    assert list(map(lines_changed, functions_in(find_additions, gates, 6))) == [4]


def test_an_increment_that_borrows_lines_is_known_by_its_function():
    """Subtracting a number and then its complement adds one."""
    subtract = [*inverted(takahashi_adder(range(5), range(5, 9))), cnot(9, 4)]
    nots = [toffoli(line) for line in range(5, 10)]
    (addition,) = functions_in(find_additions, subtract + nots + subtract + nots, 10)
    assert addition == Addition(0, 5, (((), 1),))


@given(st.integers(0, (1 << 13) - 1))
@settings(max_examples=8)
def test_one_wrong_state_is_not_an_addition(state):
    gates = increment(range(14))
    gates.insert(1, matching(13, range(13), state))
    assert all(lines_changed(found) < 13 for found in functions_in(find_additions, gates, 14))
