"""Espresso's ``.pla`` functions: a list of cubes, each an input pattern and an output pattern."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.errors import InputError, LimitError
from ..core.network import Array
from ..core.truth_table import (
    MAX_TABLE_INPUTS,
    MAX_TABLE_OUTPUTS,
    WORD_OUTPUTS,
    TruthTable,
    check_table_size,
    joined_words,
)
from .remarks import remark
from .table_file import TableFile, mask_of
from .text import Rows, count_of, quoted, words

MAX_PLA_ENTRIES = 1 << 32

# The letters name the sets that the cubes give: on (f), don't care (d) and off (r).
_TYPES = ("f", "fd", "fr", "fdr", "r", "dr", "esop")
_PLAIN = str.maketrans("243", "-1~", " \t|,\f\v\xa0")
_COUNTED_BY = {".ilb": ".i", ".ob": ".o"}
# These only name the function, or steer a minimiser.
_IGNORED = (".model", ".name", ".version", ".pair", ".phase")


@dataclass
class _Cover:
    counts: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    label_rows: dict[str, int] = field(default_factory=dict)
    kind: str = "fd"
    cubes: list[tuple[str, str]] = field(default_factory=list)
    entries: int = 0

    def keyword(self, keyword: str, values: list[str], row: int) -> None:
        if keyword in (".i", ".o", ".p"):
            limit, unit = {
                ".i": (MAX_TABLE_INPUTS, "inputs for a table"),
                ".o": (MAX_TABLE_OUTPUTS, "outputs for a table"),
                ".p": (MAX_PLA_ENTRIES, "cubes"),
            }[keyword]
            count = count_of(keyword, values, limit, unit)
            if self.counts.setdefault(keyword, count) != count:
                raise InputError(f"{keyword} appears twice")
            if keyword != ".p" and not count:
                raise InputError(f"{keyword} must be at least 1")
            check_table_size(self.counts.get(".i", 1), self.counts.get(".o", 1))
        elif keyword in _COUNTED_BY:
            self.labels.setdefault(keyword, []).extend(_without_backslash(values))
            self.label_rows.setdefault(keyword, row)
        elif keyword == ".type":
            self.kind = " ".join(values).lower()
            if self.kind not in _TYPES:
                raise InputError(f"unknown .type {quoted(self.kind)}; use {', '.join(_TYPES)}")
        elif keyword not in _IGNORED:
            raise InputError(f"the keyword {quoted(keyword)} is not supported")
        elif keyword == ".phase" and "0" in "".join(values):
            remark(f"line {row}: .phase only steers a minimiser, so no output is complemented")

    def continues_labels(self, keyword: str, values: list[str]) -> bool:
        """Whether a row that follows ``keyword`` holds more of its labels, and is no cube."""
        if keyword not in _COUNTED_BY:
            return False
        wanted = self.counts.get(_COUNTED_BY[keyword])
        fits = wanted is None or len(self.labels[keyword] + _without_backslash(values)) <= wanted
        return fits and bool(values[0].translate(_PLAIN).strip("01-~"))

    def checked_labels(self, keyword: str) -> list[str] | None:
        labels, wanted = self.labels.get(keyword), self.counts[_COUNTED_BY[keyword]]
        if labels is None or len(labels) == wanted:
            return labels
        remark(
            f"line {self.label_rows[keyword]}: {keyword} has {len(labels)} labels "
            f"for {wanted} columns, so it is ignored"
        )
        return None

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

    def marked(self, symbol: str, columns: slice) -> Array:
        """Return, for each input, those of ``columns`` for which some cube has ``symbol``."""
        marks = np.zeros((2,) * self.counts[".i"], dtype=np.int64)
        choices: dict[str, Any] = {"0": 0, "1": 1, "-": slice(None)}
        for inputs, outputs in self.cubes:
            if mask := mask_of(outputs[columns], symbol):
                covered = tuple(map(choices.__getitem__, inputs[::-1]))
                if self.kind == "esop":
                    marks[covered] ^= mask
                else:
                    marks[covered] |= mask
        return marks.ravel()

    def table(self) -> TruthTable:
        num_outputs = self.widths()[1]
        firsts = range(0, num_outputs, WORD_OUTPUTS)
        values, cares = zip(*map(self._word, firsts), strict=True)
        is_complete = all(
            (care == self._all_of(first)).all() for first, care in zip(firsts, cares, strict=True)
        )
        care = None if is_complete else joined_words(cares)
        return TruthTable(joined_words(values), num_outputs, care)

    def _all_of(self, first: int) -> int:
        return (1 << min(WORD_OUTPUTS, self.counts[".o"] - first)) - 1

    def _word(self, first: int) -> tuple[Array, Array]:
        """Return the values and the care masks of one word of outputs, from column ``first``."""
        columns, everything = slice(first, first + WORD_OUTPUTS), self._all_of(first)
        free = self.marked("-", columns) if "d" in self.kind else 0
        if "r" not in self.kind:
            on = self.marked("1", columns)
            return on, (on | ~free) & everything
        off = self.marked("0", columns)
        on = self.marked("1", columns) if "f" in self.kind else ~(off | free) & everything
        if (both := np.flatnonzero(on & off)).size:
            pattern = format(both[0], f"0{self.counts['.i']}b")[::-1]
            raise InputError(f"the cubes make an output both 0 and 1 for the input {pattern}")
        return on, on | off


def _without_backslash(values: list[str]) -> list[str]:
    """Drop the mark by which a row says that it goes on."""
    return values[:-1] if values[-1:] == ["\\"] else values


def read_pla(text: str) -> TableFile:
    rows, cover = Rows(text), _Cover()
    with rows.located():
        pending, num_cubes, keyword = "", 0, ""
        for parts in filter(None, map(words, rows)):
            if parts[0].startswith("."):
                if pending:
                    cover.add(pending)
                keyword = parts[0].lower()
                if keyword in (".e", ".end"):
                    rows.skip_rest(keyword)
                    break
                cover.keyword(keyword, parts[1:], rows.number)
            elif cover.continues_labels(keyword, parts):
                cover.keyword(keyword, parts, rows.number)
            else:
                pending, keyword = pending + "".join(parts).translate(_PLAIN), ""
                # A long cube may wrap over several rows.
                if len(pending) >= sum(cover.widths()):
                    cover.add(pending)
                    pending, num_cubes = "", num_cubes + 1
        else:
            if pending or num_cubes < cover.counts.get(".p", 0):
                raise InputError("the file ends before its last cube; it is cut off")
        cover.widths()
    return TableFile(cover.table(), cover.checked_labels(".ilb"), cover.checked_labels(".ob"))
