"""The description of a gate that permutes the basis states by a table."""

from dataclasses import dataclass, field
from functools import cached_property
from math import isqrt

import numpy as np

from ..gates import BLOCKING, DIAGONAL
from ..network import Array
from ..truth_table import TruthTable, changed_lines, controlled_permutation, permutation_power
from .base import Function

# Controls join the table up to this width; past it, they go on each gate.
_MAX_CONTROLLED_LINES = 18


@dataclass(frozen=True)
class Permutation(Function):
    """Takes ``x`` to ``table[x]``."""

    table: TruthTable = field(repr=False)

    @property
    def values(self) -> Array:
        return np.array(self.table.values)

    @cached_property
    def roles(self) -> tuple[int, ...]:
        changed = changed_lines(self.values)
        lines = range(self.table.num_inputs)
        return tuple(BLOCKING if changed >> line & 1 else DIAGONAL for line in lines)

    @property
    def max_helpers(self) -> int:
        return max(self.num_lines - 3, 0)

    @property
    def max_ands(self) -> int:
        """The image, and a look-up of it."""
        return 5 * self.num_lines + 2 * isqrt(self.num_lines + 1 << self.num_lines)

    def controlled(self, count: int) -> "Permutation | None":
        if self.num_lines + count > _MAX_CONTROLLED_LINES:
            return None
        return Permutation(TruthTable(controlled_permutation(self.values, count, (1 << count) - 1)))

    def power(self, exponent: int) -> "Permutation":
        return Permutation(TruthTable(permutation_power(self.values, exponent)))
