"""Adds a quadratic polynomial to a register, column by column, with each carry on a clean line.

Each coefficient is split into digits, which stand in columns. A full adder takes two digits into
the column's register bit and passes one carry on, for one AND that is undone on the way back.
With one digit a column this is Gidney's adder (arXiv:1709.06648), and with all digits in the
lowest it counts ones. A product needs no AND of its own, since 2xy = x + y - (x ^ y).
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...core.functions.arithmetic import Term, signed_digits
from ...core.gates import Gate, cnot, inverted, toffoli
from ...core.gf2.bits import set_bits


class _Digit(NamedTuple):
    """The XOR of some lines and a bit."""

    lines: frozenset[int]
    bit: int = 0

    def onto(self, line: int) -> list[Gate]:
        others = sorted(self.lines - {line})
        return [cnot(other, line) for other in others] + [toffoli(line)] * self.bit

    def plus(self, other: "_Digit") -> "_Digit":
        return _Digit(self.lines ^ other.lines, self.bit ^ other.bit)


def add_by_columns(
    register: Sequence[int], terms: Iterable[Term], clean: Sequence[int], control: int | None = None
) -> list[Gate] | None:
    """Return gates that add ``terms`` of at most two lines, or ``None`` for lack of clean lines.

    It takes about one AND and one clean line for each digit. A control adds an AND a column.
    """
    spare, width = list(reversed(clean)), len(register)
    weights, products = Counter[frozenset[int]](), list[Gate]()
    for lines, factor in terms:
        if len(lines) < 2:
            weights[frozenset(lines)] += factor
        elif factor & 1:
            if not spare:
                return None
            products.append(toffoli(spare[-1], lines))
            weights[frozenset([spare.pop()])] += factor
        else:
            half = (factor - (factor >> width - 1 << width)) // 2  # as a signed number
            weights.update({frozenset(lines[:1]): half, frozenset(lines[1:]): half})
            weights[frozenset(lines)] -= half
    columns, constant = _columns(weights, width)
    up, down = list[Gate](), list[list[Gate]]()
    for position, (bit, digits) in enumerate(zip(register, columns, strict=True)):
        digits += [_Digit(frozenset(), 1)] * (constant >> position & 1)
        total, adders = _Digit(frozenset()), list[Gate]()
        for digit in digits:
            total = total.plus(digit)
        digits += [_Digit(frozenset())] * (len(digits) & 1)
        for at in range(0, len(digits) if position + 1 < width else 0, 2):
            if not spare:
                return None
            columns[position + 1].append(_Digit(frozenset([carry := spare.pop()])))
            adders += _full_adder(bit, digits[at], digits[at + 1], carry)
        up += adders
        down.append(inverted(adders) + _flipping(bit, total, control))
    return [*products, *up, *(gate for step in reversed(down) for gate in step), *products[::-1]]


def _columns(weights: Counter[frozenset[int]], width: int) -> tuple[list[list[_Digit]], int]:
    """Return the digits by column, and a constant. A negative digit is its complement, less 1."""
    columns: list[list[_Digit]] = [[] for _ in range(width)]
    constant, modulus = weights.pop(frozenset(), 0), 1 << width
    for lines, weight in weights.items():
        digits = [(position, 1) for position in set_bits(weight % modulus)]
        if len(digits) > 1:
            digits = min(digits, [*signed_digits(weight % modulus, width)], key=len)
        for position, sign in digits:
            columns[position].append(_Digit(lines, int(sign < 0)))
            constant -= (sign < 0) << position
    return columns, constant % modulus


def _full_adder(bit: int, first: _Digit, second: _Digit, carry: int) -> list[Gate]:
    """The majority of r, u and v is v ^ (r ^ v)(u ^ v). The sum stays on ``bit``."""
    difference = first.plus(second)
    pivot = min(first.lines - second.lines or difference.lines, default=None)
    if pivot is None:  # a lone constant one
        product = [cnot(bit, carry)]
    else:
        form = difference.onto(pivot)
        product = [*form, toffoli(carry, [bit, pivot]), *form[::-1]]
    return [*second.onto(bit), *product, *second.onto(carry), *first.onto(bit)]


def _flipping(bit: int, digit: _Digit, control: int | None) -> list[Gate]:
    if control is None:
        return digit.onto(bit)
    if not digit.lines:
        return [cnot(control, bit)] * digit.bit
    form = digit.onto(pivot := min(digit.lines))
    return [*form, toffoli(bit, [control, pivot]), *form[::-1]]
