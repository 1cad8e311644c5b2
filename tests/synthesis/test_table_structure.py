from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.table_structure import (
    affine_map,
    independent_parts,
    influences,
    is_odd,
)
from tests.support import permutation


def table(width, *gates):
    return np.array(permutation(Network.from_gates(width, gates)))


def test_parts_that_act_apart():
    values = table(5, cnot(0, 3), cnot(4, 1))
    assert influences(values) == [0b01001, 0b00010, 0b00100, 0b01000, 0b10010]
    parts = [(lines, part.tolist()) for lines, part in independent_parts(values)]
    assert sorted(parts) == [([0, 3], [0, 3, 2, 1]), ([1, 4], [0, 1, 3, 2])]


def test_only_an_affine_table_has_a_matrix():
    matrix, offset = affine_map(table(2, cnot(0, 1), toffoli(0)))
    assert (matrix.tolist(), offset) == ([[1, 0], [1, 1]], 1)
    assert affine_map(table(3, toffoli(2, [0, 1]))) is None


@given(st.permutations(range(16)))
def test_parity_is_that_of_the_inversions(values):
    assert is_odd(np.array(values)) == sum(a > b for a, b in combinations(values, 2)) % 2
