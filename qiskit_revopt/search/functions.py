"""Replaces each function in a network, recognised or found, by its cheapest candidate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from ..core.functions import Function, function_of
from ..core.gates import BLOCKING, DIAGONAL, OPAQUE, Gate, Opaque, phase
from ..core.network import Network
from ..core.options import Options
from ..core.workspace import CleanLines
from ..rewriting.cancellation import cancel_gates
from ..rewriting.find_additions import find_additions
from ..rewriting.find_lookups import find_lookups
from ..rewriting.runs import Found, runs
from .builders.registry import Ranked, Site, placed

# Says that a borrowed line is zero again.
_RETURNED = Opaque("returned", (BLOCKING,), matrix=lambda: np.eye(2), resets=True)
# A block's own gates stay unless this share of their cost is reached: later passes can still
# improve them, which they seldom can once the block is lowered.
_MARGIN = Fraction(9, 10)
# A block whose gates, priced one by one, cost this many times a candidate is not even lowered.
_HOPELESS = 16
_MAX_ALTERNATIVES = 6


@dataclass
class _Choice:
    """A function at one place in the network, and the candidates that are still in the race."""

    function: Function
    lines: Sequence[int]
    clean: Sequence[int]
    candidates: Sequence[Ranked]
    # The function that last changed the same lines, if nothing has touched them since.
    previous: "_Choice | None" = None
    # For each candidate: the least cost of the chain up to here, and the previous candidate.
    totals: list[tuple[int, int]] = field(default_factory=list)
    chosen: int | None = None

    @property
    def written(self) -> list[int]:
        """The positions among ``lines`` that the function changes."""
        return [at for at, role in enumerate(self.function.roles) if role != DIAGONAL]


def build_functions(network: Network, options: Options, *, mark_returns: bool = False) -> Network:
    """Return an equivalent network with no function left among its opaque gates.

    Look-ups and additions of constants among the network's own gates are rebuilt too, where
    that pays.

    Args:
        mark_returns: Put an opaque mark on each clean line that was borrowed, so that later
            steps know it to be clean again. ``without_marks`` removes them.
    """
    may_find = options.effort > 0 and np.count_nonzero(network.sizes > 2) > 2
    may_find = may_find and network.sizes.max() > 3
    if not may_find and not any(isinstance(o.source, Function) for o in network.opaques):
        return network
    planner = _Planner(network.num_lines, options)
    for is_run, gates in runs(network.gates) if may_find else [(False, list(network.gates))]:
        position = 0
        for found in _find(gates, options) if is_run else ():
            planner.add(gates[position : found.start])
            planner.add_found(found, gates[found.start : found.stop])
            position = found.stop
        planner.add(gates[position:])
    if not any(isinstance(step, _Choice) for step in planner.steps):
        return network
    built = network.with_gates(planner.gates(mark_returns))
    return cancel_gates(built, negative_controls=False) if planner.shares_gates else built


def without_marks(network: Network) -> Network:
    """Return ``network`` without the marks of ``build_functions``."""
    if _RETURNED not in network.opaques:
        return network
    is_mark = (network.kinds == OPAQUE) & (network.args == network.opaques.index(_RETURNED))
    return network.take(np.flatnonzero(~is_mark)).with_phase(network.phase)


def _find(run: list[Gate], options: Options) -> Iterator[Found]:
    """Yield the additions of a run and the look-ups between them, in order."""
    if options.out_of_time or sum(len(gate.wires) > 2 for gate in run) < 2:
        return
    position = 0
    for addition in [*find_additions(run), None]:
        for found in find_lookups(run[position : addition.start if addition else None]):
            yield found._replace(start=position + found.start, stop=position + found.stop)
        if addition:
            yield addition
            position = addition.stop


class _Planner:
    """Collects gates and functions, and then picks the candidates.

    Successive functions on one register are picked together, since the end of one candidate
    may cancel the start of the next, as two Fourier transforms do.
    """

    def __init__(self, num_lines: int, options: Options) -> None:
        self.steps: list[Gate | _Choice] = []
        self.shares_gates = False
        self._site = Site(num_lines, 0, 0, options)
        self._clean = CleanLines(options.clean_lines)
        self._last_writer: dict[int, _Choice] = {}
        self._savings: dict[tuple[int, int], int] = {}
        self._plain_prices: dict[tuple[tuple[Gate, ...], int], Ranked] = {}

    def add(self, gates: Sequence[Gate]) -> None:
        for gate in gates:
            if (function := function_of(gate)) is not None:
                self._add_choice(gate, function)
                continue
            self.steps.append(gate)
            self._clean.step(gate)
            for wire in gate.wires if self._last_writer else ():
                self._last_writer.pop(wire, None)

    def add_found(self, found: Found, plain: list[Gate]) -> None:
        """Add the function if it clearly beats the gates that it was found in, or else those."""
        function, options = function_of(found.function), self._site.options
        if function is not None and not options.out_of_time:
            clean = self._clean.lines.difference(*(gate.wires for gate in plain))
            best = self._candidates(function, len(clean))[0]
            estimate = sum(options.cost.of_gate(gate, self._site.num_lines) for gate in plain)
            flips = sum(
                options.cost.of_gate(g, self._site.num_lines) for g in found.before + found.after
            )
            price = best.price + flips
            if price < estimate and (
                (price * _HOPELESS < estimate and not best.approximate)
                or (best.approximate, price / _MARGIN) < self._plain_price(plain, len(clean))[:2]
            ):
                plain = [*found.before, found.function, *found.after]
        self.add(plain)

    def gates(self, mark_returns: bool) -> Iterator[Gate]:
        for step in reversed(self.steps):
            if isinstance(step, _Choice):
                if step.chosen is None:
                    step.chosen = min(range(len(step.totals)), key=step.totals.__getitem__)
                if step.previous is not None:
                    step.previous.chosen = step.totals[step.chosen][1]
        for step in self.steps:
            if isinstance(step, _Choice):
                yield from self._placed(step, mark_returns)
            else:
                yield step

    def _candidates(self, function: Function, num_clean: int) -> list[Ranked]:
        num_dirty = self._site.num_lines - function.num_lines - num_clean
        ranking = self._site.ranked(function, num_clean, num_dirty)[:_MAX_ALTERNATIVES]
        return [ranked for ranked in ranking if ranked.approximate == ranking[0].approximate]

    def _plain_price(self, gates: list[Gate], num_clean: int) -> Ranked:
        key = tuple(gates), num_clean
        if key not in self._plain_prices:
            network, lines = Network.from_gates(self._site.num_lines, gates).compacted()
            spare = min(self._site.num_lines - len(lines), len(lines))
            clean = frozenset(range(len(lines), len(lines) + min(num_clean, spare)))
            options = replace(self._site.options, clean_lines=clean)
            site = Site(len(lines), len(clean), spare - len(clean), options)
            self._plain_prices[key] = site.priced(network.widened(spare))
        return self._plain_prices[key]

    def _add_choice(self, gate: Gate, function: Function) -> None:
        clean = self._clean.beside(gate)
        choice = _Choice(function, gate.targets, clean, self._candidates(function, len(clean)))
        register = [gate.targets[at] for at in choice.written]
        previous = self._last_writer.get(register[0]) if register else None
        if previous is not None and register == [previous.lines[at] for at in previous.written]:
            if all(self._last_writer.get(line) is previous for line in register):
                choice.previous = previous
        for ranked in choice.candidates:
            choice.totals.append(min(self._arrivals(choice, ranked)))
        for line in gate.targets:
            self._last_writer.pop(line, None)
        self._last_writer.update(dict.fromkeys(register, choice))
        self._clean.step(gate)
        self.steps.append(choice)

    def _arrivals(self, choice: _Choice, ranked: Ranked) -> Iterator[tuple[int, int]]:
        """Yield the chain's cost with this candidate, after each of the previous function's."""
        if (previous := choice.previous) is None:
            yield ranked.price, 0
            return
        for index, earlier in enumerate(previous.candidates):
            key = id(earlier), id(ranked)
            if key not in self._savings:
                tail = _opening(earlier.network.inverse(), previous.written).inverse()
                joint = tail + _opening(ranked.network, choice.written)
                cost = self._site.options.cost
                self._savings[key] = cost.of(joint) - cost.of(cancel_gates(joint))
                self.shares_gates |= self._savings[key] > 0
            yield previous.totals[index][0] + ranked.price - self._savings[key], index

    def _placed(self, choice: _Choice, mark_returns: bool) -> list[Gate]:
        width = self._site.num_lines
        busy = {*choice.lines, *choice.clean}
        dirty = [line for line in range(width) if line not in busy]
        local = choice.candidates[choice.chosen or 0].network
        network = placed(local, choice.function, choice.lines, choice.clean, dirty, width)
        borrowed = set(choice.clean).intersection(network.used_lines()) if mark_returns else ()
        marks = [Gate(OPAQUE, (line,), opaque=_RETURNED) for line in sorted(borrowed)]
        return [*network.gates, phase(network.phase), *marks]


def _opening(network: Network, register: Sequence[int]) -> Network:
    """Return the first gates, as long as they are narrow and stay within ``register``, on it."""
    position = np.full(network.num_lines, -1)
    position[register] = np.arange(len(register))
    strays = np.searchsorted(network.starts, np.flatnonzero(position[network.wires] < 0), "right")
    count = min([len(network), *(strays[:1] - 1), *np.flatnonzero(network.sizes > 2)[:1]])
    return network.take(np.arange(count)).relabelled(position, len(register))
