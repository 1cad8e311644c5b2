import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.synthesis.linear.syndrome import syndrome_triangle
from tests.support_linear import matrix_of, triangular


@given(st.integers(1, 14), st.integers(0, 99), st.sampled_from([1, 4]))
def test_gives_the_triangle(width, seed, beam):
    lower = triangular(width, seed)
    assert np.array_equal(matrix_of(syndrome_triangle(lower, beam), width), lower)


def test_a_dense_triangle_takes_far_fewer_gates_than_it_has_ones():
    lower = triangular(30, 0)
    assert len(syndrome_triangle(lower, 4)) < 0.6 * (int(lower.sum()) - 30)
