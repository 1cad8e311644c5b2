"""Python's operations on lists, tuples, sets and dicts whose items or index depend on the inputs.

Each rule takes the tracer and the call's arguments, or leaves the call to Python by returning
``NotImplemented``.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.errors import LimitError
from ...core.gf2.graph import TRUE
from ...synthesis.words.lookup import looked_up, selected
from ...synthesis.words.operations import is_equal, is_less, total
from ...synthesis.words.word import Number, Word, added, bits_of, bounds, chosen, unsigned, within
from . import library, primitives
from .memory import in_order
from .values import (
    END,
    Cursor,
    Failure,
    Maybe,
    Stream,
    UnsupportedError,
    is_symbolic,
    number_of,
    unwrapped,
)

if TYPE_CHECKING:
    from .tracer import Tracer

MAX_ITEMS = 1 << 20
# The most rounds of a loop whose end depends on the inputs.
MAX_OPEN_ROUNDS = 256


def items_of(tracer: "Tracer", source: Any) -> list[Any]:
    """Return the items, with a ``Maybe`` for each that only some inputs have."""
    if isinstance(source, set | frozenset):
        return _members(tracer, source)
    if isinstance(source, Stream):
        source = _drained(source)
    items = [
        *islice(settled(tracer, source) if isinstance(source, dict) else source, MAX_ITEMS + 1)
    ]
    if len(items) > MAX_ITEMS:
        raise LimitError(f"a sequence has over {MAX_ITEMS:,} items")
    if Maybe not in map(type, items):
        return items
    for held, value in map(unwrapped, items):
        if isinstance(value, Failure):
            tracer.fail(held, value.error, value.place)
    return [item for item in items if not isinstance(unwrapped(item)[1], Failure)]


def exact_items(tracer: "Tracer", source: Any) -> list[Any]:
    """Return the items of a collection whose length is the same on all of the branch's inputs."""
    items = items_of(tracer, source)
    if Maybe not in map(type, items):
        return items
    return [value for held, value in map(unwrapped, items) if _is_held(tracer, held)]


def settled(tracer: "Tracer", value: Any) -> Any:
    """Return an argument in a state that Python's own functions can read."""
    if isinstance(value, dict) and Maybe in map(type, value.values()):
        entries = {key: unwrapped(item) for key, item in value.items()}
        tracer.memory.touch(value)
        for key, (held, item) in entries.items():
            value[key] = item
            if not _is_held(tracer, held):
                del value[key]
    if not isinstance(value, list | tuple | set | frozenset) or Maybe not in map(type, value):
        return value
    if isinstance(value, set | frozenset):
        raise UnsupportedError("this use of a set whose members depend on the inputs")
    items = exact_items(tracer, value)
    if isinstance(value, tuple):
        return tuple(items)
    tracer.memory.touch(value)
    value[:] = items
    return value


def _is_held(tracer: "Tracer", held: int) -> bool:
    if held == TRUE or not tracer.is_possible((*tracer.guard, held ^ 1)):
        return True
    if tracer.is_possible((*tracer.guard, held)):
        raise UnsupportedError("this use of a collection whose length depends on the inputs")
    return False


def _drained(stream: Stream) -> Iterable[Any]:
    while (item := stream.advance()) is not END:
        yield item


def _members(tracer: "Tracer", members: Iterable[Any]) -> list[Any]:
    """A member counts only where it differs from those before it."""
    items = in_order(members)
    return [
        Maybe(
            tracer.logic.both(item.condition, _is_among(tracer, items[:at], item.value) ^ 1),
            item.value,
        )
        if isinstance(item, Maybe)
        else item
        for at, item in enumerate(items)
    ]


def _is_among(tracer: "Tracer", items: list[Any], wanted: Any) -> int:
    logic = tracer.logic
    if isinstance(wanted, Word) and not is_symbolic(items):
        numbers = {number_of(item) for item in items}
        if None not in numbers:
            return _is_one_of(tracer, wanted, sorted(map(int, items)))
    misses = (
        logic.both(held, tracer.truth(tracer.call(operator.eq, [wanted, value], {}))) ^ 1
        for held, value in map(unwrapped, items)
    )
    return logic.balanced([*misses]) ^ 1


