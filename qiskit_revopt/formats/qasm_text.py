"""What can be learnt from OpenQASM text before a parser builds anything from it."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..core.errors import InputError, LimitError
from .lines import MAX_LINES, check_width
from .statements import check_nesting, check_size
from .text import MAX_FILE_BYTES, count_of, decode, naming, quoted, read_bytes

MAX_INCLUDES = 100

_COMMENT = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
# Starting with the word, and not with its boundary, makes the search many times faster.
_INCLUDE = re.compile(r'include(?<!\winclude)\s*"([^"\n]*)"\s*;')
_STANDARD_INCLUDES = ("qelib1.inc", "stdgates.inc")
# pytket's libraries, whose gates are known by name.
_DEVICE_INCLUDES = ("hqslib1.inc", "hqslib1_dev.inc", "oqclib1.inc")
# An unfinished statement matches too, so that no text is scanned twice.
_DEFINITION = re.compile(r"\b(?:gate\s+(\w+)([^{};]*)(?:\{([^{}]*)\})?|opaque\s+(\w+)([^{};]*);?)")
_REGISTER = re.compile(r"\b(?:([qc])reg\s+\w+\b|(q)ubit|bit)(?:\s*\[([^\[\]]*)\]|\s+\w+\s*;)")
_CONTROL_COUNT = re.compile(r"ctrl\s*\(\s*([0-9]{6,})")
_NAME = re.compile(r"[^\W\d]\w*")


class Definition(NamedTuple):
    """A ``gate`` statement, or an ``opaque`` one, whose body is empty."""

    name: str
    signature: str
    body: str

    def uses(self) -> Counter[str]:
        return Counter(_NAME.findall(self.body))


def self_contained(text: str, folder: Path) -> str:
    """Return ``text`` with no comments and its includes written out. Rows keep their numbers."""
    count = size = 0

    def resolve(text: str, chain: tuple[Path, ...]) -> str:
        def include(match: re.Match[str]) -> str:
            nonlocal count, size
            if match[1] in _STANDARD_INCLUDES:
                return match[0]
            if match[1] in _DEVICE_INCLUDES:
                return _blanked(match)
            path = Path(os.path.realpath(folder / match[1]))
            if path in chain:
                raise InputError(f"{quoted(match[1])} includes itself")
            with naming(path):
                data = read_bytes(path)
                included = decode(data)
            count, size = count + 1, size + len(data)
            if count > MAX_INCLUDES or size > MAX_FILE_BYTES:
                raise LimitError(
                    f"the includes are past the limit of {MAX_INCLUDES} files "
                    f"or {MAX_FILE_BYTES >> 20} MiB"
                )
            return resolve(included, (*chain, path)).replace("\n", " ") + _blanked(match)

        if "//" in text or "/*" in text:
            text = _COMMENT.sub(lambda match: match[1] or _blanked(match), text)
        return _INCLUDE.sub(include, text) if "include" in text else text

    return resolve(text, ())


def _blanked(match: re.Match[str]) -> str:
    return " " + "\n" * match[0].count("\n")


def definitions(text: str) -> list[Definition]:
    """Return the gates that self-contained text defines, in order."""
    return [
        Definition(match[1] or match[4], match[2] or match[5] or "", match[3] or "")
        for match in _DEFINITION.finditer(text)
    ]


def with_ordered_parameters(text: str) -> str:
    """Rename each gate's parameters so that they sort as declared.

    Qiskit's OpenQASM 3 importer binds the arguments of a call in alphabetical order.
    """

    def renamed(definition: re.Match[str]) -> str:
        declared = re.match(r"\s*\(([^()]*)\)", definition[2] or "")
        names = _NAME.findall(declared[1]) if declared else []
        if names == sorted(names):
            return definition[0]
        fresh = {name: f"_{index:05}_{name}" for index, name in enumerate(names)}
        head = definition.start(2) - definition.start()
        rest = re.sub(r"\w+", lambda word: fresh.get(word[0], word[0]), definition[0][head:])
        return definition[0][:head] + rest

    return _DEFINITION.sub(renamed, text)


def check_limits(text: str, expanded: Iterable[Definition]) -> None:
    """Refuse text that is past a limit once the ``expanded`` definitions are written out."""
    widest = _check_registers(text)
    for match in _CONTROL_COUNT.finditer(text) if "ctrl" in text else ():
        with _located(text, match):
            count_of("ctrl", [match[1]], MAX_LINES, "controls")
    sizes: dict[str, int] = {}
    depths: dict[str, int] = {}
    for definition in expanded:
        inner = {name: count for name, count in definition.uses().items() if name in sizes}
        depths[definition.name] = 1 + max(map(depths.__getitem__, inner), default=0)
        # A use counts even if its body is empty, since expanding it still takes a step.
        size = definition.body.count(";") + sum(sizes[name] * n for name, n in inner.items())
        sizes[definition.name] = size
        try:
            check_size(size)
            check_nesting(depths[definition.name])
        except LimitError as error:
            raise LimitError(f"gate {quoted(definition.name)}: {error}") from None
    program = _DEFINITION.sub("", text)
    total = 0
    for statement, count in Counter(program.split(";")[:-1]).items():
        size = 1 + sum(sizes.get(name, 0) for name in _NAME.findall(statement)) if sizes else 1
        # With no index, a gate is applied to every qubit of a register.
        is_broadcast = "[" not in statement and "$" not in statement and "barrier" not in statement
        total += count * size * (widest if is_broadcast else 1)
    check_size(total)


def _check_registers(text: str) -> int:
    """Return the size of the widest quantum register."""
    totals, widest = {True: 0, False: 0}, 1
    for match in _REGISTER.finditer(text):
        is_quantum = "q" in (match[1], match[2])
        with _located(text, match):
            written = "1" if match[3] is None else match[3].strip()
            if not written.isdigit():
                raise InputError(
                    f"a register's size must be a plain number, not {quoted(written)}; "
                    "Qiskit's importer takes no const declarations"
                )
            size = count_of("register size", [written], MAX_LINES, "bits")
            totals[is_quantum] += size
            check_width(totals[is_quantum])
        widest = max(widest, size * is_quantum)
    return widest


@contextmanager
def _located(text: str, match: re.Match[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        row = text.count("\n", 0, match.start()) + 1
        raise type(error)(f"line {row}: {error}") from None
