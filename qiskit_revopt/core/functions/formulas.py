"""Boolean formulas as XOR-AND graphs over lines, and the oracles that they describe."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_, xor
from typing import NamedTuple

import numpy as np

from ..gates import DIAGONAL, X_TYPE
from ..network import Array
from .base import Function

LINE, AND, XOR = range(3)


class Formula(NamedTuple):
    """A line, or the AND or XOR of ``operands``, perhaps negated.

    Build one with ``variable``, ``conjunction``, ``parity`` and ``~``, which flatten and simplify.

    Attributes:
        support: The mask of the lines that it reads.
    """

    kind: int
    support: int
    operands: tuple["Formula", ...] = ()
    negated: bool = False

    def __invert__(self) -> "Formula":
        return self._replace(negated=not self.negated)

    @property
    def plain(self) -> "Formula":
        return self._replace(negated=False)

    @property
    def line(self) -> int:
        return self.support.bit_length() - 1

    @property
    def size(self) -> int:
        return 1 + sum(operand.size for operand in self.operands)

    def substituted(self, values: Mapping[int, "Formula"]) -> "Formula":
        """Return this with some lines replaced by formulas."""
        mask = sum(1 << line for line in values)

        def visit(node: Formula) -> Formula:
            if not node.support & mask:
                return node
            if node.kind == LINE:
                result = values[node.line]
            else:
                result = (conjunction if node.kind == AND else parity)(map(visit, node.operands))
            return ~result if node.negated else result

        return visit(self)

    def table(self, num_lines: int) -> Array:
        """Return its value, 0 or 1, on every state of ``num_lines`` lines."""
        states = np.arange(1 << num_lines, dtype=np.uint32)
        columns = [np.packbits(states >> line & 1) for line in range(num_lines)]

        def visit(node: Formula) -> Array:
            if node.kind == LINE:
                bits = columns[node.line]
            elif node.operands:
                bits = reduce(and_ if node.kind == AND else xor, map(visit, node.operands))
            else:
                bits = np.full(len(states) + 7 >> 3, 255, dtype=np.uint8)
            return ~bits if node.negated else bits

        return np.unpackbits(visit(self), count=len(states)).astype(np.int64)


TRUE = Formula(AND, 0)
FALSE = ~TRUE


def variable(line: int) -> Formula:
    return Formula(LINE, 1 << line)


def conjunction(operands: Iterable[Formula]) -> Formula:
    flat: dict[Formula, None] = {}
    for operand in operands:
        is_product = operand.kind == AND and not operand.negated
        flat.update(dict.fromkeys(operand.operands if is_product else [operand]))
    if FALSE in flat or any(~operand in flat for operand in flat):
        return FALSE
    return _joined(AND, list(flat))


def disjunction(operands: Iterable[Formula]) -> Formula:
    return ~conjunction(~operand for operand in operands)


def parity(operands: Iterable[Formula]) -> Formula:
    counts: Counter[Formula] = Counter()
    for operand in operands:
        counts.update(operand.operands if operand.kind == XOR else [operand.plain])
        counts[TRUE] += operand.negated
    negated = counts.pop(TRUE, 0) % 2
    odd = [operand for operand, count in counts.items() if count % 2]
    result = _joined(XOR, odd) if odd else FALSE
    return ~result if negated else result


def _joined(kind: int, operands: list[Formula]) -> Formula:
    if len(operands) == 1:
        return operands[0]
    return Formula(kind, reduce(or_, (operand.support for operand in operands), 0), tuple(operands))


@dataclass(frozen=True)
class Oracle(Function):
    """Where ``formula`` holds, flips the line after the inputs, or else negates the state."""

    num_inputs: int
    formula: Formula
    flips: bool

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * self.num_inputs + (X_TYPE,) * self.flips

    @property
    def max_helpers(self) -> int:
        return self.num_inputs + self.formula.size

    def controlled(self, count: int) -> "Oracle":
        moved = {line: variable(line + count) for line in range(self.num_inputs)}
        gated = conjunction([*map(variable, range(count)), self.formula.substituted(moved)])
        return Oracle(self.num_inputs + count, gated, self.flips)

    def power(self, exponent: int) -> "Oracle":
        return self if exponent % 2 else Oracle(self.num_inputs, FALSE, self.flips)
