"""The textbook increment: each bit flips if all below it are 1."""

from collections.abc import Iterable, Sequence

from ...core.functions.arithmetic import Term, signed_digits
from ...core.gates import Gate, inverted, toffoli


def add_by_increments(terms: Iterable[Term], register: Sequence[int]) -> list[Gate]:
    """Return an increment or decrement for each signed digit of each term; no helper line."""
    gates = []
    for lines, factor in terms:
        for low, sign in signed_digits(factor, len(register)):
            bits = register[low:]
            decrement = [toffoli(line, [*lines, *bits[:k]]) for k, line in enumerate(bits)]
            gates += inverted(decrement) if sign > 0 else decrement
    return gates
