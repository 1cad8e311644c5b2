"""Builds a repeated block once: a unit of a few periods is searched, and its result is tiled.

Nothing cancels across the seam between two units. So quick searches choose where in the period to
cut, and double the unit for as long as its seams cost more than a little.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from math import lcm

import numpy as np

from ..analysis.components import at_an_end
from ..analysis.facts import Facts
from ..analysis.repeats import FEWEST_PERIODS, Repeat, find_repeats
from ..core.costs import CostModel
from ..core.errors import InputError
from ..core.functions.base import functions_in
from ..core.gates import SWAP, Gate
from ..core.network import Array, Network
from ..core.peres import with_peres_gates
from ..core.runtime.trail import Joined, noted, step
from ..rewriting.cancellation import cancel_gates
from ..rewriting.garbage import drop_dead_gates
from ..rewriting.kickback import with_phases_kicked_back
from ..rewriting.normalise.swaps import split_off_swaps
from ..verification.simulation import truth_table
from .components import joined
from .context import Context
from .diagonals import as_diagonals
from .effort import INSTANT
from .portfolio import Candidate, Step

Search = Callable[[Network, Context], Candidate[Network]]

REPEATS = "repeats"

# A repeat is tiled if it has this many gates, and room for this many units.
_FEWEST_GATES, _FEWEST_UNITS = 400, 3
# A unit starts at this many periods, or at more or fewer to have between this many gates.
_PERIODS, _UNIT_GATES = 4, (32, 1000)
# A unit doubles if that saves more than one part in this many.
_SEAM_SHARE = 100
# The cuts that are priced after plain cancellation, and the best of those that are searched.
_PRICED_CUTS, _CUTS = 32, 6
# On this many lines, the order of a permutation is read from its table.
_MAX_ORDER_LINES = 16
# What only the last block may use, since it leaves the state changed.
_AT_THE_END = frozenset(["garbage", "output_permutation", "dirty_helpers"])


@dataclass(frozen=True)
class _Known:
    """What holds ahead of a block, as in the ``Options`` of ``context``."""

    context: Context = field(compare=False)
    clean: frozenset[int]
    work: frozenset[int]
    constants: frozenset[tuple[int, int]]

    def site(self, *, is_last: bool = False) -> Context:
        options = self.context.options
        return self.context.using(
            clean_lines=self.clean,
            work_lines=self.work,
            constant_lines=tuple(sorted(self.constants)),
            garbage_lines=options.garbage_lines if is_last else frozenset(),
            allow=options.allow & _AT_THE_END if is_last else frozenset(),
        )

    def plain(self, block: Network) -> Network:
        """Return ``block`` without the work that it provably undoes, even in another basis."""
        site = self.site()
        return as_diagonals(block, site).result if site.gate_set.is_lowered else block

    def after(self, block: Network) -> "_Known":
        block = self.plain(block) if self.work or self.constants else block

        def constants(known: Collection[tuple[int, int]]) -> frozenset[tuple[int, int]]:
            held = Facts(block.num_wires, (), known).after(block).held if known else []
            return frozenset((line, value) for line, value in enumerate(held) if value in (0, 1))

        clean = frozenset(Facts(block.num_wires, self.clean).after(block).clean)
        zeros = constants([(line, 0) for line in self.work])
        work = frozenset(line for line, value in zeros if not value)
        return _Known(self.context, clean | work, work, constants(self.constants))

    def kept_by(self, block: Network) -> "_Known":
        """Return the most of this that holds ahead of every repetition of ``block``."""
        after = self.after(block)
        both = self.clean & after.clean, self.work & after.work, self.constants & after.constants
        kept = _Known(self.context, *both)
        return self if kept == self else kept.kept_by(block)


@step(REPEATS)
def by_repeats(network: Network, context: Context, search: Search) -> Candidate[Network]:
    """Return what ``search`` makes of a network, in a time that long repeats hardly add to."""
    if context.runs(REPEATS) and not context.options.keeps_components:
        # A block may have no exact circuit alone, where the whole has one.
        with suppress(InputError):
            if found := _Tiling(network, context, search).tiled():
                return found
    return search(network, context)


class _Tiling:
    def __init__(self, network: Network, context: Context, search: Search) -> None:
        self._source, self._context, self._search = network, context, search
        options, swaps = context.options, list[Gate]()
        self._repeats = find_repeats(network, _FEWEST_GATES)
        if self._repeats:  # these rewrites reach across all periods
            if options.garbage_lines:
                network = drop_dead_gates(network, options.garbage_lines)
            known = dict.fromkeys(options.work_lines, 0) | dict(options.constant_lines)
            knows_any = known or any(opaque.resets for opaque in network.opaques)
            if knows_any and context.gate_set.is_lowered and context.runs("phase kickback"):
                network = with_phases_kicked_back(network, tuple(sorted(known.items())))
            if context.has_free_swaps:
                network, swaps = split_off_swaps(network)
        if network is not self._source:
            self._repeats = find_repeats(network, _FEWEST_GATES)
        self._network, self._swaps = network, swaps

    def tiled(self) -> Candidate[Network] | None:
        """Return ``None`` if the network is better searched as a whole."""
        network, context, options = self._network, self._context, self._context.options
        if not (repeats := self._repeats):
            return None
        # The positions that are not built yet, and what is known ahead of them.
        left = np.arange(len(network))
        last = self._final_measurements(repeats)
        left = np.delete(left, last)
        known = _Known(
            context, options.clean_lines, options.work_lines, frozenset(options.constant_lines)
        )
        blocks: list[tuple[Candidate[Network], int]] = []
        for repeat in repeats:
            if (order := self._order(repeat)) <= repeat.periods:
                stop = repeat.start + repeat.periods // order * order * repeat.period
                left = left[(left < repeat.start) | (left >= stop)]
                repeat = repeat._replace(start=stop)
            if not self._may_tile(repeat):
                continue
            start, ahead = self._cut(repeat, left, known)
            if size := self._unit_size(repeat._replace(start=start), ahead):
                unit, count = self._block(np.arange(size) + start), (repeat.stop - start) // size
                head = self._block(left[left < start])
                # A period may hold repeats of its own.
                is_nested = size < FEWEST_PERIODS * repeat.period
                blocks.append((self._search(head, known.site()), 1))
                search = partial(by_repeats, search=self._search) if is_nested else self._search
                blocks.append((search(unit, ahead.site()), count))
                left, known = left[left >= start + count * size], ahead.after(unit)
        if len(left) + len(last) == len(network):
            return None
        tail = self._block(np.append(left, last), self._swaps).with_phase(network.phase)
        blocks.append((self._search(tail, known.site(is_last=True)), 1))
        found = _laid_out(blocks)
        return found if self._is_sound(found.result) else None

    def _block(self, positions: Array, more: Sequence[Gate] = ()) -> Network:
        # Joining drops the opaque gates that the block does not use.
        block = Network.concatenate([self._network.take(positions), Network.from_gates(0, more)])
        return with_peres_gates(block) if self._source.peres_gates else block

    def _final_measurements(self, repeats: list[Repeat]) -> Array:
        """Return the early gates that go last, so that no line is borrowed once it is measured."""
        network = self._network
        is_last = np.zeros(len(network), dtype=bool)
        if (network.wires[: network.starts[repeats[-1].start]] >= network.num_lines).any():
            is_last = at_an_end(network, -1)
        if any(is_last[repeat.start : repeat.stop].any() for repeat in repeats):
            is_last[:] = False  # they are tiled, and those before them must not overtake them
        return np.flatnonzero(is_last)

    def _period(self, start: int, repeat: Repeat) -> Network:
        return self._block(np.arange(start, start + repeat.period))

    def _order(self, repeat: Repeat) -> int:
        """Return a power of the period that is the identity, or else more than its count."""
        block = self._period(repeat.start, repeat).compacted()[0]
        if not block.is_classical or block.num_lines > _MAX_ORDER_LINES:
            return repeat.periods + 1
        step = truth_table(block)
        least = np.arange(len(step))
        for _ in range(block.num_lines):  # pointer doubling names each cycle by its least member
            least, step = np.minimum(least, least[step]), step[step]
        return lcm(*filter(None, set(np.bincount(least).tolist())))

    def _may_tile(self, repeat: Repeat) -> bool:
        """Any power of a linear block or a narrow permutation has a circuit of bounded size."""
        if repeat.periods < max(
            FEWEST_PERIODS, _FEWEST_UNITS * _first_size(repeat) // repeat.period
        ):
            return False
        block = self._period(repeat.start, repeat)
        is_narrow = len(block.used_lines()) <= self._context.effort.table_lines
        return not (block.is_classical and (is_narrow or block.sizes.max() <= 2))

    def _estimate(self, block: Network, known: _Known) -> int:
        site = known.site().at(INSTANT)
        return site.cost(self._search(known.plain(block), site).result)

    def _cut(self, repeat: Repeat, left: Array, known: _Known) -> tuple[int, _Known]:
        """Return where the first unit starts, and what holds ahead of each."""
        first = repeat.start
        period = self._period(first, repeat)
        if any(opaque.resets for opaque in period.opaques):  # the first period knows less
            first += repeat.period
        trials = []
        for offset in _cuts(period, min(_CUTS, repeat.periods // 2), self._context.prices):
            block = self._period(first + offset, repeat)
            ahead = known.after(self._block(left[left < first + offset])).kept_by(block)
            trials.append((self._estimate(block, ahead), first + offset, ahead))
            if self._context.budget.exhausted:
                break
        return min(trials, key=lambda trial: trial[0])[1:]

    def _unit_size(self, repeat: Repeat, known: _Known) -> int:
        """Return the gates in a unit, or 0 if the periods go on merging with each other."""
        size, start = _first_size(repeat), repeat.start

        def estimate(size: int) -> int:
            return self._estimate(self._block(np.arange(size) + start), known)

        cost = estimate(size)
        # Searches with a bound on their work can do far better on less.
        if size > repeat.period and 10 * estimate(repeat.period) * size < 9 * cost * repeat.period:
            return repeat.period
        while 2 * size <= repeat.stop - start:
            if self._context.budget.exhausted:
                return size
            doubled = estimate(2 * size)
            if _SEAM_SHARE * (2 * cost - doubled) <= 2 * cost:
                return size
            size, cost = 2 * size, doubled
        return 0

    def _is_sound(self, result: Network) -> bool:
        """Seams must not cost exactness, or more than the network did as it came."""
        context, source = self._context, self._source
        # Periods overlap in time, which their separate results may not.
        may_lose = source.peres_gates or (context.goal.counts_layers and not functions_in(source))
        if may_lose and context.cost(result) > context.cost(source):
            return False
        return source.sizes.max() < source.num_lines or context.gate_set.is_exact_for(result)


def _first_size(repeat: Repeat) -> int:
    """Return a power of two of periods, so that flips and dyadic phases close within a unit."""
    size = _PERIODS * repeat.period
    while size < _UNIT_GATES[0]:
        size *= 2
    while size > max(_UNIT_GATES[1], repeat.period):
        size //= 2
    return size


def _cuts(period: Network, count: int, prices: CostModel) -> list[int]:
    """Return offsets to try: where logic starts or ends, and least would cancel across."""
    gates = np.arange(len(period))
    is_logic = (period.sizes > 1) | (period.kinds <= SWAP)
    edges = np.union1d([0], np.flatnonzero(is_logic != np.roll(is_logic, 1)))
    edges = _spread(edges if len(edges) > 1 else gates, _PRICED_CUTS)
    left = np.array([prices.of(cancel_gates(period.take(np.roll(gates, -at)))) for at in edges])
    least = _spread(edges[left == left.min()], max(count - 1, 1))
    # Work lines are most likely at zero where the loop itself begins.
    ranked = [0, *least.tolist(), *edges[left.argsort(kind="stable")].tolist()]
    return list(dict.fromkeys(ranked))[:count]


def _spread(values: Array, count: int) -> Array:
    return values[np.unique(np.arange(count) * len(values) // count)]


def _laid_out(blocks: list[tuple[Candidate[Network], int]]) -> Candidate[Network]:
    """Return the results one after another, each as many times as its count."""
    positions, peres_gates, steps = [], list[int](), list[Step]()
    offset = length = phase = 0
    for found, count in blocks:
        size = len(found.result)
        positions.append(np.tile(np.arange(size) + offset, count))
        marks = found.result.peres_gates
        peres_gates += (length + turn * size + mark for turn in range(count) for mark in marks)
        steps += found.steps * count
        offset, length = offset + size, length + count * size
        phase += count * found.result.phase
    whole = joined([found.result for found, _ in blocks]).take(np.concatenate(positions))
    whole = replace(whole.with_phase(phase), peres_gates=tuple(peres_gates))
    noted(Joined, whole, [found.result for found, _ in blocks], [count for _, count in blocks])
    return Candidate(whole, (*steps, Step(REPEATS)))
