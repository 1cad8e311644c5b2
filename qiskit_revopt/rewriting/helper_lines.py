"""Factor shared controls onto a clean line.

Miller, Wille and Drechsler, "Reducing reversible circuit cost by adding lines" (ISMVL 2010),
Algorithm 1: compute the product of some controls on the helper, let the following gates read
the helper in their place, and undo it. The paper takes the best run, then the best of what
is left, and so does ``greedy``. Otherwise every candidate run is priced, and dynamic
programming picks the best set of runs that do not overlap. Factors may hold negative controls
and earlier helpers.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from ..core.costs import CostModel
from ..core.gates import NEGATIVE, POSITIVE, SWAP, Gate, toffoli
from ..core.gf2.bits import popcount, set_bits
from ..core.masks import CARRIED, FLIPS, MAX_LINES, ONES, READS, ZEROS, MaskBlock, mask_blocks
from ..core.network import Array, Network
from ..core.runtime.kernel import kernel

_BLOCK_GATES = 4096
_LONGEST_RUN = 192
# A gate's factors come from what it shares with this many later gates.
_PARTNERS = 12
_MAX_FACTORS = 256
_MAX_GREEDY_FACTORS = 1024
# How far ahead `gather_shared_controls` looks for a gate to bring forward.
_LOOK_AHEAD = 128

# The first gate of a run, the one after its last, and the mask of its factor.
_Run = tuple[int, int, int]


def factor_onto(
    network: Network,
    helper: int,
    cost: CostModel,
    *,
    backwards: bool = False,
    restore: bool = True,
    greedy: bool = False,
) -> Network:
    """Return ``network`` with factors held on ``helper``, a line at zero that it leaves alone.

    Args:
        backwards: Grow each run from its last gate, not its first.
        restore: Return the helper to zero after the last run too.
        greedy: Choose the runs as the paper does.
    """
    width = network.num_lines
    prices = cost.toffoli_prices(width)
    # A Fredkin gate is priced as the Toffoli on as many lines, or else by its controls.
    second_targets = (network.kinds == SWAP) * (not cost.counts_controls)
    positive = network.count_roles(POSITIVE)
    sizes = np.where(network.kinds <= SWAP, positive + network.count_roles(NEGATIVE), 0)
    shapes = np.stack((sizes + second_targets * (sizes > 0), positive == 0), axis=1)
    step = -1 if backwards else 1
    runs: list[tuple[int, int, Gate]] = []
    for block in mask_blocks(network, _BLOCK_GATES):
        count = len(block)
        open_end = 0 if restore or block.stop < len(network) else step
        rows, shape = block.rows[::step], shapes[block.start : block.stop][::step]
        chosen = (
            _greedy_runs(rows, shape, prices)
            if greedy
            else _best_runs(rows, shape, prices, open_end)
        )
        for start, stop, factor in chosen:
            ones, zeros = (_lines(block, factor & rows[start, c]) for c in (ONES, ZEROS))
            low, high = (count - stop, count - start) if backwards else (start, stop)
            runs.append((block.start + low, block.start + high, toffoli(helper, ones, zeros)))
    if not runs:
        return network

    gates: list[Gate] = []
    done = 0
    for start, stop, load in sorted(runs):
        inside = [_reading(gate, load) for gate in network.gates[start:stop]]
        gates += (*network.gates[done:start], load, *inside, load)
        done = stop
    if not restore:
        gates.pop()
    return network.with_gates((*gates, *network.gates[done:]))


def gather_shared_controls(network: Network) -> Network:
    """Reorder commuting gates so that those with common controls follow one another."""
    parts = []
    for block in mask_blocks(network, _BLOCK_GATES):
        order = np.arange(len(block))
        _gather(block.rows, order, np.zeros((2, MAX_LINES), dtype=np.int64))
        parts.append(order + block.start)
    return network.take(np.concatenate(parts)).with_phase(network.phase) if parts else network


def _best_runs(rows: Array, shapes: Array, prices: Array, open_end: int) -> Iterator[_Run]:
    choices = np.zeros((len(rows) + 1, 3), dtype=np.int64)
    factors = np.zeros(_MAX_FACTORS, dtype=np.int64)
    _choose_runs(rows.copy(), shapes.copy(), prices, open_end, factors, choices)
    stop = len(rows)
    while stop:
        _, start, factor = choices[stop].tolist()
        if factor:
            yield start, stop, factor
        stop = start


def _greedy_runs(rows: Array, shapes: Array, prices: Array) -> Iterator[_Run]:
    """Yield the run that saves most, then the best of what is left, and so on.

    A run saves no more for being cut short, so it is priced again only when it comes up.
    """
    is_taken = np.zeros(len(rows), dtype=bool)
    heap: list[tuple[int, _Run]] = []

    def offer(start: int, end: int) -> None:
        saving, length, factor = _best_factor(rows[start:end], shapes[start:end], prices)
        if saving > 0:
            heapq.heappush(heap, (-saving, (start, start + length, factor)))

    for start in np.flatnonzero(shapes[:, 0] > 1).tolist():
        offer(start, start + _LONGEST_RUN)
    while heap:
        start, stop, _ = run = heapq.heappop(heap)[1]
        if not is_taken[start:stop].any():
            is_taken[start:stop] = True
            yield run
        elif not is_taken[start]:
            offer(start, start + int(is_taken[start:stop].argmax()))


def _best_factor(rows: Array, shapes: Array, prices: Array) -> tuple[int, int, int]:
    """Return the saving, length and factor of the best run from the first gate on.

    The paper tries every subset of that gate's controls. Subsets of one size that serve the same
    gates save the same, so it is enough to try one in each intersection of the gates' controls.
    """
    ones, zeros = rows[0, ONES], rows[0, ZEROS]
    steady = ~np.bitwise_or.accumulate(rows[:, FLIPS])
    common = (ones & rows[:, ONES] | zeros & rows[:, ZEROS]) & steady * (shapes[:, 0] > 0)
    served = np.flatnonzero(np.bitwise_count(common) > 1)
    if not len(served):
        return 0, 0, 0
    found: set[int] = set()
    for mask in dict.fromkeys(common[served].tolist()):
        found |= {mask & other for other in found if len(found) < _MAX_GREEDY_FACTORS} | {mask}
    factors = np.array(sorted(found))
    parts = [factors]
    while len(factors := np.unique(factors & factors - 1)) > 1 or factors[0]:
        parts.append(factors)
    factors = np.unique(np.concatenate(parts))
    factors = factors[np.bitwise_count(factors) > 1, None]
    sizes, (controls, all_negative) = np.bitwise_count(factors).astype(np.int64), shapes[served].T
    fits = common[served] & factors == factors
    gains = prices[controls, all_negative] - prices[np.maximum(controls - sizes + 1, 0), 0]
    savings = np.cumsum(gains * fits, axis=1) - 2 * prices[sizes, 1 * (factors & ones == 0)]
    factor, last = np.unravel_index(savings.argmax(), savings.shape)
    return int(savings[factor, last]), int(served[last]) + 1, int(factors[factor, 0])


def _lines(block: MaskBlock, mask: int) -> list[int]:
    return block.lines[list(set_bits(int(mask)))].tolist()


def _reading(gate: Gate, load: Gate) -> Gate:
    """Return ``gate`` with the helper in place of the factor, if it holds all of the factor."""
    ones, zeros = set(gate.positive), set(gate.negative)
    if gate.kind > SWAP or not (ones.issuperset(load.positive) and zeros.issuperset(load.negative)):
        return gate
    return gate._replace(
        positive=tuple(sorted(ones.difference(load.positive).union(load.targets))),
        negative=tuple(sorted(zeros.difference(load.negative))),
    )


@kernel
def _choose_runs(
    rows: Array, shapes: Array, prices: Array, open_end: int, factors: Array, choices: Array
) -> None:
    """Fill ``choices[stop]``: the best saving before ``stop``, its last run's start and factor.

    With ``open_end`` 1 the last run loads its factor only once, with -1 the first.
    """
    count = len(rows)
    open_saving = open_start = open_stop = open_factor = 0
    for start in range(count):
        saved = choices[start, 0]
        if saved >= choices[start + 1, 0]:
            choices[start + 1, 0], choices[start + 1, 1], choices[start + 1, 2] = saved, start, 0
        ones, zeros = rows[start, ONES], rows[start, ZEROS]
        if shapes[start, 0] < 2 or popcount(ones | zeros) < 2:
            continue
        end = min(start + _LONGEST_RUN, count)
        found, partners, steady, running = 0, 0, ones | zeros, ones | zeros
        for other in range(start, end):
            common = (ones & rows[other, ONES] | zeros & rows[other, ZEROS]) & steady
            steady &= ~rows[other, FLIPS]
            if popcount(common) < 2:
                continue
            running = running & common if popcount(running & common) > 1 else common
            for factor in (common, running):
                # Shrink the factor, always by the control that the next gates use least.
                while popcount(factor) > 1 and found < _MAX_FACTORS:
                    known = False
                    for index in range(found):
                        known |= factors[index] == factor
                    if known:
                        break
                    factors[found] = factor
                    found += 1
                    keen = factor
                    for later in range(start, min(start + 2 * _PARTNERS, end)):
                        lost = rows[later, FLIPS]
                        used = ones & rows[later, ONES] | zeros & rows[later, ZEROS]
                        lost |= ~used if popcount(used & factor) > 1 else 0
                        keen = keen & lost if keen & lost else keen
                    factor ^= keen & -keen
            partners += 1
            if partners > _PARTNERS:
                break
        for index in range(found):
            factor = factors[index]
            size = popcount(factor)
            load = prices[size, int(factor & ones == 0)]
            saving = saved - 2 * load + (load if open_end < 0 and not saved else 0)
            for gate in range(start, end):
                if rows[gate, FLIPS] & factor:
                    break
                common = ones & rows[gate, ONES] | zeros & rows[gate, ZEROS]
                if common & factor == factor and shapes[gate, 0]:
                    saving += prices[shapes[gate, 0], shapes[gate, 1]]
                    saving -= prices[shapes[gate, 0] - size + 1, 0]
                    if saving > choices[gate + 1, 0]:
                        choices[gate + 1, 0], choices[gate + 1, 1] = saving, start
                        choices[gate + 1, 2] = factor
                    if open_end > 0 and saving + load > open_saving:
                        open_saving, open_start, open_stop = saving + load, start, gate + 1
                        open_factor = factor
    if open_saving > choices[count, 0]:
        choices[count, 1], choices[count, 2] = open_stop, 0
        choices[open_stop, 1], choices[open_stop, 2] = open_start, open_factor


@kernel
def _gather(rows: Array, order: Array, interest: Array) -> None:
    """Bring forward, step by step, the free gate whose controls were used most lately."""
    for position in range(len(order)):
        flipped = read = 0
        best, best_score = position, -1
        for ahead in range(position, min(position + _LOOK_AHEAD, len(order))):
            row = order[ahead]
            is_free = not (rows[row, FLIPS] & read or rows[row, READS] & flipped)
            if ahead == position or (is_free and not rows[row, CARRIED]):
                score = 0
                for polarity in range(2):
                    mask = rows[row, ONES + polarity]
                    while mask:
                        score += interest[polarity, popcount((mask & -mask) - 1)]
                        mask &= mask - 1
                if score > best_score:
                    best, best_score = ahead, score
            flipped, read = flipped | rows[row, FLIPS], read | rows[row, READS]
        row = order[best]
        for ahead in range(best, position, -1):
            order[ahead] = order[ahead - 1]
        order[position] = row
        is_wide = popcount(rows[row, READS]) > 1
        for polarity in range(2):
            for line in range(MAX_LINES):
                if rows[row, FLIPS] >> line & 1:
                    interest[polarity, line] = 0
                elif is_wide:
                    used = rows[row, ONES + polarity] >> line & 1
                    interest[polarity, line] = interest[polarity, line] * 3 // 4 + 64 * used
