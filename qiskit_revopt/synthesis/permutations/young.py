"""Any permutation as 2n - 1 single-target gates (De Vos and Van Rentergem, 2008).

For one line, join the inputs that differ only there, and the inputs whose outputs do. That makes
even cycles. Two-colour them, and let a gate at each end write the colour on the line: what remains
leaves the line alone. We search the order of the lines and the colouring. Recolouring a cycle adds
a fixed function to both gates, so Gaussian elimination finds colourings that cancel chosen
monomials: the widest, or all that hold some variable. Optionally, CNOTs at both ends first change
the variables, so that the step joins states that differ in several lines.
"""

from typing import NamedTuple

import numpy as np

from ...core.gf2.bits import lowest_bit, popcount, random_below, random_state, set_bits
from ...core.gf2.spectra import REED_MULLER, WALSH, packed, transform_in_place
from ...core.network import Array
from ...core.runtime.kernel import kernel
from .cascade import Cascade, SingleTarget, Swap, line_tables

MAX_YOUNG_LINES = 16

# A word holds a gate's bit under the base colouring, and which groups of cycles flip that bit.
_GROUPS = 62
_BASE = 1 << _GROUPS
_DRAWS = 6
_ENTRIES_A_CALL = 1 << 21
# Columns of a decomposition, which has one row a step. A spread is the lines that CNOTs from the
# step's line change, outside its gate.
_INPUT_LINE, _OUTPUT_LINE, _INPUT_SPREAD, _OUTPUT_SPREAD, _COST = range(5)


class _Decompositions(NamedTuple):
    """The best so far, and the one being tried: the steps, the table before each, and its gates."""

    steps: Array
    tables: Array
    flips: Array


class _Choices(NamedTuple):
    prices: Array
    free_swaps: bool
    spread: bool


