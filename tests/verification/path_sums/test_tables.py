import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import hadamard
from qiskit_revopt.core.network import Network
from qiskit_revopt.verification.path_sums.tables import monomials, permutation_of
from tests.support import unitary


@given(st.lists(st.integers(0, 1), min_size=8, max_size=8))
def test_monomials_add_up_to_their_table(values):
    masks = monomials(np.array(values))
    assert [sum(x & mask == mask for mask in masks) % 2 for x in range(8)] == values


def test_only_a_permutation_with_phases_has_rows():
    rows, error = permutation_of(1j * np.eye(4)[:, [1, 2, 0, 3]])
    assert rows.tolist() == [1, 2, 0, 3] and error < 1e-12
    assert permutation_of(unitary(Network.from_gates(1, [hadamard(0)]))) is None
