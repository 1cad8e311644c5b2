"""What a circuit file says about its lines: names, labels, constants, garbage and buses."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..core.errors import InputError, LimitError
from .text import quoted

MAX_LINES = 100_000
BUS_KINDS = ("inputbus", "outputbus", "state")

_GARBAGE_LABELS = ("g", "G", "garbage")
_BLANKS = ("", "-", "0", "1")
_UNSAFE_IN_NAME = re.compile(r"""[\s#,"]|^-|'$""")


@dataclass(frozen=True)
class Lines:
    """One entry for each line. An empty name or label means that the file gave none.

    Attributes:
        constants: The value at which a line starts, or ``None`` for a true input.
        garbage: Whether a line's output does not matter; ``None`` if the file does not say.
        buses: For each kind of bus (``inputbus``, ``outputbus``, ``state``), the lines of
            each named group.
    """

    names: tuple[str, ...]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    constants: tuple[int | None, ...]
    garbage: tuple[bool | None, ...]
    buses: dict[str, dict[str, list[int]]] = field(default_factory=dict)

    @classmethod
    def named(cls, names: Sequence[str]) -> "Lines":
        """Return lines with no labels and no marks."""
        count = len(names)
        return cls(tuple(names), ("",) * count, ("",) * count, (None,) * count, (False,) * count)

    def __len__(self) -> int:
        return len(self.names)

    def extended(
        self, count: int, *, constant: int | None = None, garbage: bool = False
    ) -> "Lines":
        """Return these lines and ``count`` unnamed ones after them."""
        blank = ("",) * count
        return Lines(
            self.names + blank,
            self.inputs + blank,
            self.outputs + blank,
            self.constants + (constant,) * count,
            self.garbage + (garbage,) * count,
            self.buses,
        )

    def with_outputs_on(self, lines: Sequence[int]) -> "Lines":
        """Return the marks of a circuit that leaves output ``i`` on ``lines[i]``."""
        sources = sorted(range(len(self)), key=lines.__getitem__)
        buses = dict(self.buses)
        if "outputbus" in buses:
            buses["outputbus"] = {
                name: [lines[line] for line in bus] for name, bus in buses["outputbus"].items()
            }
        labels = self.output_labels()
        return replace(
            self,
            outputs=tuple(labels[source] for source in sources),
            garbage=tuple(self.garbage[source] for source in sources),
            buses=buses,
        )

    def safe_names(self) -> list[str]:
        """Return distinct names that no format can mistake for its own syntax."""
        return safe_names(self.names)

    def input_labels(self) -> list[str]:
        """Return a label for each input, making up the missing ones as RevLib does."""
        rows = zip(self.inputs, self.constants, self.safe_names(), strict=True)
        return [label or (name if value is None else str(value)) for label, value, name in rows]

    def output_labels(self) -> list[str]:
        """Return a label for each output, making up the missing ones as RevLib does."""
        rows = zip(self.outputs, self.garbage, self.safe_names(), strict=True)
        return [label or ("g" if garbage else name) for label, garbage, name in rows]

    def allowed_marks(
        self, allow: Collection[str]
    ) -> tuple[tuple[tuple[int, int], ...], frozenset[int]]:
        """Return the ``(line, value)`` constants and the garbage lines that ``allow`` admits."""
        constants = [(i, value) for i, value in enumerate(self.constants) if value is not None]
        garbage = []
        if "garbage" in allow:
            self._check_garbage_marks()
            garbage = [line for line, mark in enumerate(self.garbage) if mark]
        return tuple(constants if "constants" in allow else ()), frozenset(garbage)

    def _check_garbage_marks(self) -> None:
        """Refuse marks that contradict the labels, in a file that labels its garbage ``g``."""
        labelled = [line for line, label in enumerate(self.outputs) if label in _GARBAGE_LABELS]
        # One unmarked g proves nothing: outputs are often called a, b, ..., g.
        unmarked = [line for line in labelled if self.garbage[line] is False]
        suspects = [
            line
            for line, label in enumerate(self.outputs)
            if self.garbage[line] and label not in (*_GARBAGE_LABELS, *_BLANKS, self.inputs[line])
        ]
        if len(labelled) > 1 and suspects:
            line, verb = suspects[0], "is"
        elif len(unmarked) > 1 or (unmarked and suspects):
            line, verb = unmarked[0], "is not"
        else:
            return
        raise InputError(
            f"the garbage marks contradict the output labels: line "
            f"{quoted(self.safe_names()[line])} has the label {quoted(self.outputs[line])} but "
            f"{verb} marked as garbage. Correct the marks, or do not allow garbage"
        )


def safe_names(names: Sequence[str]) -> list[str]:
    """Return ``names``, with a fresh one for each that is missing, repeated or unsafe."""
    taken, used, result = set(names), set(), []
    for line, name in enumerate(names):
        if not name or not name.isprintable() or _UNSAFE_IN_NAME.search(name) or name in used:
            name = f"x{line}"
            while name in taken:
                name += "_"
        used.add(name)
        result.append(name)
    return result


def safe_label(label: str, reserved: str) -> str:
    """Return ``label`` with an underscore for each reserved or control character."""
    return "".join(c if c.isprintable() and c not in reserved else "_" for c in label)


def check_width(count: int) -> None:
    if count > MAX_LINES:
        raise LimitError(f"{count:,} lines are past the limit of {MAX_LINES:,}")


def numbered(names: Sequence[str]) -> dict[str, int]:
    """Return the number of each line that a header declares."""
    check_width(len(names))
    index = {name: line for line, name in enumerate(names)}
    if len(index) < len(names):
        raise InputError(f"line {quoted(first_repeated(names))} is declared twice")
    return index


def look_up(names: Iterable[str], index: dict[str, int]) -> list[int]:
    try:
        return [index[name] for name in names]
    except KeyError as error:
        raise InputError(f"unknown line {quoted(error.args[0])}") from None


def first_repeated(names: Iterable[str]) -> str:
    return next(name for name, count in Counter(names).items() if count > 1)
