import numpy as np
import pytest

from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.gf2.matrices import adjacency
from qiskit_revopt.synthesis.linear.row_col import row_col_circuit
from tests.support_linear import invertible, matrix_of

PATH = [(line, line + 1) for line in range(6)]


@pytest.mark.parametrize("edges", [PATH, [*PATH, (6, 0)], [(3, i) for i in (0, 1, 2, 4, 5, 6)]])
@pytest.mark.parametrize("seed", range(3))
def test_gives_the_matrix_on_the_edges(edges, seed):
    matrix, adjacent = invertible(7, seed), adjacency(edges, 7)
    circuit = row_col_circuit(matrix, adjacent, 2, 4, random_state(seed))
    assert np.array_equal(matrix_of(circuit, 7), matrix) and adjacent[tuple(circuit.T)].all()
