"""What a circuit file says about its lines: names, labels, constants, garbage and buses."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..core.errors import InputError, LimitError
from .text import quoted

MAX_LINES = 100_000
BUS_KINDS = ("inputbus", "outputbus", "state")

_GARBAGE_LABEL = re.compile(r"g|garbage", re.IGNORECASE)
_UNSAFE_IN_NAME = re.compile(r"""[\s#,"]|^-|'$""")


@dataclass(frozen=True)
class Lines:
    """One entry for each line. An empty name or label means that the file gave none.

    Attributes:
        constants: The value at which a line starts, or ``None`` for a true input.
        garbage: Whether a line's output does not matter.
        buses: For each kind of bus (``inputbus``, ``outputbus``, ``state``), the lines of
            each named group.
    """

    names: tuple[str, ...]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    constants: tuple[int | None, ...]
    garbage: tuple[bool, ...]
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

    def check_garbage_marks(self) -> None:
        """Refuse marks that contradict the labels, in a file that labels its garbage ``g``."""
        labelled = [bool(_GARBAGE_LABEL.fullmatch(label)) for label in self.outputs]
        if sum(labelled) == 1:
            line = labelled.index(True)
            # Lines a, b, ..., g: a lone g is a name like the others.
            if self.outputs[line] in (*self.names, *self.inputs):
                return
            if not self.garbage[line] and {"f", "h"} & set(self.outputs) and not any(self.garbage):
                return
        if not any(labelled):
            return
        for name, label, says, mark in zip(
            self.safe_names(), self.outputs, labelled, self.garbage, strict=True
        ):
            if label and says != mark and not (mark and label in ("0", "1", "-")):
                raise InputError(
                    f"the garbage marks contradict the output labels: line {quoted(name)} has "
                    f"the label {quoted(label)} but is {'' if mark else 'not '}marked as garbage. "
                    "Correct the file, or do not allow garbage"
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
