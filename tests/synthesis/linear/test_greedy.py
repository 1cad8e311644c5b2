import numpy as np
import pytest

from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.synthesis.linear.greedy import greedy_circuit
from tests.support_linear import invertible, matrix_of


def search(matrix, limit):
    return greedy_circuit(
        matrix, ~np.eye(len(matrix), dtype=bool), False, 1, 4, limit, random_state(0)
    )


@pytest.mark.parametrize("seed", range(4))
def test_gives_the_matrix_in_fewer_gates_than_it_has_ones(seed):
    matrix = invertible(10, seed)
    circuit = search(matrix, 100)
    assert np.array_equal(matrix_of(circuit, 10), matrix) and len(circuit) < matrix.sum()


def test_gives_up_at_the_limit():
    assert search(invertible(10, 0), 5) is None
