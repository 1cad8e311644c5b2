"""One move: build a node afresh from the other signals in its window.

The ANDs that only this node needs are withheld, or a random part of them, and a decision list of
no more tests takes their place. Moves that gain nothing are made too: they change which gates are
shared, and so open the way for others.
"""

from typing import NamedTuple

import numpy as np

from ....core.gf2.bits import lowest_bit, popcount, random_below, random_state
from ....core.gf2.graph import AND, XOR
from ....core.network import Array
from ....core.runtime.kernel import kernel
from .decision_lists import MAX_DIVISORS, MAX_TESTS, NONE, Problem, find_list
from .editable import CHILD, KIND, READERS, SLOT, UNUSED, list_freed, new_node, replace
from .windows import INSIDE, MARKS, MAX_SLOTS, NODE, Window, fill, find_cut, simulate

# Further marks: a gate that goes with the target, a child of one, and a signal that is withheld.
_DOOMED, _NEAR, _WITHHELD = 4, 8, 16


class Style(NamedTuple):
    """How a sweep moves.

    Attributes:
        fewest_leaves, most_leaves: The range from which each cut's size is drawn.
        guesses: The tests that are tried for each step of a list.
        and_price: The XORs that an AND is worth.
        slack: The chance in 100 of each further XOR that a move may add.
        climbs: In how many of 1,000 moves a further AND is allowed.
    """

    fewest_leaves: int
    most_leaves: int
    guesses: int
    and_price: int
    slack: int
    climbs: int


class Scratch(NamedTuple):
    """What moves work in.

    Attributes:
        divisors: Their slots while they are chosen, and then their nodes.
        spare: The number of unused rows, in its one entry.
    """

    divisors: Array
    freed: Array
    spare: Array
    random: Array

    @classmethod
    def of(cls, nodes: Array, seed: int) -> "Scratch":
        spare = np.array([np.count_nonzero(nodes[:, KIND] == UNUSED)], dtype=np.int64)
        divisors, freed = np.zeros(MAX_SLOTS, np.int64), np.zeros(len(nodes), np.int64)
        return cls(divisors, freed, spare, random_state(seed))


@kernel
def _withhold(nodes: Array, slots: Array, top: int, leaves: int, random: Array) -> int:
    """Mark gates that only the target in slot ``top`` needs. Return the ANDs among them."""
    for slot in range(top):
        slots[slot, INSIDE] = 0
    ands, keeps = 0, random_below(random, 2)
    for slot in range(top, leaves, -1):
        node = slots[slot, NODE]
        is_and = nodes[node, KIND] == AND
        if slot < top:
            if slots[slot, INSIDE] < nodes[node, READERS]:
                continue
            if is_and and ands and (ands == MAX_TESTS or (keeps and not random_below(random, 4))):
                continue
        ands += is_and
        slots[slot, MARKS] |= _DOOMED | _WITHHELD * is_and
        for side in range(2):
            child = nodes[nodes[node, CHILD + side] >> 1, SLOT]
            slots[child, INSIDE] += 1
            slots[child, MARKS] |= _NEAR * (child > 0)
    for slot in range(leaves + 1, top):
        for side in range(2):
            child = nodes[nodes[slots[slot, NODE], CHILD + side] >> 1, SLOT]
            slots[slot, MARKS] |= slots[child, MARKS] & _WITHHELD
    return ands


@kernel
def _choose_divisors(slots: Array, leaves: int, size: int, divisors: Array, random: Array) -> int:
    """List usable slots in a random order: the leaves, the near ones, and a sample of the rest."""
    count, divisors[0] = 1, 0
    for is_sample in range(2):
        start = seen = count
        for slot in range(1, size):
            marks = slots[slot, MARKS]
            if marks & ~(_NEAR | _DOOMED) == 0 and (slot > leaves and not marks) == is_sample:
                place = (
                    count
                    if count < MAX_DIVISORS
                    else start + random_below(random, seen - start + 1)
                )
                seen += 1
                if place < MAX_DIVISORS:
                    divisors[place] = slot
                    count = max(count, place + 1)
    for index in range(2, count):
        other = 1 + random_below(random, index)
        divisors[index], divisors[other] = divisors[other], divisors[index]
    return count


