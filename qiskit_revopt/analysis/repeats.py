"""Finds where a network repeats one block many times in a row, as Grover's search does.

Prefix hashes give, for all periods at once, those that repeat beside one probed gate. They only
propose: the arrays themselves decide how far a repeat reaches.
"""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.angles import FreeAngle
from ..core.functions.base import Function
from ..core.gates import OPAQUE, Opaque
from ..core.network import Array, Network

FEWEST_PERIODS = 4
# The probes in a row that may find nothing. Between them, only short repeats can hide.
_PATIENCE = 15
# Odd multipliers, whose products wrap around.
_SPREAD, _MIX = -0x61C8864680B583EB, -0x40A7B892E31B1A47


class Repeat(NamedTuple):
    """From ``start`` up to ``stop``, gates a ``period`` apart are equal. It may end mid-period."""

    start: int
    stop: int
    period: int

    @property
    def periods(self) -> int:
        return (self.stop - self.start) // self.period


def find_repeats(network: Network, fewest_gates: int) -> list[Repeat]:
    """Return disjoint repeats of at least ``fewest_gates``, in order."""
    if len(network) < fewest_gates:
        return []
    probe = _Probe(_with_equal_opaques_shared(network))
    found: list[Repeat] = []
    # The parts that no probe or repeat has touched, longest last.
    gaps, failures = [(0, len(network))], 0
    while gaps and failures < _PATIENCE:
        start, stop = gaps.pop()
        middle = (start + stop) // 2
        low = max((each.stop for each in found if each.stop <= middle), default=0)
        high = min((each.start for each in found if each.start > middle), default=len(network))
        repeat = probe.repeat_at(middle, low, high)
        if repeat and repeat.stop - repeat.start >= fewest_gates:
            found.append(repeat)
            gaps += [(start, stop)]
            gaps = [part for gap in gaps for part in _outside(gap, repeat.start, repeat.stop)]
            failures = 0
        else:
            gaps += _outside((start, stop), middle, middle + 1)
            failures += 1
        gaps = sorted((g for g in gaps if 2 * (g[1] - g[0]) > fewest_gates), key=np.ptp)
    return sorted(found)


def _outside(gap: tuple[int, int], start: int, stop: int) -> list[tuple[int, int]]:
    return [(gap[0], min(gap[1], start)), (max(gap[0], stop), gap[1])]


def _with_equal_opaques_shared(network: Network) -> Network:
    numbers: dict[Hashable, int] = {}
    first = [numbers.setdefault(_meaning(each), at) for at, each in enumerate(network.opaques)]
    args, is_opaque = network.args.copy(), network.kinds == OPAQUE
    args[is_opaque] = np.array(first, dtype=np.int64)[args[is_opaque]]
    return replace(network, args=args)


def _meaning(opaque: Opaque) -> Hashable:
    source = opaque.source
    if isinstance(source, Function | FreeAngle):
        return source
    return getattr(source, "fingerprint", opaque)


def _mixed(words: Array) -> Array:
    words = words * _SPREAD
    words = (words ^ words >> 29) * _MIX
    return words ^ words >> 32


class _Probe:
    def __init__(self, network: Network) -> None:
        self._network = network
        slots = np.cumsum(np.append(0, _mixed(network.wires * 8 + network.roles + 1)))
        self._hashes = _mixed(_mixed(network.args) + network.kinds + np.diff(slots[network.starts]))
        self._powers = np.append(1, np.cumprod(np.full(len(network), _MIX)))
        self._sums = np.cumsum(np.append(0, self._hashes * self._powers[:-1]))

    def repeat_at(self, position: int, low: int, high: int) -> Repeat | None:
        """Return the repeat around ``position`` that saves most, from ``low`` up to ``high``."""
        longest = (high - low) // FEWEST_PERIODS
        ahead = np.arange(1, min(longest, (high - position) // 2) + 1)
        behind = np.arange(1, min(longest, (position - low) // 2) + 1)
        periods = np.union1d(
            self._doubled(position, ahead), self._doubled(position - 2 * behind, behind)
        )
        repeats = []
        while len(periods):
            repeat = self._extent(position, int(periods[0]), low, high)
            repeats += [repeat] * (repeat.periods >= FEWEST_PERIODS)
            is_multiple = (periods % repeat.period == 0) & (
                2 * periods <= repeat.stop - repeat.start
            )
            periods = periods[1:][~is_multiple[1:]]
        repeats.sort(key=lambda each: each.start + each.period - each.stop)
        return next(filter(self._is_exact, repeats), None)

    def _doubled(self, starts: Array | int, periods: Array) -> Array:
        """Return the periods whose block from ``starts`` seems to come twice."""
        first, second, third = (self._sums[starts + turn * periods] for turn in range(3))
        return periods[(second - first) * self._powers[periods] == third - second]

    def _extent(self, position: int, period: int, low: int, high: int) -> Repeat:
        hashes = self._hashes[low:high]
        breaks = np.flatnonzero(hashes[period:] != hashes[:-period]) + low
        bounds = np.concatenate(([low - 1], breaks, [high - period]))
        # The two matching blocks lie on one side of the probe or the other.
        at = np.searchsorted(bounds, [position - period, position]).clip(1, len(bounds) - 1)
        last = at[np.argmax(bounds[at] - bounds[at - 1])]
        return Repeat(int(bounds[last - 1]) + 1, int(bounds[last]) + period, period)

    def _is_exact(self, repeat: Repeat) -> bool:
        early = self._network.take(np.arange(repeat.start, repeat.stop - repeat.period))
        late = self._network.take(np.arange(repeat.start + repeat.period, repeat.stop))
        return all(map(np.array_equal, early.arrays, late.arrays))
