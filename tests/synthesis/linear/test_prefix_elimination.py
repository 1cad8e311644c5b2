import numpy as np
import pytest

from qiskit_revopt.synthesis.linear.prefix_elimination import prefix_triangle
from tests.support_linear import matrix_of, triangular


@pytest.mark.parametrize("width", [1, 2, 9, 70])
def test_gives_the_triangle(width):
    lower = triangular(width, 0)
    assert np.array_equal(matrix_of(prefix_triangle(lower), width), lower)


def test_prefix_sums_take_one_gate_a_line():
    assert len(prefix_triangle(np.tri(12, dtype=np.uint8))) == 11
