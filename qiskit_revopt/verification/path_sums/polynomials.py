"""Backward rewriting of a sum of angles on nodes (Ciesielski et al., DAC 2015).

The latest node is replaced by its definition, again and again. Terms that cancel for a local
reason vanish at once, without ever being expanded down to the inputs.
"""

import heapq
from collections.abc import Container, Mapping, Sequence
from functools import cache, reduce
from operator import and_, or_

from ...core.gates import TURN
from ...core.gf2.graph import AND, LEAF, Graph
from ..numeric.rounding import ANGLE_TOLERANCE, Rounding

Monomial = frozenset[int]
Polynomial = dict[Monomial, int]

_FIRST = 1 << 40
_PROBES = [1 << position for position in range(0, 960, 20)]


def polynomial_of(terms: Mapping[int, int]) -> Polynomial:
    """Return angles on literals as angles on products of nodes."""
    result: Polynomial = {}
    for literal, angle in terms.items():
        for monomial, part in _times([(frozenset(), angle)], literal):
            result[monomial] = result.get(monomial, 0) + part
    return result


class Rewriter:
    """Rewrites polynomials within a budget of steps.

    Args:
        signatures: Each node's values on some inputs, as bits.
        unit: A product stays as soon as its angle is a multiple of this, or it holds only leaves.
        named: Nodes to expand only when no others are left. The polynomial is then in these
            alone, where it has just one form.
    """

    def __init__(
        self,
        graph: Graph,
        signatures: Sequence[int],
        unit: int,
        budget: int,
        rounding: Rounding,
        named: Container[int] = (),
    ) -> None:
        self._rank = cache(
            lambda node: node + _FIRST * (node not in named and graph.kinds[node] != LEAF)
        )
        self._graph, self._signatures, self._unit = graph, signatures, unit
        self._budget, self._rounding = budget, rounding
        self.steps = 0

    def rewritten(self, polynomial: Polynomial) -> Polynomial | None:
        """Return an equal polynomial whose products all stay, or ``None`` past the budget."""
        graph = self._graph
        buckets: dict[int, Polynomial] = {}
        tops: list[int] = []

        def add(monomial: Monomial, angle: int) -> None:
            top = max(map(self._rank, monomial), default=0)
            if top not in buckets:
                buckets[top] = {}
                heapq.heappush(tops, -top)
            buckets[top][monomial] = buckets[top].get(monomial, 0) + angle

        for term in polynomial.items():
            add(*term)
        result: Polynomial = {}
        while tops:
            top = -heapq.heappop(tops)
            node = top % _FIRST
            kind, left, right = graph.kinds[node], graph.left[node], graph.right[node]
            factor = {}
            for monomial, raw in buckets.pop(top).items():
                angle = self._rounding.snapped(raw)
                if angle % self._unit and kind != LEAF:
                    factor[monomial - {node}] = angle
                elif angle:
                    result[monomial] = (result.get(monomial, 0) + angle) % TURN
            self.steps += len(factor)
            if self.steps > self._budget:
                return None
            for rest, angle in self._settle(factor).items():
                result[rest | {node}] = (result.get(rest | {node}, 0) + angle) % TURN
            for rest, angle in factor.items():
                if kind == AND:
                    for part in _times(_times([(rest, angle)], left), right):
                        add(*part)
                else:
                    add(rest | {left >> 1}, angle)
                    add(rest | {right >> 1}, angle)
                    if 2 * angle % TURN:
                        add(rest | {left >> 1, right >> 1}, -2 * angle)
        return {monomial: angle for monomial, angle in result.items() if angle}

    def _settle(self, factor: Polynomial) -> Polynomial:
        """Reduce a node's factor to a constant in place, if the rest is a multiple of the unit.

        Expanding the node first would drag a hidden zero through all that lies below it.

        Returns:
            The multiples that were taken out.
        """
        if len(factor) < 3:
            return {}
        rows = [
            (reduce(and_, map(self._signatures.__getitem__, monomial), -1), angle)
            for monomial, angle in factor.items()
        ]
        seen = reduce(or_, (signature for signature, _ in rows if signature >= 0))
        totals = (sum(a for s, a in rows if s & probe) for probe in _PROBES if seen & probe)
        first = next(totals, None)
        if first is None or any(
            (total - first + ANGLE_TOLERANCE) % self._unit > 2 * ANGLE_TOLERANCE for total in totals
        ):
            return {}
        result = self.rewritten(factor)
        if result is None or any(angle % self._unit for rest, angle in result.items() if rest):
            return {}
        factor.clear()
        if result.get(frozenset(), 0) % self._unit:
            factor[frozenset()] = result.pop(frozenset())
        return result


def _times(parts: list[tuple[Monomial, int]], literal: int) -> list[tuple[Monomial, int]]:
    sign = -1 if literal & 1 else 1
    grown = [(monomial | {literal >> 1}, sign * angle) for monomial, angle in parts]
    return (grown if literal > 1 else []) + (parts if literal & 1 else [])
