"""Builders that spend clean lines on fewer layers of T gates."""

from collections import defaultdict
from collections.abc import Iterator

from ...core.functions.arithmetic import Addition, Comparison, scaled
from ...core.gates import Gate, toffoli
from ...core.gf2.bits import set_bits
from ...lowering.measured.erasure import erasing, multiplied_out
from ...synthesis.arithmetic.look_ahead import (
    Step,
    look_ahead_adder,
    look_ahead_comparator,
    undone,
)
from ...synthesis.arithmetic.ripple_carry import ONE, ZERO
from .site import Gates, Site, builder

LOOK_AHEAD = "carry look-ahead"


@builder(LOOK_AHEAD, Addition)
def _adder(addition: Addition, site: Site) -> Iterator[Gates]:
    for sign in (1, -1) if site.context.goal.counts_t_layers and site.clean else ():
        columns = defaultdict(list)
        for lines, factor in scaled(addition.terms, sign):
            for position in set_bits(factor % (1 << addition.width)):
                columns[position].append(lines)
        if (steps := _one_row(addition.register, columns, site.clean)) is not None:
            complement = [Step(toffoli(bit)) for bit in addition.register if sign < 0]
            yield _written(complement + steps + complement, site)
            return


@builder(LOOK_AHEAD, Comparison)
def _comparator(comparison: Comparison, site: Site) -> Iterator[Gates]:
    width, threshold = comparison.width, comparison.threshold
    if site.context.goal.counts_t_layers and comparison.is_plain:
        if (steps := look_ahead_comparator(range(width), threshold, width, site.clean)) is not None:
            yield _written(steps, site)


@builder("comparison in parts", Comparison)
def _in_parts(comparison: Comparison, site: Site) -> Iterator[Gates]:
    """Each part takes the verdict on those below as its lowest bit, and their trees share lines."""
    width, threshold, clean = comparison.width, comparison.threshold, site.clean
    if not site.context.goal.counts_t_layers or not comparison.is_plain:
        return
    # A tree takes three lines for two bits.
    fitting = (n for n in range(1, width // 2) if 3 * (width // n) <= 2 * (len(clean) - n + 1))
    if (count := next(fitting, 1)) > 1:
        gates, below = list[Gate](), list[int]()
        for part, line in enumerate([*clean[: count - 1], width]):
            bits = range(width * part // count, width * (part + 1) // count)
            own = threshold % (1 << bits.stop) >> bits.start << len(below) | 1
            gates.append(Comparison(len(below) + len(bits), own).on([*below, *bits, line]))
            below = [line]
        yield gates + gates[-2::-1]


def _one_row(
    register: list[int], columns: dict[int, list[tuple[int, ...]]], clean: list[int]
) -> list[Step] | None:
    """Add one product of lines to each column. The lowest may have a second, as its carry."""
    top = [Step(toffoli(register[-1], lines)) for lines in columns.pop(len(register) - 1, ())]
    if any(len(digits) > 1 + (not position) for position, digits in columns.items()):
        return None
    products = {lines for digits in columns.values() for lines in digits if len(lines) > 1}
    if len(columns[0]) > 1:  # a carry needs a line
        products.update(lines for lines in columns[0] if not lines)
    if len(products) > len(clean):
        return None
    held = dict(zip(sorted(products), clean, strict=False))
    loads = [Step(toffoli(line, lines), from_zero=True) for lines, line in held.items()]

    def line_of(lines: tuple[int, ...]) -> int:
        return held.get(lines, lines[0] if lines else ONE)

    carry = line_of(columns[0].pop()) if len(columns[0]) > 1 else ZERO
    addend = [line_of(columns[at][0]) if columns[at] else ZERO for at in range(len(register) - 1)]
    steps = look_ahead_adder(register, addend, clean[len(held) :], carry)
    return steps and loads + steps + top + undone(loads)


def _written(steps: list[Step], site: Site) -> list[Gate]:
    """A carry is erased through other gates than those that made it, which no search would see."""
    gates: list[Gate] = []
    for gate, _, to_zero in steps:
        is_erased = to_zero and site.measures and len(gate.controls) == 2
        gates += erasing(gate.targets[0], multiplied_out(gate)) if is_erased else [gate]
    return gates
