"""``Branch``: one way through a function, and how several that meet become one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from ...core.gf2.graph import TRUE
from ...synthesis.words.logic import Logic
from ...synthesis.words.word import Word, bounds, width_of, within, word_of
from .memory import Heap, Memory

# Literals that all hold on the inputs that take a branch, in the order of their tests.
Guard = tuple[int, ...]


@dataclass
class Branch:
    position: int
    guard: Guard
    slots: list[Any]
    stack: list[Any]
    heap: Heap = field(default_factory=dict)

    def where(self, condition: int) -> "Branch | None":
        """Return a copy for the inputs on which ``condition`` holds, unless none plainly does."""
        if condition == TRUE ^ 1 or condition ^ 1 in self.guard:
            return None
        is_known = condition == TRUE or condition in self.guard
        guard = self.guard if is_known else (*self.guard, condition)
        return Branch(self.position, guard, list(self.slots), list(self.stack))

    def learn(self, test: Any, outcome: bool) -> None:
        """Tighten the bounds of the two words that ``test`` compared."""
        if not isinstance(test, Word) or test.compared is None:
            return
        a, b, if_less = test.compared
        (small, large), gap = ((a, b), 1) if outcome == if_less else ((b, a), 0)
        low, high = bounds(small)[0], bounds(large)[1]
        for word, limits in ((small, (low, high - gap)), (large, (low + gap, high))):
            # A word that became a constant would no longer merge with its other branch for free.
            if isinstance(tighter := within(word, *limits), Word):
                for values in (self.slots, self.stack):
                    values[:] = [tighter if value is word else value for value in values]


def conjunction(logic: Logic, literals: Guard) -> int:
    return reduce(logic.both, literals, TRUE)


def merged(branches: list[Branch], logic: Logic, memory: Memory) -> Branch:
    """Return one branch for all. Those that parted last are joined first, by the test that did."""
    pile: list[tuple[int, Branch]] = []
    branches = sorted(branches, key=lambda branch: branch.guard)
    if len(branches) > 2:
        _share_constants([branch.slots for branch in branches], branches, logic)
        _share_constants([branch.stack for branch in branches], branches, logic)

    def join_down_to(shared: int) -> None:
        while len(pile) > 1 and pile[-1][0] >= shared:
            (depth, second), (below, first) = pile.pop(), pile.pop()
            pile.append((below, _joined(first, second, depth, logic, memory)))

    previous: Guard = ()
    for branch in branches:
        shared = _shared_length(previous, branch.guard)
        join_down_to(shared)
        pile.append((shared, branch))
        previous = branch.guard
    join_down_to(0)
    return pile[0][1]


def _shared_length(*guards: Guard) -> int:
    pairs = enumerate(zip(min(guards), max(guards), strict=False))
    return next((at for at, (a, b) in pairs if a != b), len(min(guards)))


def _conjunctions(guards: list[Guard], logic: Logic) -> Iterator[int]:
    """Yield the AND of each guard, less the tests that all share. Neighbours share the most."""
    start, products, previous = _shared_length(*guards), [TRUE], guards[0]
    for guard in guards:
        del products[_shared_length(previous, guard) - start + 1 :]
        for literal in guard[start + len(products) - 1 :]:
            products.append(logic.both(products[-1], literal))
        previous = guard
        yield products[-1]


def _share_constants(rows: list[list[Any]], branches: list[Branch], logic: Logic) -> None:
    """Where each branch has a constant of its own, each bit is an XOR of the branches' guards."""
    for at, values in enumerate(zip(*rows, strict=True)):
        if {*map(type, values)} == {int} and len({*values}) > 2:
            guards = [*_conjunctions([branch.guard for branch in branches], logic)]
            bits = [
                logic.parity(guard for guard, v in zip(guards, values, strict=True) if v >> bit & 1)
                for bit in range(width_of(*values))
            ]
            word = word_of(logic, bits, min(values), max(values))
            for row in rows:
                row[at] = word


def _joined(first: Branch, second: Branch, shared: int, logic: Logic, memory: Memory) -> Branch:
    if len(first.guard) > len(second.guard):
        first, second = second, first
    mine, other = first.guard[shared:], second.guard[shared:]
    selector = conjunction(logic, mine)
    either = logic.differ(selector, conjunction(logic, other))  # they share no input
    memory.merge(selector, first.heap, second.heap)
    heaps, done = (first.heap, second.heap), dict[tuple[int, int], Any]()

    def choose(a: Any, b: Any) -> Any:
        if a is not b and (id(a), id(b)) not in done:  # two names for one value stay so
            done[id(a), id(b)] = memory.choose(selector, a, b, heaps)
        return a if a is b else done[id(a), id(b)]

    slots, stack = map(choose, first.slots, second.slots), map(choose, first.stack, second.stack)
    guard = first.guard[:shared] + (either,) * (either != TRUE)
    return Branch(first.position, guard, [*slots], [*stack], memory.save())
