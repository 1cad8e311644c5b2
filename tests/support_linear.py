"""Random binary matrices, and the matrix of a list of CX gates."""

import numpy as np


def matrix_of(circuit, width):
    matrix = np.eye(width, dtype=np.uint8)
    for control, target in circuit:
        matrix[target] ^= matrix[control]
    return matrix


def triangular(width, seed):
    bits = np.random.default_rng(seed).integers(0, 2, (width, width), dtype=np.uint8)
    return np.tril(bits, -1) | np.eye(width, dtype=np.uint8)


def invertible(width, seed):
    product = triangular(width, seed) @ triangular(width, seed + 1).T % 2
    return product[np.random.default_rng(seed).permutation(width)]
