import numpy as np
import pytest

from qiskit_revopt.core.errors import InputError
from qiskit_revopt.core.gf2.matrices import inverse, variants
from qiskit_revopt.synthesis.linear.patel_markov_hayes import gaussian_elimination
from tests.support_linear import invertible, matrix_of


@pytest.mark.parametrize("width", [1, 5, 70])
def test_a_circuit_for_any_form_gives_one_for_the_matrix(width):
    matrix = invertible(width, 0)
    assert np.array_equal(matrix @ inverse(matrix) % 2, np.eye(width))
    for variant in variants(matrix):
        assert np.array_equal(
            matrix_of(variant.restored(gaussian_elimination(variant.matrix)), width), matrix
        )


def test_a_singular_matrix_is_refused():
    with pytest.raises(InputError, match="row"):
        inverse(np.ones((2, 2), dtype=np.uint8))
