"""Descriptions of arithmetic: adding a polynomial to a register, and comparing with a constant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..gates import BLOCKING, DIAGONAL, X_TYPE, Gate
from .base import Function

# A product of lines, in rising order, and its coefficient. The empty product is 1.
Term = tuple[tuple[int, ...], int]


@dataclass(frozen=True)
class Addition(Function):
    """Adds the sum of ``terms`` to a register, modulo ``2**width``.

    The terms read the first ``num_inputs`` lines. The register follows, lowest bit first.
    Adders, multipliers, weighted sums and increments all have this form, under controls too.
    """

    num_inputs: int
    width: int
    terms: tuple[Term, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "terms", _collected(self.terms, self.width))

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * self.num_inputs + (BLOCKING,) * (self.width - 1) + (X_TYPE,)

    @property
    def register(self) -> list[int]:
        return list(range(self.num_inputs, self.num_inputs + self.width))

    @cached_property
    def max_ands(self) -> int:
        modulus = 1 << self.width
        digits = sum(min(f.bit_count(), (modulus - f).bit_count()) for _, f in self.terms)
        return self.max_helpers + 2 * digits

    def controlled(self, count: int) -> "Addition":
        terms = tuple(
            ((*range(count), *(line + count for line in lines)), factor)
            for lines, factor in self.terms
        )
        return Addition(self.num_inputs + count, self.width, terms)

    def power(self, exponent: int) -> "Addition":
        return replace(self, terms=tuple(scaled(self.terms, exponent)))


@dataclass(frozen=True)
class Comparison(Function):
    """Flips the last line if a number is at least ``threshold``, or, with ``below``, is not.

    The number has ``width`` bits, lowest first, and follows ``controls`` control lines.
    """

    width: int
    threshold: int
    below: bool = False
    controls: int = 0

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * (self.controls + self.width) + (X_TYPE,)

    @property
    def is_plain(self) -> bool:
        """Whether it asks if two or more bits are at least an odd constant, under no control."""
        return not self.below and not self.controls and self.threshold % 2 == 1 and self.width > 1

    def controlled(self, count: int) -> "Comparison":
        return replace(self, controls=self.controls + count)

    def power(self, exponent: int) -> "Comparison":
        return self if exponent % 2 else replace(self, threshold=0, below=True)


def adding(terms: Iterable[Term], register: Sequence[int]) -> list[Gate]:
    """Return the gate that adds ``terms`` to ``register``, on just the lines that take part.

    The list is empty if the terms come to nothing.
    """
    kept = _collected(terms, len(register))
    if not kept:
        return []
    shift = min(trailing_zeros(factor) for _, factor in kept)
    inputs = sorted({line for lines, _ in kept for line in lines})
    index = {line: position for position, line in enumerate(inputs)}
    local = tuple((tuple(index[line] for line in lines), factor >> shift) for lines, factor in kept)
    return [Addition(len(inputs), len(register) - shift, local).on([*inputs, *register[shift:]])]


def scaled(terms: Iterable[Term], factor: int, lines: Sequence[int] = ()) -> list[Term]:
    """Return ``terms`` times ``factor`` and the product of ``lines``."""
    return [((*lines, *own_lines), own_factor * factor) for own_lines, own_factor in terms]


def trailing_zeros(value: int) -> int:
    return (value & -value).bit_length() - 1


def signed_digits(value: int, width: int) -> Iterator[tuple[int, int]]:
    """Yield the fewest ``(position, ±1)`` that sum to ``value`` modulo ``2**width``."""
    while value and (position := trailing_zeros(value)) < width:
        sign = 2 - (value >> position & 3)
        yield position, sign
        value -= sign << position


def _collected(terms: Iterable[Term], width: int) -> tuple[Term, ...]:
    total: dict[tuple[int, ...], int] = defaultdict(int)
    for lines, factor in terms:
        total[tuple(sorted(set(lines)))] += factor
    reduced = ((lines, factor % (1 << width)) for lines, factor in sorted(total.items()))
    return tuple(term for term in reduced if term[1])
