"""Qiskit's Boolean oracles and logic gates, read from their expressions."""

import ast
from collections.abc import Mapping
from typing import Any

from qiskit.circuit import library

from ...core.functions.base import Function
from ...core.functions.formulas import Formula, Formulas, Oracle
from .registry import recogniser

_JOINS = {
    ast.BitAnd: Formulas.conjunction,
    ast.BitOr: Formulas.disjunction,
    ast.BitXor: Formulas.sum,
}


@recogniser(library.PhaseOracleGate, library.BitFlipOracleGate)
def expression_oracle(gate: Any) -> Function | None:
    expression = gate.boolean_expression
    lines = dict(zip(expression.args, Formulas(len(expression.args)).lines, strict=True))
    match expression.expression_ast.body:
        case [ast.Expr(value=tree)] if (formula := _formula(tree, lines)) is not None:
            return Oracle.of(len(lines), formula, isinstance(gate, library.BitFlipOracleGate))
    return None


@recogniser(library.AndGate, library.OrGate)
def logic_gate(gate: Any) -> Function:
    count = gate.num_variable_qubits
    graph = Formulas(count)
    literals = [
        line if flag > 0 else ~line
        for line, flag in zip(graph.lines, gate.flags or [1] * count, strict=False)
        if flag
    ]
    join = graph.conjunction if isinstance(gate, library.AndGate) else graph.disjunction
    return Oracle.of(count, join(literals), True)


def _formula(tree: ast.expr, lines: Mapping[str, Formula]) -> Formula | None:
    """Return ``None`` for syntax that Qiskit refuses too, so that it reports the error."""
    match tree:
        case ast.Name(id=name):
            return lines[name]
        case ast.UnaryOp(op=ast.Not() | ast.Invert(), operand=operand):
            inner = _formula(operand, lines)
            return None if inner is None else ~inner
        case ast.BinOp(op=op) if type(op) in _JOINS:
            operands = []
            while isinstance(tree, ast.BinOp) and type(tree.op) is type(op):  # a long chain
                operands.append(_formula(tree.right, lines))
                tree = tree.left
            operands.append(_formula(tree, lines))
            known = [operand for operand in reversed(operands) if operand is not None]
            return _JOINS[type(op)](known[0].graph, known) if len(known) == len(operands) else None
    return None
