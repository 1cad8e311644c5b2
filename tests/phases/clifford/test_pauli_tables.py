import numpy as np

from qiskit_revopt.core.network import Network
from qiskit_revopt.phases.clifford.pauli_tables import clifford_words, cliffords, frames
from tests.support import unitary


def test_each_word_has_its_matrix_and_products_keep_their_phase():
    table = cliffords()
    assert np.allclose(
        [unitary(Network.from_gates(1, word)) for word in clifford_words()], table.matrices
    )
    turned = table.matrices[table.products] * np.exp(0.25j * np.pi * table.phases)[..., None, None]
    assert len(turned) == 24 and np.allclose(table.matrices[:, None] @ table.matrices, turned)


def test_each_entangler_undoes_itself():
    table = frames()
    matrices = table.entanglers[tuple(table.moves[:, :4].T)]
    assert len(matrices) == 27 and np.allclose(matrices @ matrices, np.eye(8))
