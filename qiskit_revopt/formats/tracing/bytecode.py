"""Translates the bytecode of Python 3.10 to 3.14 into the few instructions of ``machine``.

Nothing else knows which Python runs. Most opcodes become ``apply``: a call of a plain function.
"""

import dis
import operator
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from types import CodeType
from typing import Any, NamedTuple

from . import primitives
from .memory import cell_value
from .values import NULL, UNBOUND, UnsupportedError

_VERSION = sys.version_info[:2]
_Step = tuple[str, Any]


class Instruction(NamedTuple):
    name: str
    argument: Any
    line: int


@dataclass(frozen=True)
class Program:
    """A function's instructions. Its slots are its locals, its cells and then its closure.

    Attributes:
        loops: For each target of a backward jump, the first and last position of its loop.
    """

    instructions: list[Instruction]
    loops: dict[int, tuple[int, int]]
    num_slots: int


def _apply(function: Callable[..., Any], count: int) -> _Step:
    return "apply", (function, count)


def _build(function: Callable[..., Any], count: int) -> _Step:
    """As ``_apply``, for a function that only stores its operands."""
    return "build", (function, count)


def _rotation(depth: int) -> list[_Step]:
    return [("swap", at) for at in range(depth, 1, -1)]


_POP: _Step = "pop", 1
_SWAP: _Step = "swap", 2
_VALUE_LAST = [_SWAP, ("swap", 3)]
_STORE_ITEM = [*_VALUE_LAST, _apply(operator.setitem, 3), _POP]
_BINARY = {
    "+": ("add", "ADD"), "-": ("sub", "SUBTRACT"), "*": ("mul", "MULTIPLY"),
    "//": ("floordiv", "FLOOR_DIVIDE"), "/": ("truediv", "TRUE_DIVIDE"), "%": ("mod", "MODULO"),
    "**": ("pow", "POWER"), "<<": ("lshift", "LSHIFT"), ">>": ("rshift", "RSHIFT"),
    "&": ("and", "AND"), "|": ("or", "OR"), "^": ("xor", "XOR"),
    "@": ("matmul", "MATRIX_MULTIPLY"),
}  # fmt: skip
_OPERATORS: dict[str, Any] = {
    key: getattr(operator, f"__{name}__")
    for symbol, (plain, opcode) in _BINARY.items()
    for name, keys in [
        (plain, (symbol, f"BINARY_{opcode}")),
        (f"i{plain}", (f"{symbol}=", f"INPLACE_{opcode}")),
    ]
    for key in keys
} | {
    "<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne, ">": operator.gt,
    ">=": operator.ge, "[]": operator.getitem, "BINARY_SUBSCR": operator.getitem,
}  # fmt: skip
SYMBOLS = {each.__name__: key for key, each in _OPERATORS.items() if not key[0].isalpha()}
_IGNORED = "NOP RESUME PRECALL EXTENDED_ARG COPY_FREE_VARS GEN_START NOT_TAKEN KW_NAMES"
_FIXED: dict[str, list[_Step]] = {name: [] for name in _IGNORED.split()} | {
    "POP_TOP": [_POP],
    "POP_ITER": [_POP],
    "END_FOR": [("pop", 2 if _VERSION == (3, 12) else 1)],
    "PUSH_NULL": [("push", NULL)],
    "RETURN_GENERATOR": [("push", None)],
    "LOAD_ASSERTION_ERROR": [("push", AssertionError)],
    "DUP_TOP": [("copy", 1)],
    "DUP_TOP_TWO": [("copy", 2), ("copy", 2)],
    "ROT_TWO": _rotation(2),
    "ROT_THREE": _rotation(3),
    "ROT_FOUR": _rotation(4),
    "UNARY_POSITIVE": [_apply(operator.pos, 1)],
    "INTRINSIC_UNARY_POSITIVE": [_apply(operator.pos, 1)],
    "UNARY_NEGATIVE": [_apply(operator.neg, 1)],
    "UNARY_INVERT": [_apply(operator.invert, 1)],
    "UNARY_NOT": [_apply(operator.not_, 1)],
    "TO_BOOL": [_apply(bool, 1)],
    "LIST_TO_TUPLE": [_apply(tuple, 1)],
    "INTRINSIC_LIST_TO_TUPLE": [_apply(tuple, 1)],
    "GET_ITER": [_apply(primitives.cursor, 1)],
    "BINARY_SLICE": [_apply(slice, 2), _apply(operator.getitem, 2)],
    "STORE_SLICE": [_apply(slice, 2), *_STORE_ITEM],
    "STORE_SUBSCR": _STORE_ITEM,
    "DELETE_SUBSCR": [_apply(operator.delitem, 2), _POP],
    "FORMAT_SIMPLE": [_apply(format, 1)],
    "FORMAT_WITH_SPEC": [_apply(format, 2)],
    "RETURN_VALUE": [("return", None)],
    "YIELD_VALUE": [("yield", None), ("push", None)],
    # Only the handlers that Python adds to generators and comprehensions hold these.
    "RERAISE": [],
    "INTRINSIC_STOPITERATION_ERROR": [],
}
_GROWING: dict[str, Any] = {
    "LIST_APPEND": list.append, "LIST_EXTEND": list.extend, "SET_ADD": set.add,
    "SET_UPDATE": set.update, "DICT_UPDATE": dict.update, "DICT_MERGE": dict.update,
}  # fmt: skip
_CONSTRUCTS = {
    "`try`": "SETUP_FINALLY PUSH_EXC_INFO",
    "`with`": "SETUP_WITH BEFORE_WITH LOAD_SPECIAL",
    "`yield from`": "GET_YIELD_FROM_ITER",
    "`await`": "GET_AWAITABLE GET_AITER",
    "`class`": "LOAD_BUILD_CLASS",
    "`super()`": "LOAD_SUPER_ATTR",
    "this pattern of `match`": "MATCH_CLASS MATCH_MAPPING MATCH_SEQUENCE",
    "this `del`": "DELETE_ATTR DELETE_GLOBAL DELETE_DEREF",
}


