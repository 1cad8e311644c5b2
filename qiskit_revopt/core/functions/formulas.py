"""Boolean formulas as literals of an XOR-AND graph, and the oracles that they describe."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from operator import and_, xor

import numpy as np

from ..gates import DIAGONAL, X_TYPE
from ..gf2.graph import AND, LEAF, TRUE, XOR, Graph
from ..network import Array
from .base import Function


class Formula:
    """A literal of a graph, seen as a line or the AND or XOR of ``operands``, perhaps negated.

    Equal literals are one object. ``true`` is the AND of nothing.

    Attributes:
        support: The mask of the lines that it reads.
        size: The number of nodes that it would have as a tree.
    """

    __slots__ = ("graph", "kind", "literal", "negated", "operands", "plain", "size", "support")

    def __init__(
        self, graph: "Formulas", literal: int, kind: int, operands: tuple["Formula", ...]
    ) -> None:
        self.graph, self.literal, self.kind, self.operands = graph, literal, kind, operands
        self.support = graph.support[literal >> 1]
        self.size: int = 1 + sum(operand.size for operand in operands)
        self.plain: Formula = graph.formulas.get(literal ^ 1, self)
        self.negated = self.plain is not self
        graph.formulas[literal] = self

    def __invert__(self) -> "Formula":
        known = self.graph.formulas.get(self.literal ^ 1)
        return known or Formula(self.graph, self.literal ^ 1, self.kind, self.operands)

    @property
    def line(self) -> int:
        return self.support.bit_length() - 1

    def nodes(self, lines: int = -1) -> list["Formula"]:
        """Return the plain nodes that read the mask ``lines``, once each and operands first."""
        found: dict[Formula, None] = {}
        stack = [(self.plain, iter(self.operands))]
        while stack:
            for operand in stack[-1][1]:
                if operand.support & lines and operand.plain not in found:
                    stack.append((operand.plain, iter(operand.operands)))
                    break
            else:
                found[stack.pop()[0]] = None
        return list(found)

    def substituted(self, values: Mapping[int, "Formula"]) -> "Formula":
        """Return this with some lines replaced by formulas."""
        mask, image = sum(1 << line for line in values), dict[Formula, Formula]()

        def moved(node: Formula) -> Formula:
            if not node.support & mask:
                return node
            return ~image[node.plain] if node.negated else image[node]

        for node in self.nodes(mask) if self.support & mask else ():
            if node.kind == LEAF:
                image[node] = values[node.line]
            else:
                image[node] = self.graph.joined(node.kind, map(moved, node.operands))
        return moved(self)

    def table(self, num_lines: int) -> Array:
        """Return its value, 0 or 1, on every state of ``num_lines`` lines."""
        states = np.arange(1 << num_lines, dtype=np.uint32)
        uses = Counter(operand.plain for node in self.nodes() for operand in node.operands)
        shared = {self.graph.true: np.full(len(states) + 7 >> 3, 255, dtype=np.uint8)}

        def visit(node: Formula) -> Array:
            if (bits := shared.get(node.plain)) is None:
                if node.kind == LEAF:
                    bits = np.packbits(states >> node.line & 1)
                else:
                    bits = reduce(and_ if node.kind == AND else xor, map(visit, node.operands))
                if uses[node.plain] > 1:  # keeping every column could fill the memory
                    shared[node.plain] = bits
            return ~bits if node.negated else bits

        return np.unpackbits(visit(self), count=len(states)).astype(np.int64)


class Formulas(Graph):
    """A graph whose leaves are lines, with ANDs and XORs of any number of operands."""

    def __init__(self, num_lines: int) -> None:
        super().__init__()
        self.formulas: dict[int, Formula] = {}
        self.true = Formula(self, TRUE, AND, ())
        self.false = ~self.true
        self.lines = [Formula(self, self.leaf(1 << line), LEAF, ()) for line in range(num_lines)]

    def joined(self, kind: int, operands: Iterable[Formula]) -> Formula:
        return self.conjunction(operands) if kind == AND else self.sum(operands)

    def conjunction(self, operands: Iterable[Formula]) -> Formula:
        flat: dict[int, Formula] = {}
        for operand in operands:
            is_product = operand.kind == AND and not operand.negated
            for factor in operand.operands if is_product else (operand,):
                if factor is self.false or factor.literal ^ 1 in flat:
                    return self.false
                flat[factor.literal] = factor
        return self._formula(self.all_of(flat), AND, flat.values())

    def disjunction(self, operands: Iterable[Formula]) -> Formula:
        return ~self.conjunction(~operand for operand in operands)

    def sum(self, operands: Iterable[Formula]) -> Formula:
        """Return the XOR."""
        counts: Counter[Formula] = Counter()
        for operand in operands:
            counts.update(operand.operands if operand.kind == XOR else [operand.plain])
            counts[self.true] += operand.negated
        negated = counts.pop(self.true, 0) % 2
        odd = [operand for operand, count in counts.items() if count % 2]
        result = self._formula(self.parity(operand.literal for operand in odd), XOR, odd)
        return ~result if negated else result

    def _formula(self, literal: int, kind: int, operands: Iterable[Formula]) -> Formula:
        """Operands keep the order that they first came in, which says what belongs together."""
        return self.formulas.get(literal) or Formula(self, literal, kind, tuple(operands))


@dataclass(frozen=True)
class Oracle(Function):
    """Where its formula holds, flips the line after the inputs, or else negates the state.

    A graph grows as it is worked on, so an oracle keeps a copy that can be compared.

    Attributes:
        nodes: Kinds and operands. An operand, like ``root``, is twice its position among true,
            the lines and these nodes, plus one if it is negated.
    """

    num_inputs: int
    flips: bool
    nodes: tuple[tuple[int, tuple[int, ...]], ...] = ()
    root: int = 1
    support: int = 0
    size: int = 1

    @classmethod
    def of(cls, num_inputs: int, formula: Formula, flips: bool) -> "Oracle":
        inner = [node for node in formula.nodes() if node.operands]
        every = [formula.graph.true, *formula.graph.lines[:num_inputs], *inner]
        at = {node: 2 * position for position, node in enumerate(every)}
        nodes = (
            (n.kind, tuple(at[each.plain] + each.negated for each in n.operands)) for n in inner
        )
        root = at[formula.plain] + formula.negated
        return cls(num_inputs, flips, tuple(nodes), root, formula.support, formula.size)

    def formula(self, before: int = 0, after: int = 0) -> Formula:
        """Return the formula in a graph of its own, with further lines around the inputs."""
        graph = Formulas(before + self.num_inputs + after)
        made = [graph.true, *graph.lines[before : before + self.num_inputs]]

        def literal(number: int) -> Formula:
            return ~made[number >> 1] if number & 1 else made[number >> 1]

        for kind, operands in self.nodes:
            made.append(graph.joined(kind, map(literal, operands)))
        return literal(self.root)

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * self.num_inputs + (X_TYPE,) * self.flips

    @property
    def max_helpers(self) -> int:
        return self.num_inputs + self.size

    def controlled(self, count: int) -> "Oracle":
        moved = self.formula(before=count)
        gated = moved.graph.conjunction([*moved.graph.lines[:count], moved])
        return Oracle.of(self.num_inputs + count, gated, self.flips)

    def power(self, exponent: int) -> "Oracle":
        return self if exponent % 2 else Oracle(self.num_inputs, self.flips)
