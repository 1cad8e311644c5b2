"""What some of Python's opcodes do, as functions that the tracer can call and override."""

import builtins
from types import CellType, CodeType, FunctionType
from typing import Any, NoReturn

from .values import Cursor


def packed(*items: Any) -> tuple[Any, ...]:
    return items


def new_dict(*keys_and_values: Any) -> dict[Any, Any]:
    return dict(zip(keys_and_values[::2], keys_and_values[1::2], strict=True))


def keyed_dict(*values_and_keys: Any) -> dict[Any, Any]:
    return dict(zip(values_and_keys[-1], values_and_keys, strict=False))


def new_cell(value: Any) -> CellType:
    return CellType(value)


def set_cell(value: Any, cell: CellType) -> None:
    cell.cell_contents = value


def cursor(items: Any) -> Cursor:
    return Cursor(items)


def named(scope: dict[str, Any], name: str) -> Any:
    for names in (scope, vars(builtins)):
        if name in names:
            return names[name]
    raise NameError(f"name {name!r} is not defined")


def imported(level: int, names: Any, scope: dict[str, Any], module: str) -> Any:
    return __import__(module, scope, None, names, level)


def new_function(code: CodeType, scope: dict[str, Any]) -> FunctionType:
    return FunctionType(code, scope, closure=tuple(CellType() for _ in code.co_freevars))


def with_attribute(flag: int, value: Any, function: FunctionType) -> FunctionType:
    """Return ``function`` with its defaults (1), keyword defaults (2) or closure (8)."""
    defaults = value if flag == 1 else function.__defaults__
    closure = value if flag == 8 else function.__closure__
    result = FunctionType(function.__code__, function.__globals__, None, defaults, closure)
    result.__kwdefaults__ = value if flag == 2 else function.__kwdefaults__
    return result


def throw(error: Any) -> NoReturn:
    raise error