def program_of(code: CodeType) -> Program:
    first_line = code.co_firstlineno
    lines = {at: line for start, stop, line in code.co_lines() for at in range(start, stop, 2)}
    cells = [
        name for name in code.co_cellvars if _VERSION < (3, 11) or name not in code.co_varnames
    ]
    steps = [Instruction(*step, first_line) for step in _prologue(code)]
    positions, line, keywords = {}, first_line, ()
    for each in dis.get_instructions(code):
        positions[each.offset], line = len(steps), lines.get(each.offset) or line
        keywords = code.co_consts[each.arg or 0] if each.opname == "KW_NAMES" else keywords
        if (found := _steps(each, len(code.co_varnames), keywords)) is None:
            raise _refusal(code, each, lines, line)
        keywords = () if each.opname == "CALL" else keywords
        steps += [Instruction(*step, line) for step in found]
    ends = {}
    for at, (name, argument, line) in enumerate(steps):
        if name in ("jump", "branch", "next"):
            steps[at] = Instruction(name, (target := positions[argument[0]], *argument[1:]), line)
            if target <= at:
                ends[target] = at
    num_slots = len(code.co_varnames) + len(cells) + len(code.co_freevars)
    return Program(steps, _loops(ends, steps), num_slots)


def _prologue(code: CodeType) -> Iterator[_Step]:
    """Python 3.10 makes its cells without an opcode."""
    for at, name in enumerate(code.co_cellvars if _VERSION < (3, 11) else (), code.co_nlocals):
        yield ("load", code.co_varnames.index(name)) if name in code.co_varnames else ("load", at)
        yield from (_build(primitives.new_cell, 1), ("store", at))


