"""The header that RevLib's ``.real`` and ``.spec`` files share."""

from dataclasses import replace
from typing import Any

from ..core.errors import InputError
from .lines import BUS_KINDS, MAX_LINES, Lines, look_up, numbered
from .text import count_of, quoted

_MARKS: dict[str, dict[str, Any]] = {
    ".constants": {"-": None, "0": 0, "1": 1},
    ".garbage": {"-": False, "0": False, "1": True},
}


class RevLibHeader:
    """Takes the rows before ``.begin`` one by one, so that an error names the right one."""

    def __init__(self, max_lines: int = MAX_LINES) -> None:
        self._max_lines = max_lines
        self._count: int | None = None
        self._seen: set[str] = set()
        self._fields: dict[str, Any] = {}
        self._buses: dict[str, dict[str, list[int]]] = {}
        self._index: dict[str, int] = {}

    def read(self, parts: list[str]) -> None:
        keyword, values = parts[0].lower(), parts[1:]
        if keyword in (".version", ".mode", ".description", ".cost"):
            return
        if keyword.startswith(".") and keyword[1:] in BUS_KINDS and values:
            members = values[1:]
            if keyword == ".state" and members[-1:] and members[-1] not in self._index:
                members = members[:-1] if members[-1].isdigit() else members  # its first value
            self._buses.setdefault(keyword[1:], {})[values[0]] = look_up(members, self._index)
            return
        if keyword in self._seen:
            raise InputError(f"{keyword} appears twice")
        self._seen.add(keyword)
        if keyword == ".numvars":
            self._check_count(keyword, count_of(keyword, values, self._max_lines, "lines"))
        elif keyword == ".variables":
            count_of(keyword, [str(len(values))], self._max_lines, "lines")
            self._index = numbered(values)
            self._check_count(keyword, len(values))
            self._fields["names"] = tuple(values)
        elif keyword in (".inputs", ".outputs"):
            self._check_count(keyword, len(values))
            self._fields[keyword[1:]] = tuple(values)
        elif keyword in _MARKS:
            marks, meanings = "".join(values), _MARKS[keyword]
            if wrong := set(marks).difference(meanings):
                raise InputError(f"{keyword} takes 0, 1 and -, not {quoted(min(wrong))}")
            self._check_count(keyword, len(marks))
            self._fields[keyword[1:]] = tuple(map(meanings.get, marks))
        else:
            raise InputError(f"expected a header keyword or .begin, not {quoted(parts[0])}")

    def lines(self) -> Lines:
        if "names" not in self._fields:
            raise InputError(".variables must come before .begin")
        names = self._fields["names"]
        fields = {"garbage": (None,) * len(names), **self._fields, "buses": self._buses}
        return replace(Lines.named(names), **fields)

    def _check_count(self, keyword: str, count: int) -> None:
        if self._count is not None and count != self._count:
            raise InputError(f"{keyword} gives {count} lines, but the file has {self._count}")
        self._count = count
