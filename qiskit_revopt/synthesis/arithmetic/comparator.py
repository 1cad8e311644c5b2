"""Comparing a number with an odd constant, by Toffoli gates.

From the lowest bit up, "at least" is a chain: AND with the next bit where the constant has a
1, OR where it has a 0. The ladder on borrowed lines is that of Häner, Roetteler and Svore
(arXiv:1611.07995).
"""

from collections.abc import Sequence
from itertools import groupby

from ...core.gates import Gate, cnot, inverted, toffoli


def matching(target: int, bits: Sequence[int], value: int, controls: Sequence[int] = ()) -> Gate:
    """Return the gate that flips ``target`` if ``bits`` spell ``value``."""
    ones = [line for position, line in enumerate(bits) if value >> position & 1]
    return toffoli(target, [*controls, *ones], set(bits).difference(ones))


def compare_by_cubes(bits: Sequence[int], threshold: int, target: int) -> list[Gate]:
    """Return one gate for each run of equal bits in ``threshold``; no helper line."""
    gates = [toffoli(target)] if not threshold >> len(bits) - 1 & 1 else []
    for low in reversed(range(len(bits))):
        # x OR f = 1 ^ ¬x·(1 ^ f): the complements cancel except where the kind of step changes.
        if low == 0 or (threshold >> low ^ threshold >> low - 1) & 1:
            gates.append(matching(target, bits[low:], threshold >> low))
    return gates


def compare_on_clean_lines(
    bits: Sequence[int], threshold: int, target: int, clean: Sequence[int]
) -> list[Gate] | None:
    """Return the chain with each step on a clean line, or each run of steps if lines are few."""
    steps = [[position] for position in range(1, len(bits))]
    if len(steps) > len(clean) + 1:
        runs = groupby(range(1, len(bits)), lambda position: threshold >> position & 1)
        steps = [list(run) for _, run in runs]
    if len(steps) > len(clean) + 1:
        return None
    gates: list[Gate] = []
    result = bits[0]
    for step, line in zip(steps, [*clean[: len(steps) - 1], target], strict=True):
        operands = [result, *(bits[position] for position in step)]
        uncompute, result = inverted(gates), line
        if threshold >> step[0] & 1:
            gates.append(toffoli(line, operands))
        else:
            gates += [toffoli(line, (), operands), toffoli(line)]
    return gates + uncompute


def compare_on_dirty_lines(
    bits: Sequence[int], threshold: int, target: int, dirty: Sequence[int]
) -> list[Gate]:
    """Return a ladder of 4n Toffoli gates for n ≥ 3 bits, which borrows n - 2 lines."""
    lines = [bits[0], *dirty[: len(bits) - 2], target]

    def rung(position: int) -> Gate:
        step = [bits[position]]
        return matching(lines[position], step, threshold >> position, [lines[position - 1]])

    def offset(position: int) -> list[Gate]:
        """x OR f = x ^ ¬x·f."""
        return [] if threshold >> position & 1 else [cnot(bits[position], lines[position])]

    top = len(bits) - 1
    ladder = [rung(position) for position in reversed(range(2, top))]
    for position in range(1, top):
        ladder += [*offset(position), rung(position)]
    return [*offset(top), rung(top), *ladder, rung(top), *inverted(ladder)]