def _loops(ends: dict[int, int], steps: list[Instruction]) -> dict[int, tuple[int, int]]:
    """A ``while`` loop may have two heads: ``continue`` goes to its test, its end to its body."""
    loops = {head: (head, end) for head, end in ends.items()}
    for head in sorted(ends):
        inner = [other for other in ends if head < other <= ends[head] < ends[other]]
        if inner and steps[head].name == "next":  # a `break` from the inner loop ends the body
            loops[head] = head, max(ends[other] for other in inner)
        elif inner:
            loops[head] = loops[min(inner)] = head, ends[min(inner)]
    return loops


def _steps(each: dis.Instruction, num_locals: int, keywords: tuple[str, ...]) -> list[_Step] | None:
    name, number, value = each.opname, each.arg or 0, each.argval
    name = each.argrepr if name == "CALL_INTRINSIC_1" else name.replace("_BORROW", "")
    if name in _FIXED:
        return _FIXED[name]
    symbol = value if name == "COMPARE_OP" else each.argrepr if name == "BINARY_OP" else name
    if symbol in _OPERATORS:
        return [_apply(_OPERATORS[symbol], 2)]
    if name in _GROWING:
        return [("copy", number + 1), _SWAP, _apply(_GROWING[name], 2), _POP]
    if "JUMP" in name or name == "FOR_ITER":
        return _jump(name, value)
    cell = number + num_locals * (_VERSION < (3, 11))
    return (
        _variable(name, number, value, cell)
        or _call(name, number, keywords)
        or _expression(name, number, value)
    )


def _jump(name: str, target: int) -> list[_Step] | None:
    if name == "FOR_ITER":
        return [("next", (target, _VERSION >= (3, 12)))]
    if "_IF_" not in name:
        return [("jump", (target,))]
    if name.endswith("NONE"):
        return [("push", None), _apply(operator.is_, 2), ("branch", (target, "NOT" not in name))]
    branch = "branch", (target, "TRUE" in name)
    return [("copy", 1), branch, _POP] if name.endswith("OR_POP") else [branch]


def _variable(name: str, number: int, value: Any, cell: int) -> list[_Step] | None:
    match name:
        case "LOAD_CONST" | "LOAD_SMALL_INT":
            return [("push", value)]
        case "LOAD_COMMON_CONSTANT":
            return [("push", dis._common_constants[number])]  # type: ignore[attr-defined]
        case "RETURN_CONST":
            return [("push", value), ("return", None)]
        case "LOAD_FAST" | "LOAD_FAST_CHECK":
            return [("load", number)]
        case "STORE_FAST":
            return [("store", number)]
        case "DELETE_FAST":
            return [("push", UNBOUND), ("store", number)]
        case "LOAD_FAST_AND_CLEAR":
            return [("load", number), ("push", UNBOUND), ("store", number)]
        case "LOAD_FAST_LOAD_FAST" | "STORE_FAST_LOAD_FAST" | "STORE_FAST_STORE_FAST":
            first, _, second, _ = name.lower().split("_")
            return [(first, number >> 4), (second, number & 15)]
        case "MAKE_CELL":
            return [("load", cell), _build(primitives.new_cell, 1), ("store", cell)]
        case "LOAD_CLOSURE":
            return [("load", cell)]
        case "LOAD_DEREF":
            return [("load", cell), _apply(cell_value, 1)]
        case "STORE_DEREF":
            return [("load", cell), _build(primitives.set_cell, 2), _POP]
        case "LOAD_GLOBAL":
            nulls = [("push", NULL)] * (_VERSION >= (3, 11) and number & 1)
            return [*nulls, ("globals", None), ("push", value), _build(primitives.named, 2)]
        case "STORE_GLOBAL":
            return [("globals", None), ("push", value), *_STORE_ITEM]
        case "LOAD_ATTR" | "LOAD_METHOD":
            is_method = name == "LOAD_METHOD" or (_VERSION >= (3, 12) and number & 1)
            return [("push", value), _apply(getattr, 2), *[("push", NULL)] * is_method]
        case "STORE_ATTR":
            return [("push", value), *_VALUE_LAST, _apply(setattr, 3), _POP]
        case "IMPORT_NAME":
            return [("globals", None), ("push", value), _build(primitives.imported, 4)]
        case "IMPORT_FROM":
            return [("copy", 1), ("push", value), _apply(getattr, 2)]
    return None