def _is_one_of(tracer: "Tracer", word: Word, numbers: list[int]) -> int:
    logic, reached = tracer.logic, dict.fromkeys(n for n in numbers if word.low <= n <= word.high)
    if 4 * len(reached) ** 2 <= word.high - word.low or word.high - word.low > MAX_ITEMS:
        return logic.parity(is_equal(logic, word, number) for number in reached)
    return bits_of(_entry(tracer, word, lambda key: int(key in reached)), 1)[0]


def _entry(tracer: "Tracer", index: Word, entry: Callable[[int], Any]) -> Any:
    """Return ``entry(index)``. The low bits of an index tell all values in its range apart."""
    count = (index.high - index.low).bit_length()
    if index.low >= 0 and index.high.bit_length() == count:
        keys = [max(key, index.low) for key in range(index.high + 1)]
    else:
        keys = [
            min(index.low + (key - index.low) % (1 << count), index.high)
            for key in range(1 << count)
        ]
    return _selected(tracer, bits_of(index, count), [entry(key) for key in keys])


def _selected(tracer: "Tracer", address: list[int], entries: list[Any]) -> Any:
    kinds, first = {*map(type, entries)}, entries[0]
    if kinds <= {int, bool}:
        return looked_up(tracer.logic, address, [*map(int, entries)])
    if kinds in ({tuple}, {list}):
        rows = [settled(tracer, row) for row in entries]
        if all(len(row) == len(rows[0]) for row in rows):
            row = [_selected(tracer, address, [*column]) for column in zip(*rows, strict=True)]
            return tuple(row) if isinstance(first, tuple) else tracer.memory.adopt(row, entries)
    return selected(address, entries, tracer.memory.choose)


def _position(tracer: "Tracer", index: Word, length: int) -> Number:
    logic = tracer.logic
    is_inside = logic.both(is_less(logic, index, length), is_less(logic, -length - 1, index))
    tracer.fail(is_inside ^ 1, IndexError(f"index out of range for {length} items"))
    return within(index, -length, length - 1)


def _get_item(tracer: "Tracer", source: Any, index: Any) -> Any:
    if isinstance(source, np.ndarray) and isinstance(index, tuple) and is_symbolic(index):
        return tracer.call(library.folded, [operator.getitem, index, source.tolist()], {})
    if isinstance(index, slice) and is_symbolic([index.start, index.stop, index.step]):
        raise UnsupportedError("a slice whose bounds depend on the inputs")
    if isinstance(source, Mapping) and is_symbolic(index):
        return _get_value(tracer, settled(tracer, source), index)
    if not isinstance(index, Word):
        return NotImplemented
    items = source.tolist() if isinstance(source, np.ndarray) else exact_items(tracer, source)
    if not isinstance(position := _position(tracer, index, len(items)), Word):
        return items[position]
    return _entry(tracer, position, items.__getitem__)


def _get_value(tracer: "Tracer", entries: Mapping[Any, Any], key: Any) -> Any:
    tracer.fail(_is_among(tracer, [*entries], key) ^ 1, KeyError("the key is not in the dict"))
    *others, (_, result) = entries.items()
    if isinstance(key, Word) and key.high - key.low < min(4 * len(entries) ** 2, MAX_ITEMS):
        return _entry(tracer, key, lambda each: entries.get(each, result))
    for each, value in others:
        is_hit = tracer.truth(tracer.call(operator.eq, [key, each], {}))
        result = tracer.memory.choose(is_hit, value, result)
    return result


def _set_item(tracer: "Tracer", target: Any, index: Any, value: Any) -> Any:
    if type(target) is dict and not is_symbolic(index):
        tracer.memory.touch(target)
        target[index] = value
        return None
    if not isinstance(index, Word) or not isinstance(target, list):
        return NotImplemented
    logic, length = tracer.logic, len(settled(tracer, target))
    position = _position(tracer, index, length)
    tracer.memory.touch(target)
    for at, old in enumerate(target):
        is_hit = logic.differ(is_equal(logic, position, at), is_equal(logic, position, at - length))
        target[at] = tracer.memory.choose(is_hit, value, old)
    return None


