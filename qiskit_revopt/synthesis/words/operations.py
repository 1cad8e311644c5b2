"""Python's integer operations on words. Each result has the width that its range needs."""

from collections.abc import Sequence
from functools import reduce

from ...core.errors import LimitError
from ...core.gf2.graph import FALSE, TRUE
from .logic import Logic
from .word import (
    MAX_BITS,
    Number,
    Word,
    added,
    bits_of,
    bounds,
    chosen,
    sign_of,
    terms_of,
    unsigned,
    weighted_sum,
    width_of,
    within,
    word_of,
)


def total(logic: Logic, numbers: Sequence[Number]) -> Number:
    if len(numbers) == 2:
        return added(logic, *numbers)
    low, high = (sum(bounds(number)[side] for number in numbers) for side in (0, 1))
    return weighted_sum(logic, [term for each in numbers for term in terms_of(each)], low, high)


def difference(logic: Logic, a: Number, b: Number) -> Number:
    if not isinstance(b, Word):
        return added(logic, a, -b)
    low, high = bounds(a)
    return weighted_sum(logic, terms_of(a) + terms_of(b, -1), low - b.high, high - b.low)


def product(logic: Logic, a: Number, b: Number) -> Number:
    corners = [x * y for x in bounds(a) for y in bounds(b)]
    low, high = (max(min(corners), 0) if a is b else min(corners)), max(corners)
    rows = terms_of(b)
    terms = [(logic.both(x, y), u * v) for x, u in terms_of(a) for y, v in rows]
    return weighted_sum(logic, terms, low, high)


def magnitude(logic: Logic, number: Number) -> Number:
    low, high = bounds(number)
    return within(_negated_if(logic, sign_of(number), number), max(low, -high, 0), max(-low, high))


def inverted(logic: Logic, number: Number) -> Number:
    low, high = bounds(number)
    return word_of(logic, [bit ^ 1 for bit in bits_of(number, width_of(number))], ~high, ~low)


def bitwise_and(logic: Logic, a: Number, b: Number) -> Number:
    highs = [high for low, high in (bounds(a), bounds(b)) if low >= 0]
    pairs = _pairs(a, b)[: min(highs).bit_length() if highs else None]
    bits = [logic.bitwise(x, y, True) for x, y in pairs]
    return word_of(logic, [*bits, FALSE], 0, min(highs)) if highs else word_of(logic, bits)


def bitwise_or(logic: Logic, a: Number, b: Number) -> Number:
    return word_of(logic, [logic.bitwise(x ^ 1, y ^ 1, True) ^ 1 for x, y in _pairs(a, b)])


def bitwise_xor(logic: Logic, a: Number, b: Number) -> Number:
    return word_of(logic, [logic.bitwise(x, y, False) for x, y in _pairs(a, b)])


def is_equal(logic: Logic, a: Number, b: Number) -> int:
    (low, high), (other_low, other_high) = bounds(a), bounds(b)
    if high < other_low or other_high < low:
        return FALSE
    return logic.balanced([logic.differ(x, y) ^ 1 for x, y in _pairs(a, b)])


def is_less(logic: Logic, a: Number, b: Number) -> int:
    (low, high), (other_low, other_high) = bounds(a), bounds(b)
    if high < other_low or low >= other_high:
        return int(high < other_low)
    terms = terms_of(a) + terms_of(b, -1)
    return sign_of(weighted_sum(logic, terms, low - other_high, high - other_low))


def shifted_left(logic: Logic, number: Number, count: Number) -> Number:
    count = _shift_count(logic, count)
    if bounds(count)[1] > MAX_BITS:
        raise LimitError(f"a value can be shifted left by over {MAX_BITS:,} bits")
    corners = [x << y for x in bounds(number) for y in bounds(count)]
    if not isinstance(count, Word):
        bits = [*[FALSE] * count, *bits_of(number, width_of(number))]
        return word_of(logic, bits, min(corners), max(corners))
    for at, bit in enumerate(count.bits[:-1]):
        number = chosen(logic, bit, shifted_left(logic, number, 1 << at), number)
    return within(number, min(corners), max(corners))


def shifted_right(logic: Logic, number: Number, count: Number) -> Number:
    count, width = _shift_count(logic, count), width_of(number)
    corners = [x >> min(y, width) for x in bounds(number) for y in bounds(count)]
    if not isinstance(count, Word):
        bits = bits_of(number, width)[min(count, width - 1) :]
        return word_of(logic, bits, min(corners), max(corners))
    # The long steps come first, which leaves the least to do if only low bits are read.
    useful = (width - 2).bit_length()
    for at, bit in reversed(list(enumerate(count.bits[:useful]))):
        number = chosen(logic, bit, shifted_right(logic, number, 1 << at), number)
    is_short = logic.balanced([bit ^ 1 for bit in count.bits[useful:]])
    number = chosen(logic, is_short, number, shifted_right(logic, number, width))
    return within(number, min(corners), max(corners))


