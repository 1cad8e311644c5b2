"""What the readers of function files share.

A file's first column is bit 0, so it is qubit 0, as the first line of a circuit file is.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..core.truth_table import TruthTable
from .lines import Lines


class TableFile(NamedTuple):
    """A table with the labels of its columns and, from a ``.spec`` file, its lines."""

    table: TruthTable
    inputs: Sequence[str] | None = None
    outputs: Sequence[str] | None = None
    lines: Lines | None = None


def mask_of(columns: str, symbol: str) -> int:
    """Return the bits whose columns hold ``symbol``."""
    return sum(1 << bit for bit, held in enumerate(columns) if held == symbol)
