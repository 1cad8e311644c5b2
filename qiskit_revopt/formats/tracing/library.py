"""Built-in functions that branch or call back, in plain Python, to be traced in their place."""

import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

_NONE: Any = object()


def _any(items: Any) -> bool:
    for item in items:
        if item:
            return True
    return False


def _all(items: Any) -> bool:
    for item in items:
        if not item:
            return False
    return True


def _extreme(beats: Any, *arguments: Any, key: Any = None, default: Any = _NONE) -> Any:
    best = None
    for item in arguments if len(arguments) > 1 else arguments[0]:
        rank = item if key is None else key(item)
        if best is None:
            best = item, rank
        else:
            leader, top = best
            best = (item, rank) if beats(rank, top) else (leader, top)
    if best is None and default is _NONE:
        raise ValueError("there is no least or greatest of no items")
    return default if best is None else best[0]


def _sorted(items: Any, *, key: Any = None, reverse: bool = False) -> list[Any]:
    """Insertion sort as a network, which keeps equal items in order."""
    rows = [(item, item if key is None else key(item)) for item in items]
    for stop in range(1, len(rows)):
        for at in range(stop, 0, -1):
            a, b = rows[at - 1], rows[at]
            is_swapped = a[1] < b[1] if reverse else b[1] < a[1]
            rows[at - 1], rows[at] = (b, a) if is_swapped else (a, b)
    return [row[0] for row in rows]


def _sort(items: list[Any], **options: Any) -> None:
    items[:] = sorted(items, **options)


def _next(items: Any, default: Any = _NONE) -> Any:
    for item in items:
        return item
    if default is _NONE:
        raise StopIteration
    return default


def _map(function: Any, items: Any, *others: Any) -> Iterator[Any]:
    if others:
        return (function(*row) for row in zip(items, *others, strict=False))
    return (function(item) for item in items)


def _filter(function: Any, items: Any) -> Iterator[Any]:
    return (item for item in items if (item if function is None else function(item)))


def folded(function: Any, items: Any, total: Any = _NONE) -> Any:
    for item in items:
        total = item if total is _NONE else function(total, item)
    if total is _NONE:
        raise ValueError("reduce() of no items needs an initial value")
    return total


def _accumulate(items: Any, func: Any = operator.add, *, initial: Any = None) -> Iterator[Any]:
    if (total := initial) is not None:
        yield total
    for item in items:
        total = item if total is None else func(total, item)
        yield total


def _prod(items: Any, *, start: Any = 1) -> Any:
    return folded(operator.mul, items, start)


def _gcd(*numbers: int) -> int:
    a = 0
    for b in map(abs, numbers):
        while b:
            a, b = b, a % b
    return a


def _count(items: Any, value: Any) -> int:
    return sum(item == value for item in items)


def _index(items: Any, value: Any) -> int:
    for at, item in enumerate(items):
        if item == value:
            return at
    raise ValueError("the value is not among the items")


def _get(entries: Any, key: Any, default: Any = None) -> Any:
    return entries[key] if key in entries else default  # noqa: SIM401


def in_dictionary_order(compare: Any, first: Any, second: Any) -> Any:
    for a, b in zip(first, second, strict=False):
        if a != b:
            return compare(a, b)
    return compare(len(first), len(second))


def have_equal_members(first: Any, second: Any) -> bool:
    return all(each in second for each in first) and all(each in first for each in second)


def constructed(kind: Any, /, *arguments: Any, **keywords: Any) -> Any:
    instance = object.__new__(kind)
    kind.__init__(instance, *arguments, **keywords)
    return instance


REPLACEMENTS: dict[Any, Callable[..., Any]] = {
    any: _any,
    all: _all,
    min: functools.partial(_extreme, operator.lt),
    max: functools.partial(_extreme, operator.gt),
    sorted: _sorted,
    next: _next,
    map: _map,
    filter: _filter,
    functools.reduce: folded,
    itertools.accumulate: _accumulate,
    math.gcd: _gcd,
    math.prod: _prod,
    list.sort: _sort,
    list.count: _count,
    tuple.count: _count,
    list.index: _index,
    tuple.index: _index,
    dict.get: _get,
}
