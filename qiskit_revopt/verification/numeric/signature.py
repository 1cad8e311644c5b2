"""Random inputs that prove two linear maps equal, but for a chance below 2**-64.

If an entry of the maps differs by ``TOLERANCE``, the matching output for a vector of independent
complex Gaussians is itself a Gaussian at least that wide. It is within ``GAP`` of zero with a
chance of at most 10**-6, and for a matrix ``u·v†`` of two such vectors at most 2·10**-5.
"""

import numpy as np

from ...core.network import Array
from .rounding import TOLERANCE

GAP = TOLERANCE / 1000
VECTOR_TRIALS, MATRIX_TRIALS = 4, 5


def gaussians(*shape: int) -> Array:
    """Return the same draws every time, so that a verdict repeats."""
    draws = np.random.default_rng(0).normal(size=(*shape, 2))
    return np.asarray(draws.view(complex)[..., 0] / np.sqrt(2))
