"""What a variable may hold while a function is traced, beside words and ordinary objects."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from numbers import Integral
from types import FunctionType
from typing import Any

import numpy as np

from ...core.gf2.graph import TRUE
from ...synthesis.words.word import Number, Symbolic, Word

_SERIALS = count()


class UnsupportedError(Exception):
    """Names a construct that has no circuit. The tracer adds the line, unless it is given."""

    def __init__(self, construct: str, line: int | None = None) -> None:
        super().__init__(construct)
        self.line = line


class Mixed(Symbolic):
    """One of two values that are not both integers. An operation on it runs once for each."""

    def __init__(self, condition: int, if_true: Any, if_false: Any) -> None:
        self.condition, self.if_true, self.if_false = condition, if_true, if_false

    def cases(self) -> list[tuple[int, Any, Any]]:
        """Return, for each value, where it holds, the value, and the other one."""
        a, b = self.if_true, self.if_false
        return [(self.condition, a, b), (self.condition ^ 1, b, a)]


class Maybe(Symbolic):
    """An item that its collection holds only where ``condition`` does."""

    def __init__(self, condition: int, value: Any) -> None:
        self.condition, self.value, self.serial = condition, value, next(_SERIALS)

    def __hash__(self) -> int:
        return self.serial


class Failure(Symbolic):
    """Raises ``error`` when it is used."""

    def __init__(self, error: Exception, place: str | None = None) -> None:
        self.error, self.place = error, place


class Digits(Symbolic):
    """``bin(word)``, of which the ones can be counted."""

    def __init__(self, word: Word) -> None:
        self.word = word


UNBOUND = Failure(UnboundLocalError("a variable is used before it has a value"))
# What a loop finds after the last item, and what fills the unused slot of a call.
END, NULL = object(), object()


@dataclass(frozen=True, eq=False)
class Cursor:
    """A loop's place in a sequence."""

    items: Any
    position: int = 0


class Stream:
    """An iterator that keeps its items, so that each branch may have a place of its own."""

    def __init__(self, source: Iterable[Any], touch: Callable[[Any], None]) -> None:
        self._source, self._touch = iter(source), touch
        self._items, self._position = list[Any](), [0]

    def advance(self) -> Any:
        """Return the next item, which may be a ``Maybe``, or ``END``."""
        if not isinstance(position := self._position[0], int):
            raise UnsupportedError("an iterator whose position depends on the inputs")
        if position == len(self._items):
            self._items.append(next(self._source, END))
        if (item := self._items[position]) is not END:
            self._touch(self._position)
            self._position[0] += 1
        return item

    def __iter__(self) -> Iterator[Any]:
        return self

    def __next__(self) -> Any:
        if (item := self.advance()) is END:
            raise StopIteration
        if isinstance(item, Maybe):
            if isinstance(item.value, Failure):
                raise item.value.error
            raise UnsupportedError("this use of items whose number depends on the inputs")
        return item


def unwrapped(item: Any) -> tuple[int, Any]:
    """Return where a collection holds an item, and its value."""
    return (item.condition, item.value) if isinstance(item, Maybe) else (TRUE, item)


def number_of(value: Any) -> Number | None:
    if type(value) in (Word, int):
        return value
    return int(value) if isinstance(value, Integral | np.bool_) else None


def is_symbolic(value: Any) -> bool:
    """Whether ``value`` may depend on the inputs, or lead to something that does."""
    if isinstance(value, list | tuple | set | frozenset):
        return not {*map(type, value)} <= {int, bool, str} and any(map(is_symbolic, value))
    if isinstance(value, dict):
        return is_symbolic([*value.values()])
    return isinstance(value, Symbolic | Stream | FunctionType)
