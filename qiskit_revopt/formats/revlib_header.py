"""The header that RevLib's ``.real`` and ``.spec`` files share.

Only ``.variables`` bears on the gates. Any other row that does not fit it is ignored, with a
remark: a missing mark costs a saving at most, and a wrong one would change the function.
"""

from dataclasses import replace
from typing import Any

from ..core.errors import InputError
from .lines import BUS_KINDS, MAX_LINES, Lines, look_up, numbered
from .remarks import remark
from .text import Rows, count_of, quoted

_MARKS: dict[str, dict[str, Any]] = {
    ".constants": {"-": None, "0": 0, "1": 1},
    ".garbage": {"-": False, "0": False, "1": True},
}
_COLUMNS = (".numvars", ".inputs", ".outputs", *_MARKS)
_BUSES = tuple(f".{kind}" for kind in BUS_KINDS)


class RevLibHeader:
    """Takes the rows before ``.begin`` one by one, so that an error names the right one."""

    def __init__(self, rows: Rows, max_lines: int = MAX_LINES) -> None:
        self._rows, self._max_lines = rows, max_lines
        self._index: dict[str, int] | None = None
        self._found: list[tuple[int, str, list[str]]] = []
        self._numvars: int | None = None

    def read(self, parts: list[str]) -> None:
        keyword, values = parts[0].lower(), parts[1:]
        if keyword == ".variables":
            if self._index is not None:
                raise InputError(".variables appears twice")
            count_of(keyword, [str(len(values))], self._max_lines, "lines")
            self._index = numbered(values)
        elif keyword in _COLUMNS or keyword in _BUSES:
            if keyword == ".numvars":
                self._numvars = count_of(keyword, values, self._max_lines, "lines")
            self._found.append((self._rows.number, keyword, values))
        elif not keyword.startswith(".") or keyword in (".end", ".enddefine"):
            raise InputError(f"expected a header keyword or .begin, not {quoted(parts[0])}")
        elif keyword not in (".version", ".mode", ".description", ".cost"):
            self._rows.remark(f"the unknown keyword {quoted(parts[0])} is ignored")

    def lines(self, *, needs_names: bool = True) -> Lines:
        index = self._index
        if index is None:
            if needs_names or self._numvars is None:
                raise InputError(".variables must come before .begin")
            index = {f"x{line}": line for line in range(self._numvars)}
        fields: dict[str, Any] = {}
        buses: dict[str, dict[str, list[int]]] = {}
        first_values: dict[str, list[str]] = {}
        for row, keyword, values in self._found:
            try:
                if keyword in _BUSES:
                    members = _bus(keyword, values, index)
                    buses.setdefault(keyword[1:], {})[values[0]] = members
                elif first_values.setdefault(keyword, values) != values:
                    fields.pop(keyword[1:], None)
                    raise InputError("it contradicts an earlier one")
                elif keyword == ".numvars":
                    _check_count(self._numvars or 0, len(index))
                else:
                    fields[keyword[1:]] = _column(keyword, values, len(index))
            except InputError as error:
                remark(f"line {row}: {keyword} is ignored: {error}")
        fields.setdefault("garbage", (None,) * len(index))
        return replace(Lines.named(list(index)), **fields, buses=buses)


def _bus(keyword: str, values: list[str], index: dict[str, int]) -> list[int]:
    if not values:
        raise InputError("it has no name")
    members = values[1:]
    if keyword == ".state" and members and members[-1] not in index and members[-1].isdigit():
        members.pop()  # its first value
    return look_up(members, index)


def _column(keyword: str, values: list[str], width: int) -> tuple[Any, ...]:
    if keyword not in _MARKS:
        _check_count(len(values), width)
        return tuple(values)
    marks, meanings = "".join(values), _MARKS[keyword]
    if wrong := set(marks).difference(meanings):
        raise InputError(f"it takes 0, 1 and -, not {quoted(min(wrong))}")
    _check_count(len(marks), width)
    return tuple(map(meanings.get, marks))


def _check_count(count: int, width: int) -> None:
    if count != width:
        raise InputError(f"it gives {count} lines, but the file has {width}")
