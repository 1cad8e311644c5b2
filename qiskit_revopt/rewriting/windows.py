"""Replace small parts of a network by cheaper ones.

Soeken, Wille, Dueck and Drechsler, "Window optimization of reversible and quantum circuits"
(DDECS 2010), Section III. A shift window holds a number of gates and moves on by one. A line
window holds as many gates as fit on a number of lines, which rises from two. Here a window
also grows across the gates that can step out of its way, controls that all its gates share
take up none of its lines, and each function is optimised only once. With ``adjacent`` the windows
are the paper's own (examples 4 and 5).
"""

import hashlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from ..core.costs import CostModel
from ..core.gates import DIAGONAL, SWAP, VDG, X_TYPE, Gate, phase
from ..core.gf2.bits import set_bits
from ..core.network import Network
from ..core.runtime.budget import Budget
from ..core.runtime.progress import Progress
from ..synthesis.exact.ncv import MAX_NCV_LINES, ncv_unitary
from ..verification.simulation import truth_table
from .controlled import controlled

SCHEMES = ("shift", "line")

# How many gates a growing window may pass without taking them.
_MAX_PASSED = 24


@dataclass(frozen=True)
class WindowOptimizer:
    """A method for windows, and the windows that it takes.

    Attributes:
        rewrite: Takes a window and the number of controls that all its gates get back
            afterwards. Returns a network with the same unitary, or ``None``.
        sizes: The gate counts of its shift windows, rising.
        longest: The most gates in a line window.
        takes_roots: Whether its windows may hold V gates.
        by_function: Whether its result depends on the function alone, not on the gates.
        strips_controls: Whether to take out the controls that a whole window shares.
        adjacent: Whether a window is a run of neighbouring gates, and no part of the one before.
    """

    rewrite: Callable[[Network, int], Network | None]
    max_lines: int
    sizes: tuple[int, ...]
    longest: int = 128
    takes_roots: bool = False
    by_function: bool = True
    strips_controls: bool = True
    adjacent: bool = False

    def confined(self, scheme: str, size: int | None, lines: int | None) -> "WindowOptimizer":
        """Return this method on windows of at most ``size`` gates and ``lines`` lines.

        The bound by which ``scheme`` cuts its windows selects the paper's. Shared controls count
        towards ``lines``.
        """
        if size is None and lines is None:
            return self
        longest = min(self.longest, size or self.longest)
        return replace(
            self,
            max_lines=min(self.max_lines, lines or self.max_lines),
            sizes=self.sizes if size is None else (longest,),
            longest=longest,
            strips_controls=self.strips_controls and lines is None,
            adjacent=(size if scheme == "shift" else lines) is not None,
        )


class _Item(NamedTuple):
    """A gate with its masks, which are Python integers and so of any width."""

    gate: Gate
    flips: int
    reads: int
    ones: int
    zeros: int
    price: int


class _Answer(NamedTuple):
    """A replacement, if there is one, and its price before any shared controls are put back."""

    least_price: int
    network: Network | None


class _Grown(NamedTuple):
    """A window's positions, and those of the gates among them that step out to its left."""

    inside: list[int]
    before: list[int]


