"""Kernels as Python functions, for a debugger or coverage under ``NUMBA_DISABLE_JIT=1``.

Compiled code widens every integer to 64 bits and lets it wrap. Python's integers grow instead,
and NumPy's stay narrow and warn. So a kernel is read again from its source, with each operand
and result of its arithmetic made a 64-bit word. Line numbers stay as they are.
"""

import ast
import functools
import inspect
import types
from collections.abc import Callable
from typing import Any

import numpy as np

_SIGN = 1 << 63


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return ``function`` with the integer arithmetic that it has when compiled."""
    try:
        lines, first_line = inspect.getsourcelines(function)
    except OSError:  # typed at a prompt
        return function
    if function.__closure__ or lines[0][0].isspace():
        return function
    tree = ast.fix_missing_locations(_Wrapping().visit(ast.parse("".join(lines))))
    module = compile(ast.increment_lineno(tree, first_line - 1), inspect.getfile(function), "exec")
    code = next(each for each in module.co_consts if isinstance(each, types.CodeType))
    function.__globals__.update(__kernel_word=_word, __kernel_items=_Items)
    rewritten = types.FunctionType(code, function.__globals__, argdefs=function.__defaults__)
    return functools.wraps(function)(rewritten)


def _word(value: Any) -> Any:
    if type(value) is int:
        return value if -_SIGN <= value < _SIGN else (value + _SIGN) % (2 * _SIGN) - _SIGN
    if isinstance(value, np.integer | np.bool_):
        return value.item()
    return tuple(map(_word, value)) if type(value) is tuple else value


class _Items:
    """An array as the target of an assignment, which cuts a word to fit."""

    def __init__(self, array: Any) -> None:
        self._array = array

    def __getitem__(self, index: Any) -> Any:
        return _word(self._array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            self._array[index] = _word(value)
        except OverflowError:
            self._array[index] = np.int64(_word(value)).astype(self._array.dtype)


def _call(helper: str, node: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(helper, ast.Load()), [node], []), node)


def _as_word(node: ast.expr) -> ast.expr:
    is_word = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "__kernel_word"
    return node if is_word or isinstance(node, ast.Constant) else _call("__kernel_word", node)


class _Wrapping(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        node.left, node.right = _as_word(node.left), _as_word(node.right)
        return _as_word(node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        node.operand = _as_word(node.operand)
        return _as_word(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        # Kernels go unsigned only to add and multiply, which wrap the same way with a sign.
        return _as_word(node.args[0]) if ast.unparse(node.func) == "np.uint64" else node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.ctx, ast.Store):
            node.value = _call("__kernel_items", node.value)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        self.generic_visit(node)
        node.value = _as_word(node.value)
        if not isinstance(node.target, ast.Name):
            return [node]
        value = ast.copy_location(ast.Name(node.target.id, ast.Load()), node)
        wrap = ast.copy_location(ast.Assign([node.target], _as_word(value)), node)
        return [wrap, node, wrap]

    def visit_Return(self, node: ast.Return) -> ast.stmt:
        self.generic_visit(node)
        node.value = node.value and _as_word(node.value)
        return node
