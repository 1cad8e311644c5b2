"""Beam search for short cascades on up to 6 lines, where a truth table is one word.

Gates are taken off either end of the function. States are grouped by what their gates cost, and
each group keeps those that look nearest to the identity, judged by the Reed-Muller spectra of the
function and of its inverse (the measure follows Gupta, Agrawal and Jha, IEEE TCAD 25(11), 2006).
The search finds the short circuits of structured functions; on others it may find nothing.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...core.gf2.bits import lowest_bit, mix, popcount
from ...core.network import Array
from ...core.runtime.kernel import kernel
from ...core.truth_table import inverse_permutation
from ..exact.three_lines import gate_tables, toffoli_library
from .cascade import Cascade, SingleTarget, Swap, all_states, line_tables
from .row_repair import INPUT, OUTPUT

MAX_BEAM_LINES = 6

# The truth table of each line. Narrower functions are repeated to fill the word.
_LINES = np.array(line_tables(MAX_BEAM_LINES), dtype=np.uint64).view(np.int64)
_WIDE = np.array(
    [sum(1 << m for m in range(64) if m.bit_count() >= degree) for degree in range(4)],
    dtype=np.uint64,
).view(np.int64)
# Columns of a move. A swap has its second line as ``_PARTNER``; other moves have -1.
_END, _TARGET, _POSITIVE, _NEGATIVE, _PRICE, _PARTNER, _FUNCTION = range(7)
# Columns of a node, and of a waiting child.
_PARENT, _MOVE, _SCORE, _KEY = range(4)
# Slots of ``found``; the solved nodes follow.
_NODES, _BOUND, _SOLVED = range(3)
_MAX_FREE_MOVES = 12


class Library(NamedTuple):
    """The gates that a search may use.

    Attributes:
        prices: By the number of controls; wider gates are left out. Only NOT may be free.
        negative_controls: Up to how many controls a gate may have negative ones.
        multiplexed: After a gate, others on its target that use only its controls are free.
    """

    prices: tuple[int, ...]
    negative_controls: int
    multiplexed: bool = False
    free_swaps: bool = False


class _Beam(NamedTuple):
    """The state of a search.

    Attributes:
        words: For each node, the truth tables of its function and of the inverse.
        waiting: For each price, the best children so far.
        seen: A hash table of the states that were expanded.
    """

    nodes: Array
    words: Array
    waiting: Array
    seen: Array
    found: Array


def beam_cascades(
    values: Array,
    library: Library,
    *,
    breadth: int,
    bound: int,
    weights: Sequence[int],
    count: int = 1,
) -> list[Cascade]:
    """Return up to ``count`` cascades for a permutation, cheapest first, priced below ``bound``.

    Args:
        breadth: How many states of each price go on.
        weights: What the measure charges for a monomial: of any degree, of degree at least 1, 2
            and 3, and for each divisor of one.
    """
    width = len(values).bit_length() - 1
    moves = _moves(width, library)
    capacity = 1 + bound * breadth * (1 + _MAX_FREE_MOVES)
    nodes = np.empty((capacity, 2), dtype=np.int64)
    words = np.empty((capacity, 2 * width), dtype=np.int64)
    both = np.tile([values, inverse_permutation(values)], 64 >> width)
    bits = (both[:, None] >> np.arange(width)[:, None] & 1).reshape(2 * width, 64)
    words[0] = np.bitwise_or.reduce(bits << np.arange(64), axis=1)
    waiting = np.full((bound, breadth, 4), 1 << 60, dtype=np.int64)
    waiting[:1, 0] = 0, -1, 0, 0
    seen = np.zeros(4 << (bound * breadth).bit_length(), dtype=np.int64)
    found = np.zeros(count + 3, dtype=np.int64)
    found[_NODES], found[_BOUND] = 1, bound
    beam = _Beam(nodes, words, waiting, seen, found)
    measure = np.array(weights, dtype=np.int64)
    price, stride = 0, max(1024 // breadth, 1)
    while price < found[_BOUND]:
        _expand(beam, price, price + stride, moves, library.multiplexed, measure)
        price += stride
    return [_cascade(node, nodes, moves, width) for node in found[3 : 3 + found[_SOLVED]].tolist()]


@lru_cache(maxsize=64)
def _moves(width: int, library: Library) -> Array:
    gates = toffoli_library(width, True)
    flips = gate_tables(gates, MAX_BEAM_LINES) != np.arange(64)
    functions = np.bitwise_or.reduce(flips.astype(np.int64) << np.arange(64), axis=1).tolist()
    rows = []
    for (target, positive, negative), function in zip(gates.tolist(), functions, strict=True):
        size = (positive | negative).bit_count()
        useful = size <= library.negative_controls and (size > 1 or library.prices[0] > 0)
        if size < len(library.prices) and (useful or not negative):
            price = library.prices[size]
            rows += [(end, target, positive, negative, price, -1, function) for end in (0, 1)]
    if library.free_swaps:
        rows += [(OUTPUT, high, 0, 0, 0, low, 0) for high in range(width) for low in range(high)]
    return np.array(rows, dtype=np.int64)


def _cascade(node: int, nodes: Array, moves: Array, width: int) -> Cascade:
    ends: tuple[list[SingleTarget | Swap], ...] = ([], [])
    while node:
        node, move = nodes[node].tolist()
        end, target, _, _, _, partner, function = moves[move].tolist()
        gate = SingleTarget(target, function & all_states(width))
        ends[end].append(gate if partner < 0 else Swap(target, partner))
    return Cascade.from_steps(width, ends[INPUT][::-1] + ends[OUTPUT])


@kernel
def _apply(words: Array, node: int, child: int, moves: Array, move: int) -> None:
    """Write to row ``child`` the tables of the function and its inverse, after ``move``."""
    width = words.shape[1] // 2
    near = moves[move, _END] * width
    far = width - near
    target, partner = moves[move, _TARGET], moves[move, _PARTNER]
    for line in range(width):
        words[child, near + line] = words[node, near + line]
    if partner < 0:
        product, rest = -1, moves[move, _POSITIVE] | moves[move, _NEGATIVE]
        while rest:
            line = lowest_bit(rest)
            product &= words[node, near + line] ^ -(moves[move, _NEGATIVE] >> line & 1)
            rest &= rest - 1
        words[child, near + target] ^= product
        shift, mask = 1 << target, moves[move, _FUNCTION] & ~_LINES[target]
    else:
        words[child, near + target] = words[node, near + partner]
        words[child, near + partner] = words[node, near + target]
        shift, mask = (1 << target) - (1 << partner), _LINES[partner] & ~_LINES[target]
    for line in range(far, far + width):
        word = words[node, line]
        moved = (word ^ word >> shift) & mask
        words[child, line] = word ^ moved ^ moved << shift


@kernel
def _distance(words: Array, node: int, first: int, measure: Array) -> int:
    """Return the measure of the function (``first`` is 0) or of its inverse; 0 for the identity."""
    total = 0
    for line in range(words.shape[1] // 2):
        terms = words[node, first + line] ^ _LINES[line]
        for variable in range(6):
            terms ^= terms << (1 << variable) & _LINES[variable]
        divisors = terms
        for variable in range(6):
            divisors |= divisors >> (1 << variable) & ~_LINES[variable]
        total += measure[4] * popcount(divisors & -2)
        for degree in range(4):
            total += measure[degree] * popcount(terms & _WIDE[degree])
    return total


@kernel
def _expand(
    beam: _Beam, start: int, stop: int, moves: Array, multiplexed: bool, measure: Array
) -> None:
    """Turn the children that wait at these prices into nodes, and file their own children."""
    nodes, words, waiting, seen, found = beam
    width, breadth = words.shape[1] // 2, waiting.shape[1]
    for price in range(start, stop):
        for slot in range(breadth):
            if price >= found[_BOUND] or waiting[price, slot, _SCORE] == 1 << 60:
                break
            node, paid = waiting[price, slot, _PARENT], waiting[price, slot, _MOVE]
            covered = moves[paid, _POSITIVE] | moves[paid, _NEGATIVE]
            chosen = paid
            score = _distance(words, 0, 0, measure) + _distance(words, 0, width, measure)
            if paid >= 0:
                score = waiting[price, slot, _SCORE]
            for _ in range(_MAX_FREE_MOVES):  # take the paid move, then free ones while they help
                if chosen >= 0:
                    _apply(words, node, found[_NODES], moves, chosen)
                    nodes[found[_NODES], _PARENT], nodes[found[_NODES], _MOVE] = node, chosen
                    node = found[_NODES]
                    found[_NODES] += 1
                chosen, trial, reached = -1, found[_NODES], score
                for move in range(len(moves)):
                    if moves[move, _PRICE] == 0 or (
                        multiplexed
                        and paid >= 0
                        and moves[move, _TARGET] == moves[paid, _TARGET]
                        and moves[move, _END] == moves[paid, _END]
                        and moves[move, _POSITIVE] & ~covered | moves[move, _NEGATIVE] == 0
                    ):
                        _apply(words, node, trial, moves, move)
                        after = _distance(words, trial, 0, measure)
                        after += _distance(words, trial, width, measure)
                        if after < score:
                            chosen, score = move, after
                if chosen < 0:
                    break
            if reached == 0:
                found[3 + found[_SOLVED]] = node
                found[_SOLVED] += 1
                full = 3 + found[_SOLVED] == len(found)
                found[_BOUND] = 0 if full else min(found[_BOUND], price + 3 + price // 8)
                continue
            key = _key(words, node)
            place = key & (len(seen) - 1)
            if seen[place] == key:
                continue
            seen[place] = key
            for move in range(len(moves)):
                total = price + moves[move, _PRICE]
                if total == price or total >= found[_BOUND]:
                    continue
                _apply(words, node, trial, moves, move)
                worst = waiting[total, breadth - 1, _SCORE]
                after = _distance(words, trial, 0, measure)
                if after < worst:
                    after += _distance(words, trial, width, measure)
                    if after < worst:
                        _file(waiting[total], seen, node, move, after, _key(words, trial))


@kernel
def _key(words: Array, node: int) -> int:
    key = 0
    for line in range(words.shape[1] // 2):
        key = mix(key + words[node, line] + 1)
    return key


@kernel
def _file(queue: Array, seen: Array, parent: int, move: int, score: int, key: int) -> None:
    """Insert a child by its score, unless the same state is known. Solutions are all kept."""
    if seen[key & (len(seen) - 1)] == key:
        return
    place = 0
    while queue[place, _SCORE] <= score:
        if queue[place, _KEY] == key and score:
            return
        place += 1
    for slot in range(len(queue) - 1, place, -1):
        for column in range(4):
            queue[slot, column] = queue[slot - 1, column]
    queue[place, _PARENT], queue[place, _MOVE] = parent, move
    queue[place, _SCORE], queue[place, _KEY] = score, key