def young_cascade(
    values: Array,
    *,
    trials: int = 1,
    seed: int = 0,
    prices: Array | None = None,
    free_swaps: bool = False,
    spread: bool = False,
) -> Cascade:
    """Return the cheapest of ``trials`` decompositions of a permutation.

    Args:
        prices: A monomial's price by its degree. By default gates are priced as multiplexers.
        free_swaps: The outputs may end on any lines, and SWAP gates then sort them.
        spread: A step may pair states that differ in several lines, for a CNOT each.
    """
    size = len(values)
    width = size.bit_length() - 1
    prices = np.zeros(0, dtype=np.int64) if prices is None else np.array(prices, dtype=np.int64)
    work = np.zeros((8, max(size, 64)), dtype=np.int64)
    steps = np.zeros((2, width, 5), dtype=np.int64)
    tables = np.zeros((2, width + 1, size), dtype=np.int64)
    tables[:, 0] = values
    flips = np.zeros((2, width, size), dtype=np.int64)
    decompositions = _Decompositions(steps, tables, flips)
    choices, state = _Choices(prices, free_swaps, spread), random_state(seed)
    batch = max(_ENTRIES_A_CALL // (size * width * width), 1)
    for start in range(0, trials, batch):
        stop = min(start + batch, trials)
        _search(decompositions, choices, start, stop, state, work)

    states = np.arange(size)
    front: list[SingleTarget | Swap] = []
    back: list[SingleTarget | Swap] = []
    lines = line_tables(width)
    for (line, output, before, after, _), both in zip(steps[0].tolist(), flips[0], strict=True):
        front += [SingleTarget(other, lines[line]) for other in set_bits(before)]
        back += [SingleTarget(other, lines[output]) for other in set_bits(after)]
        front.append(SingleTarget(line, packed(both[_without(states, line)])))
        back.append(SingleTarget(output, packed(both[size // 2 + _without(states, output)])))
        if output != line:
            back.append(Swap(line, output))
    return Cascade.from_steps(width, front + back[::-1])


def _without(states: Array, line: int) -> Array:
    return states >> 1 & -(1 << line) | states & (1 << line) - 1


@kernel
def _pair(state: int, line: int) -> int:
    """Return ``state`` with one line's bit taken out."""
    return state >> 1 & -(1 << line) | state & (1 << line) - 1


@kernel
def _search(
    decompositions: _Decompositions,
    choices: _Choices,
    first_trial: int,
    last_trial: int,
    state: Array,
    work: Array,
) -> None:
    """Keep the best decomposition's first few steps, finish it afresh, and take it if no dearer."""
    steps, tables, flips = decompositions
    prices, free_swaps, spread = choices
    width, size = steps.shape[1], tables.shape[2]
    inverse, tried, turned = work[0], work[1], work[6][:size]
    for trial in range(first_trial, last_trial):
        start = 0 if trial < 2 else max(random_below(state, width) - 1, 0)
        done = saving = 0
        for depth in range(start):
            done |= 1 << steps[0, depth, _INPUT_LINE]
        for x in range(size):
            tables[1, start, x] = tables[0, start, x]
        for depth in range(start, width):
            table, step, chosen = tables[1, depth], steps[1, depth], flips[1, depth]
            left = width - depth
            # The first trial is greedy over all lines; later ones sample a few.
            count = 2 * left if trial == 0 else 1 + random_below(state, 2 * left)
            step[_COST] = 1 << 60
            for option in range(1 if left == 1 else count):
                skip = option % left if trial == 0 else random_below(state, left)
                line = output = _open_line(done, skip)
                if free_swaps and (option >= left if trial == 0 else random_below(state, 3) > 0):
                    output = _closest_output(table, line, done, state)
                before = after = 0
                if spread and left > 1 and trial and random_below(state, 2):
                    before, after = _best_differences(table, line, done, state, work[7])
                    if not after >> output & 1:
                        output = lowest_bit(after) if free_swaps else line
                    before, after = before & ~(1 << line), after & ~(1 << output)
                for x in range(size):
                    source = x ^ (x >> line & 1) * before
                    turned[x] = table[source] ^ (table[source] >> output & 1) * after
                    inverse[turned[x]] = x
                style = 0 if left == 1 else random_below(state, 8)
                _colour(turned, inverse, line, output, style, state, tried, work)
                cost = (popcount(before) + popcount(after)) * (prices[1] if len(prices) else 4)
                cost += _price(tried, 0, size // 2, prices, work)
                cost += _price(tried, size // 2, size // 2, prices, work)
                if cost < step[_COST]:
                    step[_INPUT_LINE], step[_OUTPUT_LINE], step[_COST] = line, output, cost
                    step[_INPUT_SPREAD], step[_OUTPUT_SPREAD] = before, after
                    for x in range(size):
                        chosen[x] = tried[x]
            line, output = step[_INPUT_LINE], step[_OUTPUT_LINE]
            done |= 1 << line
            saving += steps[0, depth, _COST] - step[_COST]
            for x in range(size):
                y = table[x ^ (x >> line & 1) * step[_INPUT_SPREAD]]
                y ^= (y >> output & 1) * step[_OUTPUT_SPREAD]
                y ^= chosen[size // 2 + _pair(y, output)] << output
                y ^= ((y >> line ^ y >> output) & 1) * (1 << line ^ 1 << output)
                tables[1, depth + 1, x ^ chosen[_pair(x, line)] << line] = y
        if trial == 0 or saving >= 0:
            for depth in range(start, width):
                for column in range(5):
                    steps[0, depth, column] = steps[1, depth, column]
                for x in range(size):
                    tables[0, depth + 1, x] = tables[1, depth + 1, x]
                    flips[0, depth, x] = flips[1, depth, x]


@kernel
def _open_line(done: int, skip: int) -> int:
    for _ in range(skip):
        done |= done + 1
    return lowest_bit(~done)


@kernel
def _closest_output(table: Array, line: int, done: int, state: Array) -> int:
    """Return an open output that is well correlated with the input ``line``."""
    best, best_score = line, -1
    for output in range(popcount(len(table) - 1)):
        if not done >> output & 1:
            differences = 0
            for x in range(len(table)):
                differences += (x >> line ^ table[x] >> output) & 1
            score = abs(2 * differences - len(table)) + random_below(state, len(table) // 2)
            if score > best_score:
                best, best_score = output, score
    return best


@kernel
def _best_differences(
    table: Array, line: int, done: int, state: Array, counts: Array
) -> tuple[int, int]:
    """Return differences of inputs and of outputs that often go together, so make many cycles."""
    best_before, best_after, best_score = 0, 0, -1 << 30
    open_lines = (len(table) - 1) & ~done
    for draw in range(_DRAWS):
        before = open_lines if draw == 0 else random_below(state, len(table)) & open_lines
        before = (before & random_below(state, len(table)) if draw & 1 else before) | 1 << line
        for x in range(len(table)):
            counts[x] = 0
        for x in range(len(table)):
            after = table[x] ^ table[x ^ before]
            counts[after] += 1
            score = 2 * counts[after] - popcount(before) - popcount(after)
            if score > best_score:
                best_before, best_after, best_score = before, after, score
    return best_before, best_after


@kernel
def _colour(
    table: Array,
    inverse: Array,
    line: int,
    output: int,
    style: int,
    state: Array,
    flips: Array,
    work: Array,
) -> None:
    """Write the input gate's truth table, then the output gate's, to ``flips``.

    Styles 0 and 1 make the output or the input gate act on the fewest states. The others then
    cancel monomials: by variable (2 to 5) or by degree (6 and 7), at one end first or at both.
    """
    half = len(table) // 2
    words, order, rows = work[2], work[3], work[4]
    for index in range(half):
        flips[index] = 0
    cycles = 0
    for start in range(2 * half):
        if flips[_pair(start, line)] == 0:
            group, vote = 1 << cycles % _GROUPS, 0
            cycles += 1
            for sweep in range(2):  # count the votes, then write the winning colouring
                x, recolour = start, int(sweep == 1 and vote > 0)
                while True:
                    y = table[x]
                    at_input, at_output = x >> line & 1, y >> output & 1
                    vote += 2 * (at_input if style & 1 else at_output) - 1
                    flips[_pair(x, line)] = group | _BASE * (at_input ^ recolour)
                    flips[half + _pair(y, output)] = group | _BASE * (at_output ^ recolour)
                    x = inverse[y ^ 1 << output] ^ 1 << line
                    if x == start:
                        break
    recoloured = _BASE
    if style >= 2:
        for index in range(2 * half):
            words[index] = flips[index]
        transform_in_place(words[:half], REED_MULLER)
        transform_in_place(words[half : 2 * half], REED_MULLER)
        variables, taken = popcount(half - 1), 0
        order[0] = 0
        for rank in range(variables):
            bit = 1 << _open_line(taken, random_below(state, variables - rank))
            taken |= bit
            for index in range(1 << rank):
                order[index + (1 << rank)] = order[index] | bit
        pivots, first_end = 0, half * (1 - (style & 1))
        for degree in range(variables if style >= 6 else 1, 0, -1):
            for turn in range(2 * half):
                end, rank = (turn // half, turn % half) if style < 4 else (turn & 1, turn >> 1)
                monomial = order[half - 1 - rank]
                if monomial and (style < 6 or popcount(monomial) == degree):
                    word = words[(first_end ^ half * end) + monomial]
                    while word & pivots:
                        word ^= rows[lowest_bit(word & pivots)]
                    if word & (_BASE - 1):
                        rows[lowest_bit(word)] = word
                        pivots |= word & -word
        for group in range(min(cycles, _GROUPS) - 1, -1, -1):
            if pivots >> group & 1:
                recoloured |= (popcount(rows[group] & recoloured) & 1) << group
    for index in range(2 * half):
        flips[index] = popcount(flips[index] & recoloured) & 1


@kernel
def _price(flips: Array, start: int, size: int, prices: Array, work: Array) -> int:
    """Estimate one gate's cost: its monomials' prices, or in quarters of a CX as a multiplexer."""
    spectrum = work[5][:size]
    for index in range(size):
        spectrum[index] = flips[start + index]
    transform_in_place(spectrum, REED_MULLER)
    total = linear = nonlinear = 0
    for monomial in range(size - 1, -1, -1):
        if spectrum[monomial]:
            if len(prices):
                total += prices[popcount(monomial)]
            elif monomial & (monomial - 1):
                nonlinear |= monomial
                total += 1
                rest = monomial
                while rest:  # the walk visits every part of a monomial
                    spectrum[monomial ^ (rest & -rest)] = 1
                    rest &= rest - 1
            else:
                linear |= monomial
    if len(prices):
        return total
    if nonlinear:
        for index in range(size):
            spectrum[index] = 1 - 2 * flips[start + index]
        transform_in_place(spectrum, WALSH)
        points = odd = 0
        for parity in range(size):
            if spectrum[parity]:
                points += 1
                odd += popcount(parity) & 1
        variables = popcount(nonlinear)
        detours = (points - 1) * ((1 << variables) - points) >> variables + 1
        walk = max(2 * max(odd, points - odd) - 2, points - 1 + detours)
        total = 4 * min(total + variables, walk) + (1 << variables)  # some phases must be repaid
    return total + 4 * popcount(linear & ~nonlinear)