def _call(name: str, number: int, keywords: tuple[str, ...]) -> list[_Step] | None:
    """A call has its function in one slot, or in two with ``NULL`` or a first argument."""
    slots = 1 if _VERSION < (3, 11) and name != "CALL_METHOD" else 2
    match name:
        case "CALL" | "CALL_FUNCTION" | "CALL_METHOD":
            return [("push", keywords), ("call", slots + number)]
        case "CALL_KW" | "CALL_FUNCTION_KW":
            return [("call", slots + number)]
        case "CALL_FUNCTION_EX":
            has_keywords = number & 1 or _VERSION >= (3, 14)
            return [*[("push", NULL)] * (not has_keywords), ("spread", slots)]
        case "MAKE_FUNCTION":
            flags = [flag for flag in (8, 4, 2, 1) if number & flag]
            return [
                *[_POP] * (_VERSION < (3, 11)),
                ("globals", None),
                _build(primitives.new_function, 2),
                *(_build(partial(primitives.with_attribute, flag), 2) for flag in flags),
            ]
        case "SET_FUNCTION_ATTRIBUTE":
            return [_build(partial(primitives.with_attribute, number), 2)]
        case "RAISE_VARARGS" if number:
            return [("pop", number - 1), _apply(primitives.throw, 1)]
    return None


def _expression(name: str, number: int, value: Any) -> list[_Step] | None:
    negation = [_apply(operator.not_, 1)] * (number == 1)
    match name:
        case "COPY" | "SWAP":
            return [(name.lower(), number)]
        case "ROT_N":
            return _rotation(number)
        case "IS_OP":
            return [_apply(operator.is_, 2), *negation]
        case "CONTAINS_OP":
            return [_SWAP, _apply(operator.contains, 2), *negation]
        case "BUILD_TUPLE":
            return [_build(primitives.packed, number)]
        case "BUILD_LIST" | "BUILD_SET":
            return [_build(primitives.packed, number), _apply(set if "SET" in name else list, 1)]
        case "BUILD_MAP":
            return [_apply(primitives.new_dict, 2 * number)]
        case "BUILD_CONST_KEY_MAP":
            return [_apply(primitives.keyed_dict, number + 1)]
        case "MAP_ADD":
            return [("copy", number + 2), *_rotation(3), _apply(operator.setitem, 3), _POP]
        case "BUILD_SLICE":
            return [_apply(slice, number)]
        case "BUILD_STRING":
            return [_build(primitives.packed, number), _apply("".join, 1)]
        case "CONVERT_VALUE":
            return [_apply(value, 1)]
        case "FORMAT_VALUE":
            convert, spec = value[0], [] if value[1] else [("push", "")]
            converted = [_SWAP, _apply(convert, 1), _SWAP] if convert else []
            return [*spec, *converted, _apply(format, 2)]
        case "UNPACK_SEQUENCE":
            return [("unpack", (number, None))]
        case "UNPACK_EX":
            return [("unpack", (number & 255, number >> 8))]
    return None


def _refusal(
    code: CodeType, each: dis.Instruction, lines: dict[int, int | None], line: int
) -> UnsupportedError:
    for entry in getattr(dis.Bytecode(code), "exception_entries", ()):
        if entry.target == each.offset:  # a handler stands far from its `try`
            line = lines.get(entry.start - 2) or line
            break
    known = (name for name, opcodes in _CONSTRUCTS.items() if each.opname in opcodes.split())
    return UnsupportedError(next(known, f"Python's instruction {each.opname}"), line)