def _contains(tracer: "Tracer", source: Any, wanted: Any) -> Any:
    logic = tracer.logic
    if isinstance(source, range) and isinstance(wanted, Word) and source:
        low, high = sorted((source[0], source[-1]))
        rest = tracer.call(operator.mod, [wanted, abs(source.step)], {})
        tests = is_less(logic, low - 1, wanted), is_less(logic, wanted, high + 1)
        return unsigned(
            logic, [logic.all_of([*tests, is_equal(logic, rest, low % abs(source.step))])]
        )
    if isinstance(source, str) or not (is_symbolic(wanted) or is_symbolic(source)):
        return NotImplemented
    items = in_order(source) if isinstance(source, set) else items_of(tracer, source)
    return unsigned(logic, [_is_among(tracer, items, wanted)])


def _length(tracer: "Tracer", source: Any) -> Any:
    if not isinstance(source, list | tuple | set | frozenset) or Maybe not in map(type, source):
        return NotImplemented
    flags = [unsigned(tracer.logic, [unwrapped(item)[0]]) for item in items_of(tracer, source)]
    return total(tracer.logic, flags)


def _sum(tracer: "Tracer", source: Any, start: Any = 0) -> Any:
    items = [start, *items_of(tracer, source)]
    pairs = [(held, number_of(value)) for held, value in map(unwrapped, items)]
    numbers = [chosen(tracer.logic, held, each, 0) for held, each in pairs if each is not None]
    if len(numbers) < len(items):
        return tracer.call(library.folded, [operator.add, items], {})
    return total(tracer.logic, numbers)


def _range(tracer: "Tracer", *limits: Any) -> Any:
    """Its bounds may depend on the inputs: each round then runs for those that reach it."""
    if not is_symbolic(limits):
        return NotImplemented
    logic, full = tracer.logic, [*[0] * (len(limits) == 1), *limits, 1]
    start, stop, step = full[:3]
    if isinstance(step, Word):
        raise UnsupportedError("a `range` whose step depends on the inputs")
    offsets = range(0, bounds(stop)[step > 0] - bounds(start)[step < 0], step)
    if offsets[MAX_OPEN_ROUNDS:]:
        raise UnsupportedError(f"a `range` that the inputs can make over {MAX_OPEN_ROUNDS} long")
    values = [added(logic, start, offset) for offset in offsets]
    return tuple(Maybe(is_less(logic, *(v, stop)[:: 1 if step > 0 else -1]), v) for v in values)


def _cursor(tracer: "Tracer", source: Any) -> Any:
    if isinstance(source, Stream | Cursor):
        return source
    if isinstance(source, list | tuple | range | str | bytes):
        return Cursor(source)
    is_finite = isinstance(source, set | frozenset | dict)
    return Cursor(items_of(tracer, source)) if is_finite else Stream(source, tracer.memory.touch)


def _append(tracer: "Tracer", target: list[Any], item: Any) -> None:
    _extend(tracer, target, (item,))


def _extend(tracer: "Tracer", target: list[Any], source: Any) -> None:
    items = items_of(tracer, source)
    tracer.memory.touch(target)
    target += items


def _add_member(tracer: "Tracer", target: set[Any], item: Any) -> None:
    _add_members(tracer, target, (item,))


def _add_members(tracer: "Tracer", target: set[Any], *sources: Any) -> set[Any]:
    items = [item for source in sources for item in items_of(tracer, source)]
    tracer.memory.touch(target)
    target.update(Maybe(*unwrapped(item)) if is_symbolic(item) else item for item in items)
    return target


RULES: dict[Any, Callable[..., Any]] = {
    operator.getitem: _get_item,
    operator.setitem: _set_item,
    operator.contains: _contains,
    len: _length,
    sum: _sum,
    range: _range,
    primitives.cursor: _cursor,
    iter: lambda tracer, source: (
        Stream(items_of(tracer, source), tracer.memory.touch)
        if isinstance(source, list | tuple | set)
        else NotImplemented
    ),
    list: lambda tracer, source=(): tracer.memory.adopt(items_of(tracer, source)),
    tuple: lambda tracer, source=(): tuple(items_of(tracer, source)),
    set: lambda tracer, source=(): _add_members(tracer, tracer.memory.adopt(set()), source),
    list.append: _append,
    list.extend: _extend,
    set.add: _add_member,
    set.update: _add_members,
}
