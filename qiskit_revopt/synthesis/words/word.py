"""``Word``: an integer that depends on the inputs, with the range of its values.

Bits are literals in two's complement, lowest first, and the last is the sign. A value that is
known is a plain ``int``. Sums are full adders on bits of equal weight, at one AND each (Boyar,
Peralta and Pochuev, 2000), which is the least for adding, comparing and counting.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import Any

from ...core.errors import LimitError
from ...core.functions.arithmetic import signed_digits
from ...core.gf2.bits import set_bits
from ...core.gf2.graph import FALSE, TRUE
from .logic import Logic, Sum

MAX_BITS = 1 << 13

# A literal and its weight.
Term = tuple[int, int]


class Symbolic:
    """Depends on the inputs. Python's defaults would quietly give it one answer for all."""

    __slots__ = ()

    def _refuse(self, *_: Any) -> Any:
        raise TypeError("the value depends on the inputs")

    __bool__ = __eq__ = __ne__ = __hash__ = __repr__ = __format__ = _refuse


class Word(Symbolic):
    """An integer that depends on the inputs.

    Attributes:
        low, high: Bounds on its value, wherever the code that made it runs.
        origin: The word of which this is a copy with tighter bounds, or itself.
        parts: For a word plus a constant or one weighted bit, those two. Its bits are then made
            on demand, so that a run of such steps becomes one counter.
        compared: For a test of ``a < b``, those two and its value where that holds.
    """

    __slots__ = "_bits", "compared", "high", "logic", "low", "origin", "parts"

    def __init__(self, logic: Logic, bits: list[int] | None, low: int, high: int) -> None:
        self.logic, self._bits, self.low, self.high, self.origin = logic, bits, low, high, self
        self.parts: tuple[Word, Number] | None = None
        self.compared: tuple[Number, Number, bool] | None = None

    @property
    def bits(self) -> list[int]:
        if self._bits is None:
            assert self.parts is not None
            base, step = self.parts
            terms = terms_of(step)
            while isinstance(step, Word) and base._bits is None and base.parts is not None:
                base, earlier = base.parts
                terms += terms_of(earlier)
            terms = terms_of(base) + terms[::-1]
            total = _column_sums(self.logic, terms, _width(self.low, self.high) + 1)
            self._bits = _trimmed(total, self.low, self.high)
        return self._bits


Number = Word | int


def unsigned(logic: Logic, bits: Sequence[int]) -> Number:
    return word_of(logic, [*bits, FALSE])


def word_of(
    logic: Logic, bits: Sequence[int], low: int | None = None, high: int | None = None
) -> Number:
    """Return the number with these bits, which is known to lie within any bounds given."""
    if low is not None and high is not None:
        bits = _trimmed(bits, low, high)
    top = 1 << len(bits) - 1
    least = sum(1 << at for at, bit in enumerate(bits[:-1]) if bit == TRUE)
    most = sum(1 << at for at, bit in enumerate(bits[:-1]) if bit != FALSE)
    least, most = least - top * (bits[-1] != FALSE), most - top * (bits[-1] == TRUE)
    low = least if low is None else max(low, least)
    high = most if high is None else min(high, most)
    return low if low >= high else Word(logic, _trimmed(bits, low, high), low, high)


def bounds(number: Number) -> tuple[int, int]:
    return (number.low, number.high) if isinstance(number, Word) else (number, number)


def width_of(*numbers: Number) -> int:
    """Return the bits that hold any of ``numbers``, the sign included."""
    return max(_width(*bounds(number)) for number in numbers) + 1


def bits_of(number: Number, count: int) -> list[int]:
    if isinstance(number, Word):
        return _extended(number.bits, count)
    return [number >> at & 1 for at in range(count)]


def sign_of(number: Number) -> int:
    return number.bits[-1] if isinstance(number, Word) else int(number < 0)


def within(number: Number, low: int, high: int) -> Number:
    """Return ``number`` for a place where it is known to lie within these bounds."""
    if not isinstance(number, Word) or (low <= number.low and number.high <= high):
        return number
    tighter = word_of(number.logic, number.bits, max(low, number.low), min(high, number.high))
    if isinstance(tighter, Word):
        tighter.origin = number.origin
    return tighter


def terms_of(number: Number, factor: int = 1) -> list[Term]:
    """Return weighted literals that add up to ``factor`` times ``number``."""
    if not isinstance(number, Word):
        return [(TRUE, factor * number)]
    *bits, sign = number.bits
    terms = [*((bit, factor << at) for at, bit in enumerate(bits)), (sign, -factor << len(bits))]
    return [term for term in terms if term[0] != FALSE]


