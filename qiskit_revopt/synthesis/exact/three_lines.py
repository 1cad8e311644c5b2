"""Cheapest circuits on up to 3 lines (after Shende, Prasad, Markov and Hayes, IEEE TCAD, 2003).

One shortest-path search covers all 40,320 functions. It runs on first use, for each cost model
and gate library, in about a tenth of a second.
"""

from functools import cache, lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...core.costs import GATES, CostModel
from ...core.masks import MaskBlock
from ...core.network import Array

MAX_EXACT_LINES = 3


class _Paths(NamedTuple):
    """For each function, in lexicographic order: its distance, and the last gate on its way."""

    distances: Array
    last_gates: Array
    gates: Array
    successors: Array


def toffoli_library(num_lines: int, negative_controls: bool) -> Array:
    """Return every Toffoli gate as a row ``(target, positive, negative)``, narrow ones first."""
    masks = sorted(range(1 << num_lines), key=int.bit_count)
    return np.array(
        [
            (target, controls ^ negative, negative)
            for controls in masks
            for negative in (masks if negative_controls else [0])
            if not negative & ~controls
            for target in range(num_lines)
            if not controls >> target & 1
        ],
        dtype=np.int64,
    )


def gate_tables(gates: Array, num_lines: int) -> Array:
    """Return the truth table of each row of a ``toffoli_library``."""
    states = np.arange(1 << num_lines)
    target, positive, negative = gates.T[:, :, None]
    return states ^ (states & (positive | negative) == positive).astype(np.int64) << target


def exact_circuit(
    values: Array,
    *,
    cost: CostModel = GATES,
    negative_controls: bool = True,
    care: Array | None = None,
) -> MaskBlock:
    """Return the cheapest Toffoli gates that map ``x`` to ``values[x]`` on the bits ``care[x]``.

    Ties go to fewer gates, then fewer controls. ``values`` is a permutation of 1 to 3 lines.

    >>> len(exact_circuit(np.array([7, 1, 4, 3, 0, 2, 6, 5]), negative_controls=False))
    6
    """
    num_lines = len(values).bit_length() - 1
    keys = _functions(num_lines)[1]
    paths = _shortest_paths(num_lines, cost, negative_controls)
    if care is None:
        index = int(keys.searchsorted(_keys(values)))
    else:
        matching = np.flatnonzero((keys ^ _keys(values)) & _keys(care) == 0)
        index = matching[paths.distances[matching].argmin()]
    chosen = []
    while index:
        chosen.append(paths.last_gates[index])
        index = paths.successors[chosen[-1], index]
    return MaskBlock.of_toffolis(num_lines, *paths.gates[chosen[::-1]].T)


def _keys(tables: Array) -> Array:
    return tables @ (1 << 3 * np.arange(tables.shape[-1])[::-1])


@cache
def _functions(num_lines: int) -> tuple[Array, Array]:
    functions = np.array(list(permutations(range(1 << num_lines))), dtype=np.int8)
    return functions, _keys(functions)


@cache
def _successors(num_lines: int, negative_controls: bool) -> tuple[Array, Array]:
    functions, keys = _functions(num_lines)
    gates = toffoli_library(num_lines, negative_controls)
    after = [keys.searchsorted(_keys(table[functions])) for table in gate_tables(gates, num_lines)]
    return gates, np.array(after, dtype=np.int32)


@lru_cache(maxsize=64)
def _shortest_paths(num_lines: int, cost: CostModel, negative_controls: bool) -> _Paths:
    gates, successors = _successors(num_lines, negative_controls)
    _, positive, negative = gates.T
    controls = np.bitwise_count(positive | negative).astype(np.int64)
    prices = cost.toffoli_prices(num_lines)[controls, (positive == 0).astype(np.int64)]
    prices = ((prices * 64 + 1) * 64 + controls) * 64 + np.bitwise_count(negative)
    distances = np.full(successors.shape[1], 1 << 62)
    distances[0] = 0
    last_gates = np.zeros(len(distances), dtype=np.int8)
    settled = False
    while not settled:  # Bellman-Ford; each gate is its own inverse
        settled = True
        for gate, price in enumerate(prices):
            through = distances[successors[gate]] + price
            if (better := np.flatnonzero(through < distances)).size:
                distances[better], last_gates[better], settled = through[better], gate, False
    return _Paths(distances, last_gates, gates, successors)
