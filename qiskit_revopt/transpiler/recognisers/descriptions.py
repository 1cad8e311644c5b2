"""A library gate as one line of text, which a file keeps beside the gates that spell it out.

The text reads like Python, as in ``MultiplierGate(3, 6).control(1, 1)``, but is never run.
"""

import ast
from collections.abc import Callable
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    InverseModifier,
    PowerModifier,
    library,
)
from qiskit.exceptions import QiskitError

from ..convert.definitions import definition_of, exact_class
from .registry import recognise_function

# QPY holds no longer name.
_MAX_LENGTH = 60_000
# No file has room for the gates of a wider one.
_MAX_MULTIPLIER_QUBITS = 1024


def _bits(gate: Any) -> list[Any]:
    return [int(gate.num_state_qubits)]


def _formula(gate: Any) -> list[Any]:
    return [gate.boolean_expression.expression, list(gate.boolean_expression.args)]


def _flags(gate: Any) -> list[Any]:
    return [int(gate.num_variable_qubits), [int(flag) for flag in gate.flags or ()] or None]


_ARGUMENTS: dict[Any, Callable[[Any], list[Any]]] = {
    library.HalfAdderGate: _bits,
    library.FullAdderGate: _bits,
    library.ModularAdderGate: _bits,
    library.MultiplierGate: lambda gate: [*_bits(gate), int(gate.num_result_qubits)],
    library.WeightedSumGate: lambda gate: [*_bits(gate), [int(weight) for weight in gate.params]],
    library.IntegerComparatorGate: lambda gate: [
        gate.num_qubits - 1,
        -int(-min(max(gate.value, 0), 1 << gate.num_qubits - 1) // 1),
        bool(gate.geq),
    ],
    library.PhaseOracleGate: _formula,
    library.BitFlipOracleGate: _formula,
    library.AndGate: _flags,
    library.OrGate: _flags,
}
_CLASSES = {kind.__name__: kind for kind in _ARGUMENTS}


def description_of(operation: Any, identified: Callable[[Any], Any]) -> str | None:
    """Return the text for a library gate that does what its class says, under any modifiers.

    Args:
        identified: Gives the library gate that a gate of any other class is known to equal.
    """
    kind, modifiers = exact_class(operation), []
    if kind in _ARGUMENTS:
        if recognise_function(operation) is None:
            return None
        text = f"{kind.__name__}({', '.join(map(ascii, _ARGUMENTS[kind](operation)))})"
        return text if len(text) <= _MAX_LENGTH else None
    if kind is AnnotatedOperation:
        base, modifiers = operation.base_op, operation.modifiers
    elif kind is ControlledGate:
        base = operation.base_gate
        modifiers = [ControlModifier(operation.num_ctrl_qubits, operation.ctrl_state)]
    else:
        base = identified(operation)
    inner = None if base is None else description_of(base, identified)
    if inner is None or (modifiers and recognise_function(operation) is None):
        return None
    return inner + "".join(map(_modifier_text, modifiers))


def _modifier_text(modifier: Any) -> str:
    if isinstance(modifier, ControlModifier):
        return f".control({modifier.num_ctrl_qubits}, {modifier.ctrl_state})"
    return f".power({-1 if isinstance(modifier, InverseModifier) else int(modifier.power)})"


def described(text: str, width: int) -> Any:
    """Return the gate on ``width`` qubits that ``text`` describes, or ``None``."""
    if len(text) > _MAX_LENGTH + 1000 or text.partition("(")[0] not in _CLASSES:
        return None
    if text.startswith("Multiplier") and width > _MAX_MULTIPLIER_QUBITS:
        return None
    try:
        gate = _built(ast.parse(text, mode="eval").body, width)
        return gate if gate.num_qubits == width and recognise_function(gate) else None
    except (
        QiskitError, SyntaxError, TypeError, ValueError, LookupError, ArithmeticError,
        AttributeError, RecursionError, MemoryError,
    ):  # fmt: skip
        return None  # the text comes from a file, and Qiskit checks few arguments


def _built(call: Any, width: int) -> Any:
    arguments = [ast.literal_eval(argument) for argument in call.args]
    name = call.func.id if isinstance(call.func, ast.Name) else call.func.attr
    if name != "power" and not isinstance(arguments[0], str) and not 0 < arguments[0] <= width:
        raise ValueError("a size does not fit")
    if isinstance(call.func, ast.Name):
        return _CLASSES[name](*arguments)
    modifier = {"control": ControlModifier, "power": PowerModifier}[name](*arguments)
    return AnnotatedOperation(_built(call.func.value, width), modifier)


def spelled_out(gate: Any) -> QuantumCircuit:
    """Return the gates that a file holds for what ``described`` gave.

    An annotated gate has no definition, and Qiskit's synthesis of a multiplier is another unitary.
    """
    if (definition := definition_of(gate)) is not None:
        return definition
    from ..plugins.arithmetic import synthesize_function

    function = recognise_function(gate)
    assert function is not None
    return synthesize_function(function, {"cost": "quantum"})