def weighted_sum(logic: Logic, terms: Iterable[Term], low: int, high: int) -> Number:
    """Return the sum of ``terms``, which is known to lie within these bounds."""
    return word_of(logic, _column_sums(logic, terms, _width(low, high) + 1), low, high)


def added(logic: Logic, a: Number, b: Number) -> Number:
    (a_low, a_high), (b_low, b_high) = bounds(a), bounds(b)
    low, high = a_low + b_low, a_high + b_high
    if not isinstance(a, Word) or not _is_step(b):
        a, b = b, a
    if not isinstance(a, Word) or not _is_step(b):
        return weighted_sum(logic, terms_of(b) + terms_of(a), low, high)
    base, earlier = a.parts or (a, 0)
    if isinstance(b, int) and isinstance(earlier, int):
        a, b = base, earlier + b
    if not isinstance(b, Word) and not b:
        return a
    total = Word(logic, None, low, high)
    total.parts = a, b
    return total


def chosen(logic: Logic, condition: int, if_true: Number, if_false: Number) -> Number:
    if condition <= TRUE:
        return if_true if condition else if_false
    (low, high), (other_low, other_high) = bounds(if_true), bounds(if_false)
    low, high = min(low, other_low), max(high, other_high)
    for base, step in _as_steps(if_true):
        for other_base, other_step in _as_steps(if_false):
            if base is other_base and not isinstance(step, Word) and isinstance(other_step, int):
                total = added(logic, base, chosen(logic, condition, step, other_step))
                if isinstance(total, Word) and total.parts and total is not base:
                    total.low, total.high = max(low, total.low), min(high, total.high)
                return total if total is not base else within(base, low, high)
    count = width_of(if_true, if_false)
    pairs = zip(bits_of(if_true, count), bits_of(if_false, count), strict=True)
    return word_of(logic, [logic.choose(condition, *pair) for pair in pairs], low, high)


def _as_steps(number: Number) -> list[tuple[Word, Number]]:
    if not isinstance(number, Word):
        return []
    parts = number.origin.parts
    return [(number.origin, 0), *([(parts[0].origin, parts[1])] if parts else [])]


def _is_step(number: Number) -> bool:
    if not isinstance(number, Word):
        return True
    return number._bits is not None and len({bit >> 1 for bit in number._bits} - {FALSE}) == 1


def _width(low: int, high: int) -> int:
    width = max(low, ~low, high, ~high).bit_length()
    if width > MAX_BITS:
        raise LimitError(f"a value can have over {MAX_BITS:,} bits")
    return width


def _extended(bits: Sequence[int], count: int) -> list[int]:
    return [*bits[:count], *[bits[-1]] * (count - len(bits))]


def _trimmed(bits: Sequence[int], low: int, high: int) -> list[int]:
    *kept, sign = _extended(bits, _width(low, high) + 1)
    return [*kept, FALSE if low >= 0 else TRUE if high < 0 else sign]


def _column_sums(logic: Logic, terms: Iterable[Term], width: int) -> list[int]:
    """Return the bits of the sum of ``terms``, modulo ``2**width``."""
    weights, constant = defaultdict[int, int](int), 0
    for literal, weight in terms:
        weights[literal & ~1] += -weight if literal & 1 else weight
        constant += weight * (literal & 1)
    weights.pop(FALSE, None)
    bits, carries = list[int](), list[int]()
    logic.sums.append(Sum([*weights.items()], constant, bits))
    columns = [list[int]() for _ in range(width)]
    for literal, weight in weights.items():
        for at, sign in _digits(weight, width):
            columns[at].append(literal ^ (sign < 0))
            constant -= (sign < 0) << at
    for at, column in enumerate(columns):
        queue, one = deque(carries + column), constant >> at & 1
        carries = []
        while len(queue) + one > 1:
            if len(queue) > 2:
                c, a, b = queue.popleft(), queue.popleft(), queue.popleft()
            else:
                c, a, b, one = one, queue.popleft(), queue.popleft() if queue else FALSE, 0
            left = logic.differ(a, c)
            queue.append(logic.differ(left, b))
            if (carry := logic.differ(c, logic.both(left, logic.differ(b, c)))) != FALSE:
                carries.append(carry)
        bits.append(queue[0] if queue else one)
    return bits


def _digits(weight: int, width: int) -> list[tuple[int, int]]:
    """Return the ``(position, ±1)`` that make ``weight``, of one sign unless that takes more."""
    plain = [(at, 1 if weight > 0 else -1) for at in set_bits(abs(weight)) if at < width]
    return plain if len(plain) < 3 else min(plain, list(signed_digits(weight, width)), key=len)
