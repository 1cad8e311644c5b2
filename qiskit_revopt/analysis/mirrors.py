"""Pairs of gates that undo each other once all the gates in no pair are taken out.

That holds if the pairs nest on each wire, as brackets do. The heaviest nesting of a sequence is
found by dynamic programming (Nussinov and Jacobson, 1980). Mirror images that were written in
another order then pair off greedily.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from ..core.functions.base import function_of
from ..core.gates import Gate, H
from ..core.network import Array
from ..core.runtime.kernel import kernel

# The time is cubic at worst, so a longer sequence goes in pieces.
_PIECE = 1024


def mirrored_pairs(gates: Sequence[Gate], weights: Sequence[int]) -> list[int]:
    """Return the position of each gate's partner, or -1."""
    numbers: dict[Hashable, int] = {}
    own = [numbers.setdefault(_key(gate, 1), len(numbers)) for gate in gates]
    undoing = [numbers.get(_key(gate, -1), -1) for gate in gates]
    partners, start, stop = np.full(len(gates), -1), 0, len(gates)
    if not any(number >= 0 for number in undoing):
        return [-1] * len(gates)
    while stop - start > _PIECE and undoing[start] == own[stop - 1]:
        partners[start], partners[stop - 1] = stop - 1, start
        start, stop = start + 1, stop - 1
    rows = np.array([own, undoing, weights], dtype=np.int64)
    for low in range(start, stop, _PIECE):
        piece = np.ascontiguousarray(rows[:, low : min(low + _PIECE, stop)])
        found, size = np.full(piece.shape[1], -1), piece.shape[1]
        _nest(piece, np.zeros((size + 1, size + 1), np.int64), found, np.full(size + 1, size))
        partners[low : low + size] = np.where(found < 0, -1, found + low)
    result: list[int] = partners.tolist()
    for only_hadamards in (True, False):
        _pair_greedily(gates, own, undoing, result, only_hadamards)
    return result


def _key(gate: Gate, exponent: int) -> Hashable:
    if (function := function_of(gate)) is not None:
        return function.power(exponent), gate.targets
    gate = gate if exponent > 0 else gate.inverse()
    return gate.kind, gate.targets, frozenset(gate.positive), frozenset(gate.negative), gate.angle


@kernel
def _nest(rows: Array, best: Array, partners: Array, stops: Array) -> None:
    """``best[i, j]`` is the heaviest nesting of the gates from ``i`` up to ``j``."""
    size = rows.shape[1]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size + 1):
            best[i, j] = best[i + 1, j]
        for k in range(i + 1, size):
            if rows[1, i] == rows[0, k]:
                inside = rows[2, i] + best[i + 1, k]
                for j in range(k + 1, size + 1):
                    best[i, j] = max(best[i, j], inside + best[k + 1, j])
    depth = 0
    for i in range(size):
        j = stops[depth]
        if i == j:
            depth -= 1
        elif best[i, j] > best[i + 1, j]:
            for k in range(j - 1, i, -1):
                gain = rows[2, i] + best[i + 1, k] + best[k + 1, j]
                if rows[1, i] == rows[0, k] and gain == best[i, j]:
                    partners[i], partners[k] = k, i
                    depth += 1
                    stops[depth] = k
                    break


def _pair_greedily(
    gates: Sequence[Gate], own: list[int], undoing: list[int], partners: list[int],
    only_hadamards: bool,
) -> None:  # fmt: skip
    # For each wire, the brackets that are open on it, each with the gates that wait in it.
    brackets: dict[int, list[list[int]]] = defaultdict(lambda: [[]])
    waiting: dict[Hashable, list[int]] = defaultdict(list)
    enclosed: set[int] = set()
    for position, (gate, partner) in enumerate(zip(gates, list(partners), strict=True)):
        stacks = [brackets[wire] for wire in sorted(gate.wires)]
        if partner >= 0:
            for stack in stacks:
                if partner > position:
                    stack.append([])
                else:
                    enclosed.update(stack.pop())
        elif gate.kind == H or not only_hadamards:
            depths = tuple(map(len, stacks))
            earlier = waiting[undoing[position], depths]
            while earlier and earlier[-1] in enclosed:
                earlier.pop()
            if not earlier:
                waiting[own[position], depths].append(position)
                for stack in stacks:
                    stack[-1].append(position)
                continue
            partners[position] = first = earlier.pop()
            partners[first] = position
            for stack in stacks:
                while stack[-1] and stack[-1][-1] >= first:
                    enclosed.add(stack[-1].pop())
