"""Decides where each Toffoli gate's product comes from, in one sweep over what the lines hold.

Two gates have the same product, up to CX gates, if their controls span the same plane of values.
So a product is paid for only if no line has it, and erased while its factors are at hand. Between
two uses it waits on a line that rests at zero, which turns any mirrored pair into one temporary
AND. Each wait is booked when it ends, on the line that fell idle last: with equal lines, that
books the most waits (Carlisle and Lloyd, 1995).
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...analysis.facts import Values, changed_lines
from ...core.gates import Gate, X, toffoli
from ...core.network import Network
from .erasure import erasure_of


class Parity(NamedTuple):
    """The XOR of some lines and a bit."""

    lines: tuple[int, ...] = ()
    bit: int = 0

    def onto(self, line: int) -> list[Gate]:
        return [toffoli(line, [each]) for each in self.lines] + [toffoli(line)] * self.bit


@dataclass(slots=True)
class Use:
    """How one Toffoli gate gets its product. With nothing set, it stays as it is.

    Attributes:
        product: Other lines hold the product.
        after: Other lines hold what the target ends with, so the target has the product.
        before: Other lines hold what the target starts with, so it is as good as clean.
        spare: A line that is clean, or else one that holds the product but for ``change``.
        keep: The line on which the product waits for its next use.
    """

    position: int
    value: int
    product: Parity | None = None
    after: Parity | None = None
    before: Parity | None = None
    spare: int | None = None
    change: Parity | None = None
    keep: int | None = None


class Planes(Values):
    """Values from lines that start at zero, where a·b and a·(a + b) are related."""

    def __init__(self, num_wires: int, zeros: Iterable[int]) -> None:
        super().__init__(num_wires)
        for line in zeros:
            self.held[line] = 0

    def step(self, gate: Gate) -> None:
        if gate.opaque is None:
            super().step(gate)
        elif gate.opaque.resets or erasure_of(gate):
            for line in changed_lines(gate):
                self.held[line] = 0
        elif not gate.opaque.idle:
            super().step(gate)
            for at in gate.opaque.clears:
                self.held[gate.targets[at]] = 0

    def product_of(self, gate: Gate) -> int:
        return self._product(self.controls(gate))

    def _product(self, factors: Sequence[int]) -> int:
        if len(factors) != 2 or (plane := plane_of(*factors)) is None:
            return super()._product(factors)
        u, v = factors
        a, b = u & ~1, v & ~1
        linear = (b if u & 1 else 0) ^ (a if v & 1 else 0) ^ (u & v & 1)
        # If the greatest value is a factor, then the other is p in p·(p + q) = p + p·q.
        return super()._product(plane) ^ linear ^ (0 if a ^ b > plane[1] else min(a, b))


def plane_of(u: int, v: int) -> tuple[int, int] | None:
    """Return the two least values that ``u`` and ``v`` span, or ``None`` if they are dependent."""
    least, middle, _ = sorted((u & ~1, v & ~1, (u ^ v) & ~1))
    return (least, middle) if least else None


def planned_uses(
    network: Network, zeros: Iterable[int], *, spreads: bool = False, needs_zero: bool = True
) -> dict[int, Use]:
    """Return the use of each Toffoli gate with two controls, by its position.

    Args:
        spreads: Take the line that has rested longest, so that gates need not wait for it.
        needs_zero: A product is cheaper to compute onto a zero than onto its target.
    """
    sweep = _Sweep(network, zeros, spreads, needs_zero)
    for position, gate in enumerate(network):
        sweep.step(position, gate)
    return sweep.uses


class _Sweep:
    def __init__(
        self, network: Network, zeros: Iterable[int], spreads: bool, needs_zero: bool
    ) -> None:
        self.uses: dict[int, Use] = {}
        self._values = Planes(network.num_wires, zeros)
        self._held, self._spreads, self._needs_zero = self._values.held, spreads, needs_zero
        self._latest: dict[tuple[int, int], Use] = {}
        self._holders: dict[int, set[int]] = defaultdict(set)
        # What ``_holders`` has for each line, and the lines for which that may be out of date.
        self._listed = [0] * network.num_wires
        self._changed = set(range(network.num_lines))
        # The lines at zero, each with the last gate that needed it, in that order.
        self._since = {line: -1 for line in range(network.num_lines) if not self._held[line]}
        self._resting = sorted((-1, -line) for line in self._since)

    def step(self, position: int, gate: Gate) -> None:
        if gate.opaque is not None and gate.opaque.idle:
            return
        wires = gate.wires
        if gate.kind == X and len(wires) == 3:
            self._plan(position, gate)
        else:
            self._values.step(gate)
        self._changed.update(gate.targets)
        for line in wires:
            if line in self._since or not self._held[line]:
                self._touch(line, position)

    def _plan(self, position: int, gate: Gate) -> None:
        target, plane = gate.targets[0], plane_of(*self._values.controls(gate))
        self._list_holders()
        before = self._held[target]
        self._values.step(gate)
        after = self._held[target]
        use = self.uses[position] = Use(position, before ^ after)
        use.product = self._parity(use.value, gate)
        if plane is None:
            return
        earlier, self._latest[plane] = self._latest.get(plane), use
        if use.product is not None:
            return
        use.after = self._parity(after, gate)
        if use.after is not None:
            return
        if earlier is not None and (line := self._book(earlier.position, position)) is not None:
            earlier.keep = use.spare = line
            use.change = self._parity(earlier.value ^ use.value, gate)
            return
        if self._needs_zero:
            use.before = self._parity(before, gate)
            use.spare = self._book(position, position) if use.before is None else None

    def _parity(self, value: int, gate: Gate) -> Parity | None:
        """Return ``value`` from the controls of ``gate`` and one more line, never its target."""
        held, (first, second) = self._held, gate.controls
        rests = [
            (value, ()),
            (value ^ held[first], (first,)),
            (value ^ held[second], (second,)),
            (value ^ held[first] ^ held[second], (first, second)),
        ]
        for rest, lines in rests:
            if rest < 2:
                return Parity(lines, rest)
        for rest, lines in rests:
            for line in self._holders.get(rest >> 1, ()):
                if line != gate.targets[0]:
                    return Parity((*lines, line), rest ^ held[line])
        return None

    def _list_holders(self) -> None:
        holders, listed = self._holders, self._listed
        for line in self._changed:
            if (key := self._held[line] >> 1) != (old := listed[line]):
                if old:
                    holders[old].remove(line)
                    if not holders[old]:
                        del holders[old]
                if key:
                    holders[key].add(line)
                listed[line] = key
        self._changed.clear()

    def _book(self, start: int, stop: int) -> int | None:
        """Take a line that rests at zero between these two gates."""
        count = bisect_left(self._resting, (start + 1,))
        if not count:
            return None
        line = -self._resting[0 if self._spreads else count - 1][1]
        self._touch(line, stop)
        return line

    def _touch(self, line: int, position: int) -> None:
        if (since := self._since.pop(line, None)) is not None:
            del self._resting[bisect_left(self._resting, (since, -line))]
        if not self._held[line]:
            self._since[line] = position
            insort(self._resting, (position, -line))
