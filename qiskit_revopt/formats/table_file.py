"""What the readers of function files share.

A file's first column is bit 0, so it is qubit 0, as the first line of a circuit file is.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.truth_table import TruthTable
from .lines import Lines


class TableFile(NamedTuple):
    """A table with the labels of its columns and, from a ``.spec`` file, its lines."""

    table: TruthTable
    inputs: Sequence[str] | None = None
    outputs: Sequence[str] | None = None
    lines: Lines | None = None

    def table_under(self, allow: Collection[str]) -> TruthTable:
        """Return the table, with don't-cares for the marks that ``allow`` admits."""
        constants, garbage = self.lines.allowed_marks(allow) if self.lines else ((), frozenset())
        if not constants and not garbage:
            return self.table
        care = self.table.care & ~sum(1 << line for line in garbage)
        for line, value in constants:
            care[np.arange(len(care)) >> line & 1 != value] = 0
        return TruthTable(self.table.values, self.table.num_outputs, care)

    def circuit_lines(self, width: int) -> Lines:
        """Return the lines of an embedding, whose inputs come first and whose outputs last."""
        if self.lines is not None and len(self.lines) == width:
            return self.lines
        num_inputs, num_outputs = self.table.num_inputs, self.table.num_outputs
        inputs = self.inputs or [f"x{bit}" for bit in range(num_inputs)]
        outputs = self.outputs or [f"f{bit}" for bit in range(num_outputs)]
        lines = replace(Lines.named(inputs), inputs=tuple(inputs))
        return replace(
            lines.extended(width - num_inputs, constant=0),
            outputs=("g",) * (width - num_outputs) + tuple(outputs),
            garbage=(True,) * (width - num_outputs) + (False,) * num_outputs,
        )


def mask_of(columns: str, symbol: str) -> int:
    """Return the bits whose columns hold ``symbol``."""
    return sum(1 << bit for bit, held in enumerate(columns) if held == symbol)
