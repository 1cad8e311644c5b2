"""Any invertible matrix as two triangular ones, in an order of the lines that suits it."""

from collections.abc import Callable

import numpy as np

from ...core.gf2.bits import random_below
from ...core.gf2.matrices import as_circuit, transposed
from ...core.network import Array


def circuit_by_triangles(matrix: Array, triangle: Callable[[Array], Array], state: Array) -> Array:
    """Return a circuit, given a method for lower triangular matrices with a unit diagonal.

    Another ``state`` of the generator factors the matrix in another order.
    """
    order, mending, lower, upper = _factors(matrix, state)
    first = transposed(triangle(upper.T))
    return np.concatenate((order[first], order[triangle(lower)], mending))


def _factors(matrix: Array, state: Array) -> tuple[Array, Array, Array, Array]:
    """Return an order of the lines, gates to end with, and L and U in that order.

    Choosing each pivot among all the diagonal's ones avoids nearly all mending, and taking
    the one with the least fill keeps the factors of a sparse matrix sparse.
    """
    width = len(matrix)
    upper, lower = matrix.copy(), np.zeros_like(matrix)
    left, order, mending = np.ones(width, dtype=np.uint8), [], []
    noise = np.array([random_below(state, width + 1) for _ in range(width)])
    for _ in range(width):
        lines = np.flatnonzero(left)
        rest = upper[lines][:, lines]
        fill = (rest.sum(axis=0, dtype=np.int64) - 1) * (rest.sum(axis=1, dtype=np.int64) - 1)
        pivot = lines[np.lexsort((noise[lines], fill, rest.diagonal() == 0))[0]]
        left[pivot] = 0
        if not upper[pivot, pivot]:
            source = np.flatnonzero(upper[:, pivot] & left)[0]
            upper[pivot] ^= upper[source]
            lower[pivot] ^= lower[source]
            mending.append((source, pivot))
        below = np.flatnonzero(upper[:, pivot] & left)
        upper[below] ^= upper[pivot]
        lower[below, pivot] = 1
        order.append(pivot)
    lower |= np.eye(width, dtype=np.uint8)
    square = np.ix_(order, order)
    return np.array(order, dtype=np.int64), as_circuit(mending[::-1]), lower[square], upper[square]
