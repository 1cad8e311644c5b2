"""Between a diagonal's three descriptions: phases on cubes, a table, and phases on parities.

Tables hold floats, in turns. Whole turns are free to choose, and decide how sparse a spectrum is.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from ...core.angles import GRAIN, Angle, FreeAngle, centred
from ...core.gates import TURN, Gate, phase, toffoli
from ...core.network import Array
from .multiplexer import parity_phases
from .one_line import TOLERANCE, snapped

# What rounding leaves of a zero, in turns.
_NOISE = 1e-14


def spectrum(phases: Sequence[Gate]) -> dict[int, Angle]:
    """Return the angle on the parity of each mask of lines. Mask 0 holds the global phase."""
    by_support = defaultdict(list)
    for gate in phases:
        by_support[tuple(sorted(gate.wires))].append(gate)
    sums: dict[int, dict[Hashable, float]] = defaultdict(lambda: defaultdict(float))
    for support, gates in by_support.items():
        bit = {line: 1 << at for at, line in enumerate(support)}.__getitem__
        tables: dict[Hashable, Array] = defaultdict(np.zeros(1 << len(support)).copy)
        for gate in gates:
            for symbol, weight in _weights(centred(gate.angle)):
                tables[symbol][sum(map(bit, gate.positive))] += weight
        masks = [0]
        for line in support:
            masks += [mask | 1 << line for mask in masks]
        for symbol, table in tables.items():
            terms = _transformed(table, 1) * (-2 / len(table))
            terms[0] = table[0]
            for at in np.flatnonzero(terms).tolist():
                sums[masks[at]][symbol] += terms[at].item()
    angles = ((mask, _angle(weights)) for mask, weights in sums.items())
    return {mask: angle for mask, angle in angles if angle % TURN}


def spectrum_size(phases: Sequence[Gate]) -> int:
    """Return a bound on the terms of ``spectrum``, which is also about its work."""
    return sum(1 << len(support) for support in {frozenset(gate.wires) for gate in phases})


def on_parities(terms: dict[int, Angle]) -> list[Gate]:
    """Return CX gates and one-line phases for a spectrum."""
    lines = [
        line
        for line in range(max(terms, default=0).bit_length())
        if any(mask >> line & 1 for mask in terms)
    ]
    local = {
        sum(1 << at for at, line in enumerate(lines) if mask >> line & 1): angle
        for mask, angle in terms.items()
    }
    shift = local.pop(0, 0)
    if not isinstance(shift, FreeAngle):
        return [*parity_phases(local, lines), phase(shift)]
    everywhere = [phase(terms[0], lines[:1] or [0]), toffoli(lines[0] if lines else 0)] * 2
    return [*parity_phases(local, lines), *everywhere]


def phases_of_table(table: Array, period: int = 1) -> list[Gate]:
    """Return few ``PHASE`` gates for a table modulo ``period``. Their angles are not reduced.

    Bit ``i`` of the table's index is line ``i``.
    """
    table = _clustered(table, period)
    values, counts = np.unique(table, return_counts=True)
    common = values[counts.argmax()] if 2 * counts.max() > len(table) else 0.0
    cubes = [((), (), common), *_cubes(_wrapped(table - common, period), (), ())]
    monomials = _wrapped(_transformed(table, 0), period)
    present = np.flatnonzero(abs(monomials) > TOLERANCE).tolist()
    # Monomials need a clear lead: reduced one by one, their angles can fill up the spectrum.
    if 3 * sum(at.bit_count() for at in present) < sum(len(p + n) for p, n, _ in cubes):
        lines = range(len(table).bit_length())
        cubes = [(tuple(n for n in lines if at >> n & 1), (), monomials[at]) for at in present]
    gates = (phase(0, p, n)._replace(angle=snapped(math.tau * turns)) for p, n, turns in cubes)
    return [gate for gate in gates if gate.angle]


def _cubes(
    table: Array, positive: tuple[int, ...], negative: tuple[int, ...]
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...], float]]:
    """Yield the leaves of a decision tree that are not zero."""
    if len(table) == 1 or not table.any():
        if table[0]:
            yield positive, negative, table[0].item()
        return
    low, high = np.split(table, 2)
    line = len(low).bit_length() - 1
    if np.array_equal(low, high):
        yield from _cubes(low, positive, negative)
    else:
        yield from _cubes(low, positive, (*negative, line))
        yield from _cubes(high, (*positive, line), negative)


def _clustered(table: Array, period: int) -> Array:
    """Give values that differ by rounding alone the same value."""
    table = _wrapped(table, period)
    order = table.argsort()
    starts = np.concatenate(([True], np.diff(table[order]) > TOLERANCE / 10))
    table[order] = table[order][starts][starts.cumsum() - 1]
    return table


def _wrapped(table: Array, period: int) -> Array:
    return table - period * np.floor(table / period + 0.5 - TOLERANCE)


def _transformed(table: Array, walsh: int) -> Array:
    """Return the Walsh transform, or with a ``walsh`` of 0, the coefficients of the monomials."""
    result = table.copy()
    for bit in range(len(table).bit_length() - 1):
        low, high = result.reshape(-1, 2, 1 << bit).swapaxes(0, 1)
        low[:], high[:] = (low + high, low - high) if walsh else (low, high - low)
    return result


def _weights(angle: Angle) -> list[tuple[Hashable, float]]:
    """The constant, in turns, has the symbol ``None``."""
    if isinstance(angle, FreeAngle):
        return [(None, angle.constant / TURN), *angle.weights]
    return [(None, angle / TURN)]


def _angle(weights: dict[Hashable, float]) -> Angle:
    turns = weights.pop(None, 0.0)
    is_noise = abs(turns - round(turns)) < _NOISE
    return FreeAngle.of(weights, 0 if is_noise else round(turns * (TURN // GRAIN)) * GRAIN)