def quotient_and_remainder(logic: Logic, a: Number, b: Number) -> tuple[Number, Number]:
    """Python's ``divmod``: the quotient is rounded down, so the remainder has the sign of ``b``."""
    logic.refuse(is_equal(logic, b, 0), ZeroDivisionError("division by zero"))
    if not isinstance(b, Word) and b > 0 and b.bit_count() == 1:
        return shifted_right(logic, a, b.bit_length() - 1), bitwise_and(logic, a, b - 1)
    divisor, top = magnitude(logic, b), max(map(abs, bounds(b)))
    divisor, dividend = within(divisor, 1, top), _negated_if(logic, sign_of(b), a)
    # Below zero, a // d is ~(~a // d), and the remainders add up to d - 1.
    is_negative, (low, high) = sign_of(dividend), bounds(dividend)
    folded = within(_inverted_if(logic, is_negative, dividend), 0, max(high, ~low))
    quotient, rest = _long_division(logic, folded, divisor)
    if is_negative != FALSE:
        quotient = _inverted_if(logic, is_negative, quotient)
        mirrored = added(logic, divisor, inverted(logic, rest))
        rest = within(chosen(logic, is_negative, mirrored, rest), 0, top - 1)
    return quotient, _negated_if(logic, sign_of(b), rest)


def power(logic: Logic, base: Number, exponent: Number, modulus: Number | None = None) -> Number:
    """Return ``pow(base, exponent, modulus)`` for an exponent that is not negative."""

    def reduced(number: Number) -> Number:
        return number if modulus is None else quotient_and_remainder(logic, number, modulus)[1]

    most = bounds(exponent)[1]
    if modulus is None and most * (max(map(abs, bounds(base))).bit_length() - 1) > MAX_BITS:
        raise LimitError(f"a power can have over {MAX_BITS:,} bits")
    factors, square = [], reduced(base)
    for at, bit in enumerate(bits_of(exponent, max(most, 0).bit_length())):
        square = reduced(product(logic, square, square)) if at else square
        factors.append(chosen(logic, bit, square, 1))
    return reduce(lambda a, b: reduced(product(logic, a, b)), factors, reduced(1))


def bit_count(logic: Logic, number: Number) -> Number:
    size = magnitude(logic, number)
    bits = [bit for bit in bits_of(size, width_of(size)) if bit != FALSE]
    return weighted_sum(logic, [(bit, 1) for bit in bits], 0, len(bits))


def bit_length(logic: Logic, number: Number) -> Number:
    size = magnitude(logic, number)
    count = width_of(size) - 1
    length, none_above = [FALSE] * count.bit_length(), TRUE
    for at, bit in reversed(list(enumerate(bits_of(size, count), 1))):
        is_top = logic.both(none_above, bit)
        none_above = logic.differ(none_above, is_top)
        length = [logic.differ(old, is_top * (at >> i & 1)) for i, old in enumerate(length)]
    return within(unsigned(logic, length), 0, count)


def _pairs(a: Number, b: Number) -> list[tuple[int, int]]:
    count = width_of(a, b)
    return list(zip(bits_of(a, count), bits_of(b, count), strict=True))


def _shift_count(logic: Logic, count: Number) -> Number:
    logic.refuse(sign_of(count), ValueError("negative shift count"))
    return within(count, 0, bounds(count)[1])


def _inverted_if(logic: Logic, condition: int, number: Number) -> Number:
    if condition == FALSE:
        return number
    low, high = bounds(number)
    bits = [logic.differ(bit, condition) for bit in bits_of(number, width_of(number))]
    return word_of(logic, bits, min(low, ~high), max(high, ~low))


def _negated_if(logic: Logic, condition: int, number: Number) -> Number:
    if condition <= TRUE:
        return difference(logic, 0, number) if condition else number
    top = max(map(abs, bounds(number)))
    terms = [*terms_of(_inverted_if(logic, condition, number)), (condition, 1)]
    return weighted_sum(logic, terms, -top, top)


def _long_division(logic: Logic, dividend: Number, divisor: Number) -> tuple[Number, Number]:
    (least, most), high = bounds(divisor), bounds(dividend)[1]
    digits, rest = list[int](), unsigned(logic, [])
    for at, bit in reversed(list(enumerate(bits_of(dividend, high.bit_length())))):
        top = min(2 * bounds(rest)[1] + 1, high >> at)
        rest = within(unsigned(logic, [bit, *bits_of(rest, width_of(rest))]), 0, top)
        # Only the divisor's low bits are subtracted: it cannot fit if it has others.
        bits, count = bits_of(divisor, width_of(divisor)), top.bit_length()
        short = unsigned(logic, bits[:count])
        less = weighted_sum(logic, terms_of(rest) + terms_of(short, -1), -(1 << count), top)
        fits = logic.balanced([sign_of(less) ^ 1, *(bit ^ 1 for bit in bits[count:])])
        digits.append(fits if top >= least else FALSE)
        rest = within(chosen(logic, digits[-1], less, rest), 0, min(top, most - 1))
    return within(unsigned(logic, digits[::-1]), 0, high // least), rest
