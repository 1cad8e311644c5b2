import pickle

import numpy as np
import pytest

from qiskit_revopt import RevoptError, TruthTable
from qiskit_revopt.core.truth_table import controlled_permutation, permutation_power


def test_values_of_any_width():
    values = [0, 1 << 63, 1 << 100, 5]
    table = TruthTable(values, care=[True, True, False, True])
    assert (table.num_outputs, list(table), table[2], table[1:3]) == (
        101,
        values,
        1 << 100,
        values[1:3],
    )
    assert table.care.tolist() == [2**101 - 1, 2**101 - 1, 0, 2**101 - 1]
    assert len({table, TruthTable(table), TruthTable(values), TruthTable([0, 1], 70)}) == 3


@pytest.mark.parametrize(
    "kind", [list, tuple, np.array, TruthTable, lambda v: np.array(v, dtype=np.uint64)]
)
def test_takes_any_sequence_of_integers(kind):
    table = TruthTable(kind([2, 0, 3, 1]))
    assert (list(table), table.num_inputs, table.num_outputs) == ([2, 0, 3, 1], 2, 2)
    assert table.is_reversible and table.is_complete and table[2] == 3


def test_is_a_value_that_its_source_cannot_change():
    source = np.array([1, 0, 1, 1])
    table = TruthTable(source, 2, care=[True, False, True, True])
    source[0] = 0
    with pytest.raises(ValueError, match="read-only"):
        table.values[0] = 0
    copy = pickle.loads(pickle.dumps(table))
    assert copy == table == eval(repr(table)) and hash(copy) == hash(table)
    assert table[0] == 1 and table != TruthTable([1, 0, 1, 1], 2)


@pytest.mark.parametrize(
    ("care", "masks"),
    [([True, False], [3, 0]), ([1, 2], [1, 2]), (2, [2, 2]), (None, [3, 3]), (True, [3, 3])],
)
def test_care_is_flags_or_masks(care, masks):
    assert TruthTable([3, 1], care=care).care.tolist() == masks


def test_tabulates_a_predicate():
    assert TruthTable.from_function(lambda x: x > 2, 2) == TruthTable([0, 0, 0, 1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0, 1, 2],), "power of two.*not 3"),
        (([],), "power of two"),
        (([0, -1],), r"table\[1\] = -1 is out of range"),
        (([0, 4], 2), r"table\[1\] = 4 is out of range"),
        (([0, 1 << 63], 63), "out of range"),
        (([0, 1 << 80], 80), "out of range"),
        (([0, 1.0],), r"table\[1\] must be an integer"),
        (([[0, 1], [1, 0]],), r"table\[0\] must be an integer"),
        (([0, [1]],), r"table\[1\] must be an integer"),
        (("01",), "list, tuple or array"),
        (({0: 1, 1: 0},), "list, tuple or array"),
        ((None,), "list, tuple or array"),
        ((range(1 << 40),), "at most 24 inputs"),
        (([0, 1], 0), "num_outputs"),
        (([0, 1], 4097), "limit of 4,096"),
        (([0, 1], 1, [1]), "care has 1 entries"),
        (([0, 1], 1, [1, 2]), r"care\[1\] = 2 is out of range"),
    ],
)
def test_refuses_bad_input_by_its_cause(arguments, cause):
    with pytest.raises(RevoptError, match=cause):
        TruthTable(*arguments)


def test_refuses_a_wide_function_before_calling_it():
    with pytest.raises(RevoptError, match="at most 24 inputs"):
        TruthTable.from_function(pytest.fail, 25)


def test_powers_and_controls():
    step = np.roll(np.arange(8), -1)
    for exponent in (-9, -1, 0, 1, 6):
        assert permutation_power(step, exponent).tolist() == [(x + exponent) % 8 for x in range(8)]
    assert controlled_permutation(np.array([1, 0]), 2, 0b10).tolist() == [0, 1, 6, 3, 4, 5, 2, 7]
