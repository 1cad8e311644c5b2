"""Functions of a few bits, as full tables: the local step of building a path sum."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.gates import TURN
from ...core.network import Array
from ..numeric.rounding import GRID, STEP_TOLERANCE

Parities = Sequence[tuple[int, int]]


class ClosedSum(NamedTuple):
    """A sum that leaves one line in column ``f(c)`` of ``frame``, with a phase.

    Attributes:
        monomials: ``f`` as an XOR of products, each a mask of the bits ``c``.
        phases: The phase, as angles on parities of ``c``.
    """

    frame: Array
    monomials: tuple[int, ...]
    phases: Parities
    error: float


def close_sum(terms: Parities, num_bits: int, num_summed: int) -> ClosedSum | None:
    """Return the line's state, if for all ``c`` it is one of two orthogonal states.

    Args:
        terms: Angles on parities of ``num_bits`` bits. Bit 0 is the line, the next
            ``num_summed`` bits are summed over, and the rest are ``c``.
    """
    spectrum = np.zeros(1 << num_bits)
    for mask, angle in terms:
        spectrum[mask] = angle / TURN
    turns = (spectrum.sum() - _walsh(spectrum)) / 2
    states = np.exp(math.tau * 1j * (turns % 1)).reshape(-1, 1 << num_summed, 2).sum(axis=1)
    norm = np.linalg.norm(states[0])
    if norm < 1e-3:
        return None
    states /= norm
    frame = np.array([states[0], states[0, ::-1].conj() * [-1, 1]]).T
    overlaps = states @ frame.conj()
    sizes = abs(overlaps)
    error = float(max(sizes.min(axis=1).max(), abs(sizes.max(axis=1) - 1).max()))
    if error > STEP_TOLERANCE:
        return None
    value = sizes[:, 1] > 0.5
    if value.any():  # let the frame take the phase that depends on the choice of basis
        shift = overlaps[value.argmax(), 1]
        frame[:, 1] *= shift
        overlaps[:, 1] /= shift
    phases, slack = parity_phases(overlaps.sum(axis=1))
    return ClosedSum(frame, monomials(value), phases, error + slack)


def permutation_of(matrix: Array) -> tuple[Array, float] | None:
    """Return the row of each column's only entry, and the error, if that is all ``matrix`` has."""
    sizes = abs(matrix)
    images = sizes.argmax(axis=0)
    sizes[images, np.arange(len(matrix))] -= 1
    error = float(abs(sizes).max())
    return (images, error) if error <= STEP_TOLERANCE else None


def monomials(values: Array) -> tuple[int, ...]:
    """Return the masks of the products whose XOR is the table ``values``."""
    return tuple(np.flatnonzero(_moebius(values.astype(np.int64)) & 1).tolist())


def parity_phases(factors: Array) -> tuple[Parities, float]:
    """Return the phases of ``factors`` over the first, as angles on parities, and the error."""
    turns = np.angle(factors / factors[0]) / math.tau
    nearest = np.rint(turns * (TURN // GRID)) / (TURN // GRID)
    slack = abs(turns - nearest) * math.tau
    close = slack < STEP_TOLERANCE
    products = _moebius(np.where(close, nearest, turns))
    # Whole turns on a product mean nothing, and would spread over many parities.
    products -= np.rint(products)
    dust = abs(products) < 1e-14
    error = slack[close].max() + math.tau * abs(products[dust]).sum()
    products[dust] = 0
    spectrum = _walsh(_moebius(products, 1)) * (-2 / len(factors))
    masks = [mask for mask in np.flatnonzero(spectrum).tolist() if mask]
    return [(mask, int(spectrum[mask] * TURN) % TURN) for mask in masks], float(error)


def _walsh(table: Array) -> Array:
    table = table.copy()
    for bit in range(len(table).bit_length() - 1):
        halves = table.reshape(-1, 2, 1 << bit)
        halves[:, 0] += halves[:, 1]
        halves[:, 1] *= -2
        halves[:, 1] += halves[:, 0]
    return table


def _moebius(table: Array, sign: int = -1) -> Array:
    """From values to the coefficients of products, or back with ``sign=1``."""
    table = table.copy()
    for bit in range(len(table).bit_length() - 1):
        halves = table.reshape(-1, 2, 1 << bit)
        halves[:, 1] += sign * halves[:, 0]
    return table