@kernel
def _saving(nodes: Array, scratch: Scratch, target: int, used: int, and_price: int) -> int:
    """Return the price of the gates that go with the target, if the divisors ``used`` stay."""
    saving = 0
    for step in range(1, -2, -2):
        terms = used
        while terms:
            nodes[scratch.divisors[lowest_bit(terms)], READERS] += step
            terms &= terms - 1
        for index in range(list_freed(nodes, target, scratch.freed) if step > 0 else 0):
            saving += and_price if nodes[scratch.freed[index], KIND] == AND else 1
    return saving


@kernel
def _plus(nodes: Array, scratch: Scratch, literal: int, terms: int) -> int:
    """Return the literal of ``literal`` plus a sum of divisors."""
    literal ^= terms & 1
    terms &= ~1
    while terms:
        term = 2 * scratch.divisors[lowest_bit(terms)]
        terms &= terms - 1
        if literal > 1:
            literal = new_node(nodes, XOR, literal, term)
            scratch.spare[0] -= 1
        else:
            literal ^= term
    return literal


@kernel
def _pose(
    nodes: Array, target: int, style: Style, window: Window, problem: Problem, scratch: Scratch
) -> tuple[int, int, int, int]:
    """Fill the problem. Return its divisors, near divisors and words, and the withheld ANDs."""
    slots, divisors, random = window.slots, scratch.divisors, scratch.random
    most = style.most_leaves - random_below(random, style.most_leaves - style.fewest_leaves + 1)
    below = most - random_below(random, 2) * random_below(random, most // 2)
    leaves, gates = find_cut(nodes, window, target, below, most, random)
    size = fill(nodes, window, target, leaves, gates, min(3 * most * most, MAX_SLOTS))
    top, words = nodes[target, SLOT], 1 << max(leaves - 6, 0)
    simulate(nodes, window, target, leaves, size, words, problem.care)
    ands = _withhold(nodes, slots, top, leaves, random)
    count = _choose_divisors(slots, leaves, size, divisors, random)
    divisors[count] = top
    near = problem.near[0] = 0
    for column in range(count + 1):
        slot = divisors[column]
        for word in range(words):
            problem.columns[word, column] = window.tables[slot, word] if slot else -1
        if slots[slot, MARKS] & _NEAR:
            problem.near[near] = column
            near += 1
        divisors[column] = slots[slot, NODE]
    for slot in range(size):
        nodes[slots[slot, NODE], SLOT] = 0
    problem.work[0] += 4 * size * (words + 24) + 24 * gates * leaves
    return count, max(near, 1), words, ands


@kernel
def sweep(
    nodes: Array, targets: Array, style: Style, window: Window, problem: Problem, scratch: Scratch
) -> None:
    """Try one move on each of the ``targets`` that is still a gate."""
    random = scratch.random
    for target in targets:
        if nodes[target, KIND] == UNUSED:
            continue
        count, near, words, ands = _pose(nodes, target, style, window, problem, scratch)
        climb = int(ands < MAX_TESTS and random_below(random, 1000) < style.climbs)
        length = find_list(problem, count, near, words, ands + climb, style.guesses, random)
        if length == NONE:
            continue
        used = problem.sums[length]
        price = max(popcount(used >> 1) - 1, 0)
        for step in range(length):
            used |= problem.tests[step] | problem.sums[step]
            price += style.and_price - 1
            price += popcount(problem.tests[step] >> 1) + popcount(problem.sums[step] >> 1)
        allowance = climb * style.and_price + _saving(nodes, scratch, target, used, style.and_price)
        while random_below(random, 100) < style.slack:
            allowance += 1
        # The second bound is on the rows that the list takes.
        if price > allowance or price + 2 * length > scratch.spare[0]:
            continue
        literal = _plus(nodes, scratch, 0, problem.sums[length])
        for step in range(length - 1, -1, -1):
            test = _plus(nodes, scratch, 0, problem.tests[step])
            literal = _plus(nodes, scratch, new_node(nodes, AND, test, literal), problem.sums[step])
        scratch.spare[0] += replace(nodes, target, literal, scratch.freed) - length
