from itertools import permutations, product

import numpy as np

from qiskit_revopt.synthesis.linear.optimal import shortest_circuit
from tests.support_linear import matrix_of

MOVES = np.array(list(permutations(range(3), 2)))


def test_sizes_on_three_lines_are_those_of_the_cayley_graph():
    every = (np.array(bits, dtype=np.uint8).reshape(3, 3) for bits in product((0, 1), repeat=9))
    matrices = [matrix for matrix in every if round(np.linalg.det(matrix)) % 2]
    circuits = [shortest_circuit(matrix, MOVES) for matrix in matrices]
    assert np.array_equal([matrix_of(circuit, 3) for circuit in circuits], matrices)
    assert np.bincount(list(map(len, circuits))).tolist() == [1, 6, 24, 51, 60, 24, 2]


def test_gives_up_at_the_limit():
    swap = np.eye(3, dtype=np.uint8)[[1, 0, 2]]
    assert shortest_circuit(swap, MOVES, 2) is None and len(shortest_circuit(swap, MOVES, 3)) == 3
