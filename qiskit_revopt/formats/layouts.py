"""Where a routed circuit's qubits start and end, and how text files say so."""

import re
from typing import Any, NamedTuple

from ..core.errors import InputError
from .remarks import remark

_COMMENT = re.compile(r"^[ \t]*//[ \t]*([io])((?:[ \t]+[0-9]{1,9})+)[ \t]*$", re.MULTILINE)


class Placement(NamedTuple):
    """Qubit ``i`` of the original starts on line ``initial[i]`` and ends on ``final[i]``.

    Those after the first ``num_inputs`` are a device's ancillas.
    """

    initial: list[int]
    final: list[int]
    num_inputs: int

    @classmethod
    def completed(cls, initial: list[int], final: list[int], width: int) -> "Placement":
        """Return a placement of all lines. The inputs are the qubits that ``final`` places."""
        starts = initial + sorted(set(range(width)).difference(initial))
        taken, unplaced = set(final), starts[len(final) :]
        free = iter(sorted(set(range(width)).difference(final, unplaced)))
        ends = final + [next(free) if line in taken else line for line in unplaced]
        return cls(starts, ends, len(final))

    @classmethod
    def from_note(cls, stored: Any, width: int) -> "Placement":
        if isinstance(stored, dict) and set(stored) >= set(cls._fields):
            initial, final, num_inputs = (stored[name] for name in cls._fields)
            if _is_order(initial, width) and _is_order(final, width):
                if type(num_inputs) is int and 0 <= num_inputs <= width:
                    return cls(initial, final, num_inputs)
        raise InputError("the layout in the metadata comment does not fit the circuit")

    @property
    def moves_qubits(self) -> bool:
        return not self.initial == self.final == list(range(len(self.initial)))

    def comments(self) -> str:
        """Return the rows that tell MQT of this placement."""
        lists = {"i": self.initial, "o": self.final[: self.num_inputs]}
        return "".join(f"// {key} {' '.join(map(str, lines))}\n" for key, lines in lists.items())


def placement_in_comments(text: str, width: int) -> Placement | None:
    """Return what MQT's ``// i`` and ``// o`` comments say, if they move any qubit."""
    found: dict[str, list[int]] = {}
    for match in _COMMENT.finditer(text) if "//" in text else ():
        key, lines = match[1], list(map(int, match[2].split()))
        if found.setdefault(key, lines) != lines:
            problem = "contradicts an earlier one"
        elif len(set(lines)) < len(lines) or max(lines) >= width:
            problem = f"does not list distinct qubits below {width}"
        else:
            continue
        row = text.count("\n", 0, match.start()) + 1
        remark(f"line {row}: the layout comment '// {key}' {problem}, so the layout is ignored")
        return None
    if not found:
        return None
    placement = Placement.completed(found.get("i", []), found.get("o", [*range(width)]), width)
    return placement if placement.moves_qubits else None


def _is_order(lines: Any, width: int) -> bool:
    is_numbers = isinstance(lines, list) and all(type(line) is int for line in lines)
    return is_numbers and sorted(lines) == list(range(width))
