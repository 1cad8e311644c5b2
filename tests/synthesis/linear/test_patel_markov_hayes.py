import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.synthesis.linear.patel_markov_hayes import (
    gaussian_elimination,
    patel_markov_hayes,
)
from tests.support_linear import invertible, matrix_of


@given(st.integers(1, 12), st.integers(0, 99), st.lists(st.integers(1, 4), min_size=1, max_size=3))
def test_any_sections_give_the_matrix(width, seed, sections):
    matrix = invertible(width, seed)
    assert np.array_equal(matrix_of(patel_markov_hayes(matrix, sections), width), matrix)


def test_sections_beat_gaussian_elimination_past_one_word():
    matrix = invertible(70, 0)
    plain, by_sections = gaussian_elimination(matrix), patel_markov_hayes(matrix, [3])
    assert all(np.array_equal(matrix_of(each, 70), matrix) for each in (plain, by_sections))
    assert len(by_sections) < 0.8 * len(plain)
