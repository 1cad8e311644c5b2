"""``Memory``: what each branch sees in the lists, dicts and sets that they share.

The objects themselves hold what the running branch sees, so Python's own methods work on them.
A branch that waits keeps a ``Heap``: the version of each object that was ever changed.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from types import CellType
from typing import Any

from ...core.gf2.graph import FALSE, TRUE
from ...synthesis.words.logic import Logic
from ...synthesis.words.word import chosen
from .values import (
    UNBOUND,
    Cursor,
    Failure,
    Maybe,
    Mixed,
    UnsupportedError,
    number_of,
    unwrapped,
)

MUTABLE = list, dict, set, deque, bytearray, CellType
Heap = dict[int, int]

_ABSENT = Maybe(FALSE, None)
_STALE = Maybe(TRUE, Failure(UnsupportedError("changing a list that the inputs choose")))


class Memory:
    def __init__(self, logic: Logic) -> None:
        self._logic = logic
        self._objects: dict[int, Any] = {}
        # The contents before any change; ``None`` for an object that one branch made.
        self._first: dict[int, Any] = {}
        self._versions: list[Any] = []
        self._heap: Heap = {}
        self._changed: set[int] = set()
        # A chosen list is a copy: a change to it leaves its sources stale, and the reverse.
        self._sources: dict[int, Sequence[Any]] = {}
        self._copies: dict[int, list[Any]] = defaultdict(list)

    def touch(self, target: Any) -> None:
        """Call this before ``target`` changes."""
        self._note(target)
        if id(target) in self._sources or id(target) in self._copies:
            above = _reached([target], self._sources)
            for other in _reached(above, self._copies):
                if other is not target:
                    self._note(other)
                    other[:] = [_STALE]

    def adopt(self, new: Any, sources: Sequence[Any] = ()) -> Any:
        """Return an object that only the running branch has, after noting it."""
        self._objects[id(new)], self._first[id(new)] = new, None
        self._changed.add(id(new))
        if sources:
            self._sources[id(new)] = sources
        for source in sources:
            self._copies[id(source)].append(new)
        return new

    def save(self) -> Heap:
        if self._changed:
            self._heap = dict(self._heap)
            for key in self._changed:
                self._heap[key] = len(self._versions)
                self._versions.append(_read(self._objects[key]))
            self._changed.clear()
        return self._heap

    def load(self, heap: Heap) -> None:
        """Show the running branch ``heap``. The empty one undoes every change."""
        for key in self._changed | _differing(heap, self._heap):
            if (contents := self._contents(key, heap)) is not None:
                _write(self._objects[key], contents)
        self._heap = heap
        self._changed.clear()

    def merge(self, condition: int, first: Heap, second: Heap) -> None:
        """Load ``first`` where ``condition`` holds, and ``second`` elsewhere."""
        self.load(first)
        heaps = first, second
        for key in sorted(
            _differing(first, second), key=lambda key: first.get(key) or second.get(key, 0)
        ):
            a, b = self._contents(key, first), self._contents(key, second)
            if b is not None:
                merged = b if a is None else self._merged_contents(condition, a, b, heaps)
                _write(self._objects[key], merged)
                self._changed.add(key)

    def choose(self, condition: int, a: Any, b: Any, heaps: tuple[Heap, Heap] | None = None) -> Any:
        """Return ``a`` where ``condition`` holds and ``b`` elsewhere, as ``heaps`` see them."""
        if a is b or condition <= TRUE:
            return a if condition else b
        if (x := number_of(a)) is not None and (y := number_of(b)) is not None:
            return chosen(self._logic, condition, x, y)
        if type(a) is type(b):
            if isinstance(a, str | bytes | float | range) and a == b:
                return a
            if isinstance(a, Cursor) and a.items is b.items and a.position == b.position:
                return a
            if isinstance(a, tuple) and len(a) == len(b):
                return tuple.__new__(type(a), self._merged_contents(condition, a, b, heaps))
            if type(a) is list:
                first, second = heaps or (None, None)
                seen = self._seen(a, first), self._seen(b, second)
                return self.adopt([*self._merged_contents(condition, *seen, heaps)], (a, b))
        return self._mixed(condition, a, b)

    def _mixed(self, condition: int, a: Any, b: Any) -> Mixed:
        """A number joins the number within a ``Mixed``, which so stays flat."""
        if isinstance(a, Mixed):
            condition, a, b = condition ^ 1, b, a
        if isinstance(b, Mixed) and number_of(a) is not None:
            for held, own, other in b.cases():
                if number_of(own) is not None:
                    either = self._logic.either(condition, held)
                    return Mixed(either, self.choose(condition, a, own), other)
        return Mixed(condition, a, b)

    def _note(self, target: Any) -> None:
        if id(target) not in self._objects:
            self._objects[id(target)], self._first[id(target)] = target, _read(target)
        self._changed.add(id(target))

    def _contents(self, key: int, heap: Heap) -> Any:
        return self._versions[heap[key]] if key in heap else self._first[key]

    def _seen(self, items: list[Any], heap: Heap | None) -> Any:
        is_live = heap is None or id(items) not in self._objects
        return items if is_live else self._contents(id(items), heap or {}) or ()

    def _merged_contents(self, condition: int, a: Any, b: Any, heaps: Any) -> Any:
        def item(x: Any, y: Any) -> Any:
            if x is y:
                return x
            (in_a, x), (in_b, y) = unwrapped(x), unwrapped(y)
            value = y if not in_a else x if not in_b else self.choose(condition, x, y, heaps)
            held = self._logic.choose(condition, in_a, in_b)
            return value if held == TRUE else Maybe(held, value)

        if isinstance(a, dict):
            return {key: item(a.get(key, _ABSENT), b.get(key, _ABSENT)) for key in {**a, **b}}
        if isinstance(a, frozenset):
            only = [item(x, _ABSENT) for x in in_order(a - b)]
            return a & b | {*only, *(item(_ABSENT, y) for y in in_order(b - a))}
        return tuple([item(x, y) for x, y in zip_longest(a, b, fillvalue=_ABSENT)])


def in_order(members: Iterable[Any]) -> list[Any]:
    """Return the members of a set: the known ones, and then the others as they were added."""
    return sorted(members, key=lambda each: each.serial if isinstance(each, Maybe) else -1)


def cell_value(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return UNBOUND


def _differing(first: Heap, second: Heap) -> set[int]:
    return set() if first is second else {key for key, _ in first.items() ^ second.items()}


def _reached(starts: list[Any], links: Any) -> list[Any]:
    found, stack = {id(each): each for each in starts}, list(starts)
    while stack:
        for other in links.get(id(stack.pop()), ()):
            if id(other) not in found:
                found[id(other)] = other
                stack.append(other)
    return list(found.values())


def _read(target: Any) -> Any:
    if isinstance(target, CellType):
        return (cell_value(target),)
    if isinstance(target, dict):
        return dict(target)
    return frozenset(target) if isinstance(target, set) else tuple(target)


def _write(target: Any, contents: Any) -> None:
    if isinstance(target, CellType):
        target.cell_contents = contents[0]
        if contents[0] is UNBOUND:
            del target.cell_contents
    elif isinstance(target, dict):  # never emptied, as it may hold a module's globals
        for key in target.keys() - contents.keys():
            del target[key]
        dict.update(target, contents)
    else:
        target.clear()
        (target.update if isinstance(target, set) else target.extend)(contents)
