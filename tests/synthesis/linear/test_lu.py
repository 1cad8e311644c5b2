import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.synthesis.linear.lu import circuit_by_triangles
from qiskit_revopt.synthesis.linear.prefix_elimination import prefix_triangle
from tests.support_linear import invertible, matrix_of


@given(st.integers(1, 12), st.integers(0, 99))
def test_two_triangles_give_any_matrix(width, seed):
    matrix = invertible(width, seed)
    circuit = circuit_by_triangles(matrix, prefix_triangle, random_state(seed))
    assert np.array_equal(matrix_of(circuit, width), matrix)
