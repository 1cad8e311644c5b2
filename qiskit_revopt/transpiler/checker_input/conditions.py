"""The value of a classical condition or expression, for given bits."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from qiskit.circuit import CASE_DEFAULT, ClassicalRegister, Clbit, IfElseOp, SwitchCaseOp
from qiskit.circuit.classical import expr, types
from qiskit.circuit.controlflow import node_resources


class UnreadableError(Exception):
    """A program has an operation that no unitary network stands for."""


_BINARY: dict[str, Callable[[int, int], int]] = {
    "BIT_AND": operator.and_, "BIT_OR": operator.or_, "BIT_XOR": operator.xor,
    "LOGIC_AND": operator.and_, "LOGIC_OR": operator.or_,
    "EQUAL": operator.eq, "NOT_EQUAL": operator.ne,
    "LESS": operator.lt, "LESS_EQUAL": operator.le,
    "GREATER": operator.gt, "GREATER_EQUAL": operator.ge,
    "SHIFT_RIGHT": operator.rshift,
    "SHIFT_LEFT": lambda value, places: value << min(places, 1 << 16),
    "ADD": operator.add, "SUB": operator.sub, "MUL": operator.mul, "DIV": operator.floordiv,
}  # fmt: skip


def bits_read(operation: Any) -> list[Clbit]:
    """Return the classical bits in an operation's condition or expressions."""
    bits: list[Clbit] = []
    for name in ("condition", "target", "lvalue", "rvalue"):
        value = getattr(operation, name, None)
        value = value[0] if isinstance(value, tuple) else value
        if isinstance(value, expr.Expr):
            bits += node_resources(value).clbits
        elif isinstance(value, Clbit | ClassicalRegister):
            bits += [value] if isinstance(value, Clbit) else value
    return bits


def chooser(operation: Any) -> Callable[[Mapping[Clbit, int]], int]:
    """Return a function from the bits to the index of the body that runs, if there is such."""
    if isinstance(operation, IfElseOp):
        return lambda bits: int(not value_of(operation.condition, bits))
    if not isinstance(operation, SwitchCaseOp):
        raise UnreadableError
    cases = [values for values, _ in operation.cases_specifier()]

    def choose(bits: Mapping[Clbit, int]) -> int:
        value = value_of(operation.target, bits)
        return [*(value in case or CASE_DEFAULT in case for case in cases), True].index(True)

    return choose


def value_of(node: Any, bits: Mapping[Any, int]) -> int:
    """Return the value of a bit, a register, a ``(target, value)`` pair or an expression."""
    if isinstance(node, Clbit):
        return bits[node]
    if isinstance(node, ClassicalRegister):
        return sum(bits[bit] << place for place, bit in enumerate(node))
    if isinstance(node, tuple):
        return int(value_of(node[0], bits) == node[1])
    if not isinstance(node, expr.Expr) or node.type.kind not in (types.Bool, types.Uint):
        raise UnreadableError
    is_truth = node.type.kind is types.Bool
    mask = 1 if is_truth else (1 << node.type.width) - 1
    if isinstance(node, expr.Var):
        if node.standalone and node not in bits:
            raise UnreadableError
        return bits[node] if node.standalone else value_of(node.var, bits)
    if isinstance(node, expr.Value):
        return int(node.value)
    if isinstance(node, expr.Cast):
        value = value_of(node.operand, bits)
        return int(bool(value)) if is_truth else value & mask
    if isinstance(node, expr.Index):
        return value_of(node.target, bits) >> value_of(node.index, bits) & 1
    if isinstance(node, expr.Unary) and node.op.name in ("BIT_NOT", "LOGIC_NOT"):
        return ~value_of(node.operand, bits) & mask
    if isinstance(node, expr.Binary) and node.op.name in _BINARY:
        left, right = value_of(node.left, bits), value_of(node.right, bits)
        if node.op.name != "DIV" or right:
            return int(_BINARY[node.op.name](left, right)) & mask
    raise UnreadableError
