"""``Netlist``: a Boolean function of named words, as outputs of an XOR-AND graph."""

from collections.abc import Sequence
from dataclasses import dataclass

from .graph import AND, LEAF, Graph


@dataclass(frozen=True)
class Netlist:
    """What a traced function or a file computes.

    Attributes:
        inputs: Each word's name and width. Their bits, lowest first, are ``graph.leaves``.
        outputs: Literals of ``graph``, lowest bit first.
    """

    graph: Graph
    inputs: tuple[tuple[str, int], ...]
    outputs: tuple[int, ...]

    @property
    def num_inputs(self) -> int:
        return len(self.graph.leaves)

    @property
    def num_ands(self) -> int:
        return sum(self.graph.kinds[node] == AND for node in self.graph.cone(self.outputs))

    def evaluate(self, bits: Sequence[int], samples: int = 1) -> list[int]:
        """Return the outputs for many inputs at once: bit ``s`` of each number is sample ``s``."""
        graph, ones = self.graph, (1 << samples) - 1
        values = {0: 0, **dict(zip(graph.leaves, bits, strict=True))}

        def value(literal: int) -> int:
            return values[literal >> 1] ^ ones * (literal & 1)

        for node in graph.cone(self.outputs):
            if graph.kinds[node] != LEAF:
                a, b = value(graph.left[node]), value(graph.right[node])
                values[node] = a & b if graph.kinds[node] == AND else a ^ b
        return [value(literal) for literal in self.outputs]
