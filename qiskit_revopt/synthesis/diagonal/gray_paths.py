"""Short walks through a set of parities, one CX a step: a travelling salesman on the hypercube."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from ...core.gf2.bits import popcount, set_bits
from ...core.network import Array
from ...core.runtime.kernel import kernel

# Longer paths keep the Gray order, since improving one takes quadratic time.
_MAX_IMPROVED = 1024


def gray_path(points: Iterable[int], *, closed: bool) -> tuple[int, ...]:
    """Return the bits to flip, in order, to get from 0 to every point, and back if ``closed``.

    >>> gray_path([1, 2, 3], closed=True)
    (0, 1, 0, 1)
    """
    stops = frozenset(points) - {0}
    return (_cached_path if len(stops) <= 64 else _path)(stops, closed)


def cube_path(bits: Sequence[int], end: int) -> list[int]:
    """Return the flips that visit each corner of a cube once, from 0 to ``end`` (odd weight)."""
    if len(bits) == 1:
        return list(bits)
    across = next(bit for bit in bits if end >> bit & 1)
    rest = [bit for bit in bits if bit != across]
    return [
        *cube_path(rest, 1 << rest[0]),
        across,
        *cube_path(rest, end ^ 1 << across ^ 1 << rest[0]),
    ]


def _path(stops: frozenset[int], closed: bool) -> tuple[int, ...]:
    points = np.array([0, *stops], dtype=np.int64)
    ranks = points.copy()
    for shift in (1, 2, 4, 8, 16, 32):
        ranks ^= ranks >> shift
    orders = [points[ranks.argsort()]]
    if 2 < len(points) <= _MAX_IMPROVED:
        orders.append(orders[0].copy())
        _improve(orders[0], closed, False)
        _improve(orders[1], closed, True)
    moves = [order ^ np.roll(order, -1) if closed else order[1:] ^ order[:-1] for order in orders]
    shortest = min(moves, key=lambda flips: int(np.bitwise_count(flips).sum()))
    return tuple(bit for move in shortest.tolist() for bit in set_bits(move))


_cached_path = lru_cache(maxsize=1 << 14)(_path)


@kernel
def _improve(order: Array, closed: bool, start_greedily: bool) -> None:
    """Optionally reorder by nearest neighbour; then reverse stretches while that helps (2-opt)."""
    count = len(order)
    if start_greedily:
        for i in range(1, count):
            for j in range(i + 1, count):
                if popcount(order[i - 1] ^ order[j]) < popcount(order[i - 1] ^ order[i]):
                    order[i], order[j] = order[j], order[i]
    improved = True
    while improved:
        improved = False
        for i in range(1, count):
            for j in range(i + 1, count):
                gain = popcount(order[i - 1] ^ order[i]) - popcount(order[i - 1] ^ order[j])
                if closed or j + 1 < count:
                    after = order[j + 1] if j + 1 < count else 0
                    gain += popcount(order[j] ^ after) - popcount(order[i] ^ after)
                if gain > 0:
                    improved = True
                    for k in range((j - i + 1) // 2):
                        order[i + k], order[j - k] = order[j - k], order[i + k]
