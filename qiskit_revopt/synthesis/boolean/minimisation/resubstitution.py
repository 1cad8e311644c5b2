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
# The rows that the longest list takes.
_ROOM = (MAX_TESTS + 1) * (MAX_DIVISORS + 4)


class Style(NamedTuple):
    """How a sweep moves.

    Attributes:
        fewest_leaves, most_leaves: The range from which each cut's size is drawn.
        guesses: The tests that are tried for each step of a list.
        and_price: The XORs that an AND is worth.
        slack: A move may cost up to this many XORs more than it saves.
        climbs: In how many of 1,000 moves a further AND is allowed.
    """

    fewest_leaves: int
    most_leaves: int
    guesses: int
    and_price: int
    slack: int
    climbs: int
    keep: int = 3
    divisors: int = 62


class Scratch(NamedTuple):
    """Attributes: ``divisors`` are slots, and ``spare`` has one entry, the unused rows."""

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
def _withhold(nodes: Array, slots: Array, top: int, leaves: int, keep: int, random: Array) -> int:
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
            if (
                is_and
                and ands
                and (ands == MAX_TESTS or (keeps and not random_below(random, keep)))
            ):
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
def _choose_divisors(
    slots: Array, leaves: int, size: int, most: int, divisors: Array, random: Array
) -> int:
    """List usable slots in a random order: the leaves, the near ones, and a sample of the rest."""
    count, divisors[0] = 1, 0
    for is_sample in range(2):
        start = seen = count
        for slot in range(1, size):
            marks = slots[slot, MARKS]
            if marks & ~(_NEAR | _DOOMED) == 0 and (slot > leaves and not marks) == is_sample:
                place = count if count < most else start + random_below(random, seen - start + 1)
                seen += 1
                if place < most:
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
def sweep(
    nodes: Array, targets: Array, style: Style, window: Window, problem: Problem, scratch: Scratch
) -> None:
    """Try one move on each of the ``targets`` that is still a gate."""
    slots, divisors, random = window.slots, scratch.divisors, scratch.random
    for target in targets:
        if nodes[target, KIND] == UNUSED or scratch.spare[0] < _ROOM:
            continue
        most = style.most_leaves - random_below(random, style.most_leaves - style.fewest_leaves + 1)
        below = most - random_below(random, 2) * random_below(random, most // 2)
        leaves, gates = find_cut(nodes, window, target, below, most, random)
        size = fill(nodes, window, target, leaves, gates, min(3 * most * most, MAX_SLOTS))
        top, words = nodes[target, SLOT], 1 << max(leaves - 6, 0)
        simulate(nodes, window, target, leaves, size, words, problem.care)
        ands = _withhold(nodes, slots, top, leaves, style.keep, random)
        count = _choose_divisors(slots, leaves, size, style.divisors, divisors, random)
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

        climb = int(ands < MAX_TESTS and random_below(random, 1000) < style.climbs)
        length = find_list(problem, count, max(near, 1), words, ands + climb, style.guesses, random)
        if length == NONE:
            continue
        used = problem.sums[length]
        price = max(popcount(used >> 1) - 1, 0)
        for step in range(length):
            used |= problem.tests[step] | problem.sums[step]
            price += style.and_price - 1
            price += popcount(problem.tests[step] >> 1) + popcount(problem.sums[step] >> 1)
        allowance = climb * style.and_price + random_below(random, style.slack + 1)
        if price > _saving(nodes, scratch, target, used, style.and_price) + allowance:
            continue
        literal = _plus(nodes, scratch, 0, problem.sums[length])
        for step in range(length - 1, -1, -1):
            test = _plus(nodes, scratch, 0, problem.tests[step])
            literal = _plus(nodes, scratch, new_node(nodes, AND, test, literal), problem.sums[step])
        scratch.spare[0] += replace(nodes, target, literal, scratch.freed) - length
