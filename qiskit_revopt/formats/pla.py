"""Espresso's ``.pla`` functions: a list of cubes, each an input pattern and an output pattern."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.errors import InputError, LimitError
from ..core.network import Array
from ..core.truth_table import MAX_TABLE_INPUTS, MAX_TABLE_OUTPUTS, TruthTable
from .table_file import TableFile, mask_of
from .text import Rows, count_of, quoted, words

MAX_PLA_ENTRIES = 1 << 32

# The letters name the sets that the cubes give: on (f), don't care (d) and off (r).
_TYPES = ("f", "fd", "fr", "fdr", "r", "dr", "esop")
_PLAIN = str.maketrans("243", "-1~", " \t|,\f\v\xa0")


@dataclass
class _Cover:
    counts: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    kind: str = "fd"
    cubes: list[tuple[str, str]] = field(default_factory=list)
    entries: int = 0

    def keyword(self, keyword: str, values: list[str]) -> None:
        if keyword in (".i", ".o", ".p"):
            if keyword in self.counts:
                raise InputError(f"{keyword} appears twice")
            limit, unit = {
                ".i": (MAX_TABLE_INPUTS, "inputs for a table"),
                ".o": (MAX_TABLE_OUTPUTS, "outputs for a table"),
                ".p": (MAX_PLA_ENTRIES, "cubes"),
            }[keyword]
            self.counts[keyword] = count_of(keyword, values, limit, unit)
            if keyword != ".p" and not self.counts[keyword]:
                raise InputError(f"{keyword} must be at least 1")
        elif keyword in (".ilb", ".ob"):
            count = self.counts.get(keyword[:2])
            if count != len(values):
                raise InputError(f"{keyword} needs as many labels as an earlier {keyword[:2]} says")
            self.labels[keyword] = values
        elif keyword == ".type":
            self.kind = " ".join(values).lower()
            if self.kind not in _TYPES:
                raise InputError(f"unknown .type {quoted(self.kind)}; use {', '.join(_TYPES)}")
        elif keyword not in (".model", ".name"):
            raise InputError(f"the keyword {quoted(keyword)} is not supported")

    def widths(self) -> tuple[int, int]:
        if ".i" not in self.counts or ".o" not in self.counts:
            raise InputError(".i and .o must come first")
        return self.counts[".i"], self.counts[".o"]

    def add(self, symbols: str) -> None:
        num_inputs, num_outputs = self.widths()
        inputs, outputs = symbols[:num_inputs], symbols[num_inputs:]
        if len(outputs) != num_outputs:
            raise InputError(
                f"a cube needs {num_inputs} + {num_outputs} symbols, not {len(symbols)}"
            )
        if wrong := inputs.strip("01-~") or outputs.strip("01-~"):
            raise InputError(f"a cube holds 0, 1, - and ~, not {quoted(wrong[0])}")
        if "~" in inputs:  # matches no input
            return
        self.entries += 1 << inputs.count("-")
        if self.entries > MAX_PLA_ENTRIES:
            raise LimitError(f"the cubes cover more than the limit of {MAX_PLA_ENTRIES:,} entries")
        self.cubes.append((inputs, outputs))

    def marked(self, symbol: str) -> Array:
        """Return, for each input, the outputs for which some cube has ``symbol``."""
        marks = np.zeros((2,) * self.counts[".i"], dtype=np.int64)
        choices: dict[str, Any] = {"0": 0, "1": 1, "-": slice(None)}
        for inputs, outputs in self.cubes:
            if mask := mask_of(outputs, symbol):
                covered = tuple(map(choices.__getitem__, inputs[::-1]))
                if self.kind == "esop":
                    marks[covered] ^= mask
                else:
                    marks[covered] |= mask
        return marks.ravel()

    def table(self) -> TruthTable:
        num_inputs, num_outputs = self.widths()
        everything = (1 << num_outputs) - 1
        free = self.marked("-") if "d" in self.kind else 0
        if "r" not in self.kind:
            on = self.marked("1")
            return TruthTable(on, num_outputs, (on | ~free) & everything)
        off = self.marked("0")
        on = self.marked("1") if "f" in self.kind else ~(off | free) & everything
        if (both := np.flatnonzero(on & off)).size:
            pattern = format(both[0], f"0{num_inputs}b")[::-1]
            raise InputError(f"the cubes make an output both 0 and 1 for the input {pattern}")
        return TruthTable(on, num_outputs, on | off)


def read_pla(text: str) -> TableFile:
    rows, cover = Rows(text), _Cover()
    with rows.located():
        pending, num_cubes = "", 0
        for row in rows:
            if not (parts := words(row)):
                continue
            if not parts[0].startswith("."):
                pending += "".join(parts).translate(_PLAIN)
                # A long cube may wrap over several rows.
                if len(pending) >= sum(cover.widths()):
                    cover.add(pending)
                    pending, num_cubes = "", num_cubes + 1
            elif pending:
                cover.add(pending)
            elif parts[0].lower() in (".e", ".end"):
                rows.check_finished(parts[0].lower())
                break
            else:
                cover.keyword(parts[0].lower(), parts[1:])
        else:
            if pending or num_cubes < cover.counts.get(".p", 0):
                raise InputError("the file ends before its last cube; it is cut off")
        cover.widths()
    return TableFile(cover.table(), cover.labels.get(".ilb"), cover.labels.get(".ob"))
