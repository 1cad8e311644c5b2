"""Adders and comparators of logarithmic depth, whose carries are found by a tree.

The adder is that of Draper, Kutin, Rains and Svore (quant-ph/0406142), with about two clean lines
a bit. With fewer, the low bits ripple and only the high ones look ahead, so each line buys depth.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ...core.gates import Gate, cnot, toffoli
from .ripple_carry import ONE, ZERO

# A tree on fewer bits is no shallower than a ripple.
_FEWEST_BITS = 4


class Step(NamedTuple):
    """A gate, and whether its target holds zero before it or after it."""

    gate: Gate
    from_zero: bool = False
    to_zero: bool = False


def undone(steps: Sequence[Step]) -> list[Step]:
    return [Step(gate, after, before) for gate, before, after in reversed(steps)]


def look_ahead_adder(
    register: Sequence[int], addend: Sequence[int], clean: Sequence[int], carry: int = ZERO
) -> list[Step] | None:
    """Return steps that add ``addend`` and the line ``carry``, or ``None`` for lack of lines.

    ``addend`` has a line, ``ZERO`` or ``ONE`` for each bit but the top one. Lines may repeat.
    """
    # A ripple works on the addend's lines, so it needs a copy of any that is not a bit's own.
    uses = Counter([*addend, carry, ZERO, ONE])
    for low in range(len(addend) - _FEWEST_BITS + 1):
        high = len(addend) - low
        needed = high - 1 + _products(high + (low > 0 or carry != ZERO))
        needed += low and sum(uses[line] > 1 for line in (carry, *addend[:low]))
        if needed <= len(clean):
            break
    else:
        return None
    spare, loads, lines = list(reversed(clean)), list[Step](), [carry, *addend[:low]]
    for position, line in enumerate(lines if low else ()):
        if uses[line] > 1:
            lines[position] = spare.pop()
            loads += _flip(lines[position], line)
    up, down = list[Gate](), list[Gate]()
    for bit, below, line in zip(register, lines, lines[1:], strict=False):  # Cuccaro's adder
        up += [cnot(line, bit), cnot(line, below), toffoli(line, [below, bit])]
        down += [cnot(below, bit), cnot(line, below), up[-1]]
    middle = _whole_adder(register[low:], addend[low:], lines[-1], spare)
    return [*loads, *map(Step, up), *middle, *map(Step, reversed(down)), *loads]


def _whole_adder(
    register: Sequence[int], addend: Sequence[int], carry: int, spare: list[int]
) -> list[Step]:
    *bits, top = register
    carries = [*(spare.pop() for _ in bits[1:]), top]
    steps = [
        Step(step.gate) if top in step.gate.targets else step
        for step in _carries(bits, addend, carries, carry, spare.copy())
    ]
    for bit, line in zip(bits, [carry, *carries], strict=False):
        steps += _flip(bit, line)
    # The addend and the complement of the sum have the same carries, which are so erased.
    flips = [Step(toffoli(bit)) for bit in bits[:-1]]
    halves = [step for pair in zip(bits[:-1], addend, strict=False) for step in _flip(*pair)]
    erase = undone(_carries(bits[:-1], addend[:-1], carries[:-1], carry, spare))
    return steps + flips + halves + erase + flips


def _carries(
    bits: Sequence[int], addend: Sequence[int], carries: Sequence[int], carry: int, spare: list[int]
) -> list[Step]:
    """Put each bit's carry-out on its line of ``carries``, and XOR the addend onto the bits."""
    steps = []
    for bit, line, own in zip(bits, addend, carries, strict=True):
        steps += _flip(own, bit, line, from_zero=True) + _flip(bit, line)
    if carry != ZERO:
        bits, carries = [ZERO, *bits], [carry, *carries]
    ands: list[Step] = []

    @cache
    def passes(top: int, size: int) -> int:
        """Return the line that says whether the ``size`` bits up to ``top`` pass a carry on."""
        if size == 1:
            return bits[top]
        halves = passes(top, size // 2), passes(top - size // 2, size // 2)
        ands.extend(_flip(spare[-1], *halves, from_zero=True))
        return spare.pop()

    tree = [
        Step(toffoli(carries[top], [passes(top, size), carries[top - size]]))
        for top, size in _prefix_tree(len(bits))
    ]
    return steps + ands + tree + undone(ands)


def _prefix_tree(count: int) -> Iterator[tuple[int, int]]:
    """Yield each position with the distance from which it takes a carry (Brent and Kung, 1982)."""
    sizes = [1 << level for level in range(count.bit_length())]
    yield from ((top, size) for size in sizes for top in range(2 * size - 1, count, 2 * size))
    yield from ((top, size) for size in sizes[::-1] for top in range(3 * size - 1, count, 2 * size))


def _products(count: int) -> int:
    """Return how many ANDs of neighbours the tree on ``count`` positions holds."""
    return sum((count >> level) - 1 for level in range(1, count.bit_length()))


def _flip(target: int, *controls: int, from_zero: bool = False) -> list[Step]:
    if ZERO in controls:
        return []
    return [Step(toffoli(target, (line for line in controls if line != ONE)), from_zero)]


# A line, and the value at which it counts as true.
_Literal = tuple[int, int]


def look_ahead_comparator(
    bits: Sequence[int], threshold: int, target: int, clean: Sequence[int]
) -> list[Step] | None:
    """Return steps that flip ``target`` if ``bits`` are at least an odd ``threshold``.

    A chain takes a clean line a bit, and a tree up to half as many again. With a number in
    between, the low bits form a chain.
    """
    for chain in range(0, len(bits) - _FEWEST_BITS + 1, 1 + len(bits) // 64):
        tree = _Comparison(bits, threshold, max(*bits, target) + 1)
        high, passes = tree.above(chain + 1, len(bits))
        low = bits[0], 1
        for position in range(1, chain + 1):
            low = tree.joined(*tree.above(position, position + 1), low)
        last = [tree.product(target, passes, low), *([tree.product(target, high)] if high else [])]
        if tree.count <= len(clean):
            lines = [*range(max(*bits, target) + 1), *clean]
            steps = [*tree.steps, *map(Step, last), *undone(tree.steps)]
            return [step._replace(gate=step.gate.on(lines)) for step in steps]
    return None


class _Comparison:
    """Parts of a number, each compared with its part of the threshold on lines from ``first``."""

    def __init__(self, bits: Sequence[int], threshold: int, first: int) -> None:
        self.steps: list[Step] = []
        self.count, self._bits, self._threshold, self._first = 0, bits, threshold, first

    def above(self, start: int, stop: int) -> tuple[_Literal | None, _Literal]:
        """Return whether these bits are greater, which may be never, and whether they are equal."""
        if stop - start == 1:
            line, bit = self._bits[start], self._threshold >> start & 1
            return None if bit else (line, 1), (line, bit)
        middle = (start + stop) // 2
        (low, low_equal), (high, high_equal) = self.above(start, middle), self.above(middle, stop)
        equal = self.joined(None, high_equal, low_equal)
        if low is None:
            return high, equal
        return self.joined(high, high_equal, low), equal

    def joined(self, high: _Literal | None, equal: _Literal, low: _Literal) -> _Literal:
        """Return a new line for ``high``, or else both of the others."""
        line, self.count = self._first + self.count, self.count + 1
        self.steps.append(Step(self.product(line, equal, low), from_zero=True))
        self.steps += [Step(self.product(line, high))] if high else []
        return line, 1

    @staticmethod
    def product(target: int, *literals: _Literal) -> Gate:
        negative, positive = ([line for line, value in literals if value == v] for v in (0, 1))
        return toffoli(target, positive, negative)
