"""The header that ``.tfc`` and ``.qc`` share: ``.v``, ``.i``, ``.o``, ``.ol`` and ``.c``.

Only ``.v`` bears on the gates. Where another row is off, its lines stay unmarked: a missing
mark costs a saving at most, and a wrong one would change the function.
"""

from dataclasses import replace

from ...core.errors import InputError
from ..lines import Lines, first_repeated, numbered, safe_label
from ..remarks import remark
from ..text import Rows, quoted

_KEYWORDS = (".v", ".i", ".o", ".c", ".ol")


def items(row: str) -> list[str]:
    """Split a row at commas and blanks, up to its comment."""
    return row.partition("#")[0].replace(",", " ").split()


class MaslovHeader:
    """Takes the rows before the first ``BEGIN``."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._found: dict[str, tuple[int, str]] = {}
        self._index: dict[str, int] | None = None
        self._repeated: set[str] = set()

    def read(self, row: str) -> None:
        first, *values = items(row)
        keyword = first.lower()
        if not keyword.startswith("."):
            raise InputError(f"expected a header keyword or BEGIN, not {quoted(first)}")
        if keyword == ".v":
            if self._index is not None:
                raise InputError(".v appears twice")
            self._index = numbered(values)
        elif keyword in self._found:
            self._repeated.add(keyword)
            self._rows.remark(f"{keyword} appears twice, so it is ignored")
        elif keyword in _KEYWORDS:
            self._found[keyword] = self._rows.number, row.partition("#")[0].partition(first)[2]
        elif keyword != ".ov":  # the values of the outputs, for display
            self._rows.remark(f"the unknown keyword {quoted(first)} is ignored")

    def lines(self, unlisted_inputs: int | None) -> Lines:
        """Return the lines. Without ``.c``, those that ``.i`` omits hold ``unlisted_inputs``."""
        if self._index is None:
            raise InputError(".v must come before BEGIN")
        index = self._index
        lines = Lines.named(list(index))
        inputs, input_labels = self._listed(".i", index)
        outputs, output_labels = self._listed(".o", index)
        label_of = {} if outputs is None else self._labels(outputs)
        kept = set(outputs or ())
        return replace(
            lines,
            inputs=input_labels or lines.inputs,
            outputs=output_labels or tuple(label_of.get(line, "") for line in index.values()),
            constants=self._constants(inputs, len(index), unlisted_inputs),
            garbage=tuple(None if outputs is None else line not in kept for line in index.values()),
            buses={
                kind: {"order": listed}
                for kind, listed in (("inputbus", inputs), ("outputbus", outputs))
                if listed and listed != sorted(listed)
            },
        )

    def _values(self, keyword: str) -> list[str]:
        return items(self._found[keyword][1]) if keyword in self._found else []

    def _remark(self, keyword: str, message: str) -> None:
        remark(f"line {self._found[keyword][0]}: {keyword} {message}")

    def _listed(
        self, keyword: str, index: dict[str, int]
    ) -> tuple[list[int] | None, tuple[str, ...]]:
        """Return the lines of ``.i`` or ``.o``, if they are clear, and any labels in its place."""
        if keyword not in self._found:
            return list(index.values()), ()
        if keyword in self._repeated:
            return None, ()
        names = self._values(keyword)
        if unknown := [name for name in names if name not in index]:
            problem = f"has the unknown line {quoted(unknown[0])}"
            if len(names) == len(index):
                self._remark(keyword, f"{problem}, so it is read as a label for each line")
                return list(index.values()), tuple(names)
        elif len(set(names)) < len(names):
            problem = f"lists {quoted(first_repeated(names))} twice"
        else:
            return [index[name] for name in names], ()
        marks = "a constant" if keyword == ".i" else "garbage"
        self._remark(keyword, f"{problem}, so no line is marked as {marks}")
        return None, ()

    def _labels(self, outputs: list[int]) -> dict[int, str]:
        labels = self._values(".ol")
        if not labels or ".ol" in self._repeated:
            return {}
        with_blanks = [label.strip() for label in self._found[".ol"][1].strip(", \t").split(",")]
        for reading in with_blanks, labels:
            if len(reading) == len(outputs):
                return dict(zip(outputs, reading, strict=True))
        count = len(with_blanks if len(with_blanks) > 1 else labels)
        self._remark(".ol", f"has {count} labels for {len(outputs)} outputs, so it is ignored")
        return {}

    def _constants(
        self, inputs: list[int] | None, width: int, default: int | None
    ) -> tuple[int | None, ...]:
        if inputs is None or ".c" in self._repeated:
            return (None,) * width
        unlisted = sorted(set(range(width)).difference(inputs))
        values = self._values(".c")
        if len(values) == 1 and len(values[0]) == len(unlisted):  # run together, as in .real
            values = list(values[0])
        value_of = dict.fromkeys(unlisted, None if values else default)
        if len(values) == len(unlisted):
            value_of = dict(zip(unlisted, map({"0": 0, "1": 1}.get, values), strict=True))
            if wrong := [value for value in values if value not in ("0", "1")]:
                self._remark(
                    ".c", f"takes 0 and 1, not {quoted(wrong[0])}, so such a line is left unmarked"
                )
        elif values:
            self._remark(
                ".c",
                f"has {len(values)} values, but .i omits {len(unlisted)} lines, "
                "so no line is marked as a constant",
            )
        return tuple(map(value_of.get, range(width)))


def header_rows(lines: Lines, separator: str, unlisted_inputs: int | None) -> list[str]:
    """Return the header that ``MaslovHeader.lines(unlisted_inputs)`` reads as ``lines``."""
    names = lines.safe_names()
    inputs = _ordered(lines, "inputbus", [value is None for value in lines.constants])
    outputs = _ordered(lines, "outputbus", [not garbage for garbage in lines.garbage])
    header = {".v": names, ".i": [names[i] for i in inputs], ".o": [names[i] for i in outputs]}
    labels = lines.output_labels()
    if any(labels[line] != names[line] for line in outputs):
        reserved = '#,"' + separator
        header[".ol"] = [safe_label(labels[line], reserved).strip() or "_" for line in outputs]
    if any(value not in (None, unlisted_inputs) for value in lines.constants):
        header[".c"] = [str(value) for value in lines.constants if value is not None]
    return [f"{keyword} {separator.join(values)}".rstrip() for keyword, values in header.items()]


def _ordered(lines: Lines, kind: str, is_listed: list[bool]) -> list[int]:
    """Return the listed lines, those that are in buses first and in the buses' order."""
    in_buses = [line for bus in lines.buses.get(kind, {}).values() for line in bus]
    return [line for line in dict.fromkeys([*in_buses, *range(len(lines))]) if is_listed[line]]
