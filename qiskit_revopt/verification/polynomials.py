"""Backward rewriting of a sum of angles on nodes (Ciesielski et al., DAC 2015).

The latest node is replaced by its definition, again and again. Terms that cancel for a local
reason vanish at once, without ever being expanded down to the inputs.
"""

import heapq
from collections.abc import Mapping

from ..core.gates import TURN
from .graph import AND, LEAF, Graph
from .rounding import Rounding

Monomial = frozenset[int]


def rewrite(
    graph: Graph, terms: Mapping[int, int], unit: int, budget: int, rounding: Rounding
) -> tuple[dict[Monomial, int] | None, int]:
    """Return the sum as angles on products of nodes, or ``None`` past the budget, and the work.

    A product stays as soon as its angle is a multiple of ``unit``, or it holds only leaves.

    Args:
        terms: An angle on each literal.
    """
    buckets: dict[int, dict[Monomial, int]] = {}
    tops: list[int] = []

    def add(monomial: Monomial, angle: int) -> None:
        top = max(monomial, default=0)
        if top not in buckets:
            buckets[top] = {}
            heapq.heappush(tops, -top)
        buckets[top][monomial] = buckets[top].get(monomial, 0) + angle

    def times(parts: list[tuple[Monomial, int]], literal: int) -> list[tuple[Monomial, int]]:
        sign = -1 if literal & 1 else 1
        grown = [(monomial | {literal >> 1}, sign * angle) for monomial, angle in parts]
        return (grown if literal > 1 else []) + (parts if literal & 1 else [])

    for literal, angle in terms.items():
        for part in times([(frozenset(), angle)], literal):
            add(*part)
    result, work = {}, 0
    while tops:
        node = -heapq.heappop(tops)
        kind, left, right = graph.kinds[node], graph.left[node], graph.right[node]
        for monomial, raw in buckets.pop(node).items():
            if not (angle := rounding.snapped(raw)):
                continue
            if kind == LEAF or angle % unit == 0:
                result[monomial] = angle
                continue
            work += 1
            if work > budget:
                return None, work
            rest = monomial - {node}
            if kind == AND:
                for part in times(times([(rest, angle)], left), right):
                    add(*part)
            else:
                add(rest | {left >> 1}, angle)
                add(rest | {right >> 1}, angle)
                if 2 * angle % TURN:
                    add(rest | {left >> 1, right >> 1}, -2 * angle)
    return result, work
