"""A schedule on fewer work lines than it has ANDs, by checkpoints (Bennett, 1989).

To run some steps, run their first part and copy out the values that the rest reads; run the rest;
and run the first part again, which erases the copies. The parts are run in the same way. Dynamic
programming picks the cuts that repeat the fewest ANDs (Knill, arXiv:math/9508218). A cut takes as
many lines as its values have independent XORs.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise

from ...core.gates import Gate
from ...core.gf2.bits import set_bits
from ...core.gf2.span import Span
from .schedule import Schedule, Sinks
from .sweep import Style, swept

# Plans cut at so many places, and tell numbers of lines apart by so many leading bits.
_CUTS, _PRECISION = 40, 5
_WORTH_A_TRY = 200
# No plan makes more ANDs than this, or than four times those of its schedule.
MAX_ANDS = 200_000


class Pebbling:
    """The plans for one schedule, whose input ``i`` is on line ``i``."""

    def __init__(self, schedule: Schedule, overwrites: bool = True) -> None:
        self._schedule, self._style = schedule, Style(overwrites)
        # Each node as an XOR of inputs and ANDs. Later ANDs have higher bits.
        self._masks = {leaf: 1 << at for at, leaf in enumerate(schedule.leaves)}
        self._last_read: dict[int, int] = {}
        for step, nodes in enumerate(schedule.steps):
            for node in nodes:
                below = [literal >> 1 for literal in schedule.operands[node]]
                self._last_read |= dict.fromkeys(below, step)
                is_and = step and node == nodes[0]
                self._masks[node] = (
                    self._bit(step) if is_and else self._masks[below[0]] ^ self._masks[below[1]]
                )
        self._cuts = self._narrow_places()
        self._pivots = [self._newest_ands(cut) for cut in self._cuts]
        self._need, self._best = cache(self._need_of), cache(self._best_of)

    def fewest_lines(self) -> int:
        """Return a number of clean lines for which ``gates`` has a plan."""
        last = len(self._cuts) - 1
        lines = self._need(0, last)
        while not self._is_affordable(lines):
            lines += 1 + lines // 16
        return lines

    def gates(self, clean: Sequence[int]) -> list[Gate] | None:
        if not self._is_affordable(len(clean)):
            return None
        held = {1 << line: line for line in range(len(self._schedule.leaves))}
        return self._run(self._schedule.sinks, 0, len(self._cuts) - 1, held, clean)

    def _is_affordable(self, lines: int) -> bool:
        last, most = len(self._cuts) - 1, max(MAX_ANDS, 4 * len(self._schedule.steps))
        return lines >= self._need(0, last) and self._best(0, last, lines)[0] <= most

    def _bit(self, step: int) -> int:
        return 1 << len(self._schedule.leaves) + step

    def _narrow_places(self) -> list[int]:
        """Return steps at about even distances, each where the fewest values are live."""
        count = len(self._schedule.steps)
        changes = [0] * (count + 1)
        for node, last in self._last_read.items():
            if (step := self._schedule.step_of[node]) > 0:
                changes[step + 1] += 1
                changes[last + 1] -= 1
        live, parts = list(accumulate(changes)), min(_CUTS, max(count - 2, 1))
        edges = [2 + (count - 2) * part // parts for part in range(parts + 1)]
        inner = [
            min(range(*pair), key=live.__getitem__) for pair in pairwise(edges) if pair[0] < pair[1]
        ]
        return [0, *inner, count]

    def _newest_ands(self, cut: int) -> list[int]:
        """Return the highest bit of each vector in an echelon basis of what is live at ``cut``."""
        span, tops = Span(), []
        for node, last in self._last_read.items():
            if self._schedule.step_of[node] < cut <= last:
                if rest := span.outside(self._masks[node]):
                    span.add(rest, 0)
                    tops.append(rest.bit_length())
        return sorted(tops)

    def _copies(self, start: int, cut: int) -> int:
        tops = self._pivots[cut]
        return len(tops) - bisect_left(tops, self._bit(self._cuts[start]).bit_length())

    def _ands(self, start: int, stop: int) -> int:
        return self._cuts[stop] - max(self._cuts[start], 1)

    def _need_of(self, start: int, stop: int) -> int:
        splits = (
            self._copies(start, cut) + max(self._need(start, cut), self._need(cut, stop))
            for cut in range(start + 1, stop)
        )
        return min([max(self._ands(start, stop) - 1, 0), *splits])

    def _best_of(self, start: int, stop: int, lines: int) -> tuple[int, int]:
        """Return the fewest ANDs made or erased, and the cut that gives them."""
        if (ands := self._ands(start, stop)) <= lines + 1:
            return 2 * ands - 1, start
        options = []
        for cut in range(start + 1, stop):
            left = lines - (copies := self._copies(start, cut))
            if left >= (need := max(self._need(start, cut), self._need(cut, stop))):
                dropped = max(left.bit_length() - _PRECISION, 0)
                left = max(left >> dropped << dropped, need)
                first = self._best(start, cut, left)[0] * (2 if copies else 1)
                options.append((first + self._best(cut, stop, left)[0], cut))
        return min(options)

    def _run(
        self, sinks: Sinks, start: int, stop: int, held: dict[int, int], clean: Sequence[int]
    ) -> list[Gate]:
        schedule, span = self._schedule, Span()
        for mask, line in held.items():
            span.add(mask, 1 << line)

        def lines_of(node: int) -> list[int]:
            return list(set_bits(span.reduce(self._masks[node])[1]))

        # A sweep may need fewer lines than the plan counts on, but seldom far fewer.
        if self._ands(start, stop) <= len(clean) * 3 // 2 + _WORTH_A_TRY:
            gates = swept(schedule, sinks, self._cuts[start], lines_of, clean, self._style)
            if gates is not None:
                return gates
        cut = self._best(start, stop, len(clean))[1]
        step = self._cuts[cut]
        late = {node: lines for node, lines in sinks.items() if schedule.step_of[node] >= step}
        early = {node: list(lines) for node, lines in sinks.items() if node not in late}
        copies, more = dict[int, list[int]](), dict(held)
        for node in sorted(schedule.cone(late, step)):
            if schedule.step_of[node] < step and span.outside(self._masks[node]):
                more[self._masks[node]] = line = clean[len(copies)]
                span.add(self._masks[node], 0)
                copies[node] = [line]
                early.setdefault(node, []).append(line)
        rest = clean[len(copies) :]
        return [
            *self._run(early, start, cut, held, rest),
            *self._run(late, cut, stop, more, rest),
            *self._run(copies, start, cut, held, rest),
        ]
