from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt import RevoptError, TruthTable, embed, synthesize, truth_table
from qiskit_revopt.synthesis.embedding import as_permutation, completions, made_even
from qiskit_revopt.synthesis.table_structure import is_odd

EVERY = np.array(list(permutations(range(8))))
rows = st.lists(st.integers(0, 7), min_size=8, max_size=8).map(np.array)


@given(st.integers(1, 6), st.integers(1, 7), st.integers(0, 99))
def test_embeds_with_the_fewest_garbage_outputs(inputs, outputs, seed):
    values = np.random.default_rng(seed).integers(0, 1 << outputs, 1 << inputs)
    table = embed(TruthTable(values, outputs))
    garbage = table.num_inputs - outputs
    assert table.is_reversible and garbage == np.ceil(np.log2(np.bincount(values).max()))
    assert (table.values[: len(values)] >> garbage == values).all()
    assert (table.care[: len(values)] == (1 << outputs) - 1 << garbage).all()
    assert not table.care[len(values) :].any()


def test_a_permutation_is_its_own_embedding():
    assert embed([2, 0, 3, 1]) == TruthTable([2, 0, 3, 1])


def test_dont_cares_save_garbage():
    assert embed([0, 0, 0, 1]).num_inputs == 3
    table = embed(TruthTable([0, 0, 0, 1], care=[True, False, True, True]))
    assert table.num_inputs == 2 and [table[x] >> 1 for x in (0, 2, 3)] == [0, 0, 1]


def test_refuses_an_embedding_past_the_width_limit():
    with pytest.raises(RevoptError, match="needs 41 lines"):
        embed(TruthTable([0, 0], 40))


@given(rows, rows)
def test_finds_a_completion_exactly_when_there_is_one(values, care):
    table = TruthTable(values, 3, care)
    fitting = EVERY[~((EVERY ^ values) & care).any(axis=1)]
    if not len(fitting):
        with pytest.raises(RevoptError, match=r"inputs \d and \d.*FunctionOracle"):
            as_permutation(table)
        return
    for filling in (as_permutation(table)[0], *completions(values, care)):
        assert (fitting == filling).all(axis=1).any()
        assert (fitting == made_even(filling, care)).all(axis=1).any()


def test_two_open_rows_make_any_table_even():
    odd = np.array([1, 0, *range(2, 16)])
    assert is_odd(odd) and not is_odd(made_even(odd, np.array([15] * 14 + [0, 0])))


@pytest.mark.parametrize("care", [None, [3, 3, 1, 0, 2, 3, 3, 3]])
def test_an_embedding_may_keep_its_inputs(care):
    table = TruthTable([0, 1, 1, 2, 1, 2, 2, 3], 2, care)
    wider = embed(table, keep_inputs=True)
    assert wider.num_inputs == 5 and wider.is_reversible
    found = truth_table(synthesize(wider, effort=0))[:8]
    assert (found & 7).tolist() == list(range(8))
    assert not ((found >> 3 ^ table.values) & table.care).any()


def test_kept_inputs_count_towards_the_limit():
    with pytest.raises(RevoptError, match="needs 25 lines"):
        embed(TruthTable([0, 1, 2, 3], 23), keep_inputs=True)