class WindowSearch:
    """Applies one optimizer to networks of one width, remembering what it returned."""

    def __init__(
        self, optimizer: WindowOptimizer, cost: CostModel, budget: Budget, num_lines: int
    ) -> None:
        self._optimizer, self._cost, self._budget = optimizer, cost, budget
        self._num_lines = num_lines
        self._covered = 0  # where the latest window of adjacent gates ended
        self._last_kind = VDG if optimizer.takes_roots else SWAP
        self._by_gates: dict[Hashable, _Answer] = {}
        self._by_function: dict[Hashable, _Answer] = {}
        self._item = lru_cache(maxsize=None)(self._new_item)

    def sweep(self, network: Network, scheme: str) -> Network:
        """Try each window of ``network`` once. Returns the same object if none got cheaper."""
        items = [self._item(gate) for gate in network]
        widest = min(self._optimizer.max_lines, self._num_lines)
        plans = [(widest, self._optimizer.sizes)]
        if scheme == "line":
            plans = [(lines, ()) for lines in range(min(2, widest), widest + 1)]
        shift = changes = 0
        with Progress("Optimising windows", len(items) * len(plans)) as progress:
            for lines, sizes in plans:
                start = self._covered = 0
                while start < len(items) and not self._budget.exhausted:
                    step, phase_shift = self._improve(items, start, lines, sizes)
                    start, shift, changes = start + step, shift + phase_shift, changes + (not step)
                    progress.advance(step)
        if not changes:
            return network
        gates = (item.gate for item in items)
        return Network.from_gates(network.num_lines, gates, network.phase + shift)

    def _new_item(self, gate: Gate) -> _Item:
        pairs = list(zip(gate.wires, gate.roles, strict=True))
        return _Item(
            gate,
            sum(1 << wire for wire, role in pairs if role > DIAGONAL),
            sum(1 << wire for wire, role in pairs if role != X_TYPE),
            sum(1 << line for line in gate.positive),
            sum(1 << line for line in gate.negative),
            self._cost.of_gate(gate, self._num_lines),
        )

    def _improve(
        self, items: list[_Item], start: int, lines: int, sizes: tuple[int, ...]
    ) -> tuple[int, int]:
        """Try the windows at ``start``; no ``sizes`` means a line window.

        Returns how far to move on, which is 0 after a change, and the change's global phase.
        """
        longest = max(sizes, default=self._optimizer.longest)
        inside, before = self._grow(items, start, lines, longest)
        if self._optimizer.adjacent:
            if start + len(inside) <= self._covered:
                return 1, 0
            self._covered = start + len(inside)
        counts = {min(size, len(inside)) for size in sizes or [longest]}
        for count in sorted(counts.difference((0, 1)), reverse=True):
            window = [items[position] for position in inside[:count]]
            gates = self._replacement(window)
            if gates is None:
                continue
            new = [self._item(gate) for gate in gates if gate.wires]
            if _rank(new) < _rank(window):
                stop = inside[count - 1] + 1
                left = [position for position in before if position < stop]
                right = sorted(set(range(start, stop)).difference(inside, left))
                items[start:stop] = [*(items[p] for p in left), *new, *(items[p] for p in right)]
                self._covered = 0
                return 0, sum(gate.angle for gate in gates if not gate.wires)
        stride = len(inside) if self._optimizer.adjacent else len(inside) // 3
        return (1 if sizes else max(stride, 1)), 0

    def _grow(self, items: list[_Item], start: int, max_lines: int, max_gates: int) -> _Grown:
        grown, adjacent = _Grown([], []), self._optimizer.adjacent
        flips = reads = later_flips = later_reads = passed = 0
        ones = zeros = -self._optimizer.strips_controls
        for position in range(start, len(items)):
            item = items[position]
            is_free = not (item.flips & later_reads or item.reads & later_flips)
            touched = item.flips | item.reads
            lines = (flips | reads | touched) & ~(ones & item.ones | zeros & item.zeros)
            if (
                is_free
                and item.gate.kind <= self._last_kind
                and lines.bit_count() <= max_lines
                and (position == start or adjacent or touched & (flips | reads))
            ):
                grown.inside.append(position)
                flips, reads = flips | item.flips, reads | item.reads
                ones, zeros = ones & item.ones, zeros & item.zeros
                if len(grown.inside) == max_gates:
                    break
                continue
            if is_free and not (item.flips & reads or item.reads & flips):
                grown.before.append(position)
            else:
                later_flips, later_reads = later_flips | item.flips, later_reads | item.reads
            passed += 1
            if position == start or adjacent or passed > _MAX_PASSED:
                break
        return grown

    def _replacement(self, window: Sequence[_Item]) -> list[Gate] | None:
        touched, ones = 0, -self._optimizer.strips_controls
        zeros = ones
        for item in window:
            touched |= item.flips | item.reads
            ones, zeros = ones & item.ones, zeros & item.zeros
        lines = list(set_bits(touched & ~(ones | zeros)))
        narrow = {line: index for index, line in enumerate(lines)}
        gates = tuple(_moved(item.gate, narrow) for item in window)
        key = gates, (ones | zeros).bit_count()
        if key not in self._by_gates:
            self._by_gates[key] = self._rewritten(Network.from_gates(len(lines), gates), key[1])
        least_price, result = self._by_gates[key]
        if result is None or least_price > _rank(window)[0]:
            return None
        wide = dict(enumerate(lines))
        body = [_moved(gate, wide) for gate in result] + [phase(result.phase)] * bool(result.phase)
        return controlled(body, [*set_bits(ones)], [*set_bits(zeros)]) if ones | zeros else body

    def _rewritten(self, window: Network, shared: int) -> _Answer:
        is_classical = window.is_classical
        has_function = is_classical or window.num_lines <= MAX_NCV_LINES
        if not (self._optimizer.by_function and has_function):
            return self._priced(self._optimizer.rewrite(window, shared))
        function = truth_table(window) if is_classical else ncv_unitary(window)
        key = hashlib.sha256(function.tobytes()).digest(), shared
        if key not in self._by_function:
            self._by_function[key] = self._priced(self._optimizer.rewrite(window, shared))
        # The cheapest window seen with this function serves as well as the optimizer's answer.
        known, own = self._by_function[key], self._priced(window)
        if known.network is None or own.least_price < known.least_price:
            self._by_function[key] = own
        return known

    def _priced(self, network: Network | None) -> _Answer:
        if network is None:
            return _Answer(0, None)
        return _Answer(self._cost.of(replace(network, num_lines=self._num_lines)), network)


def _rank(items: Sequence[_Item]) -> tuple[int, int]:
    return sum(item.price for item in items), len(items)


def _moved(gate: Gate, lines: dict[int, int]) -> Gate:
    """Return ``gate`` on other lines, without the controls that ``lines`` leaves out."""
    return Gate(
        gate.kind,
        tuple([lines[line] for line in gate.targets]),
        tuple([lines[line] for line in gate.positive if line in lines]),
        tuple([lines[line] for line in gate.negative if line in lines]),
        gate.angle,
        gate.opaque,
    )
