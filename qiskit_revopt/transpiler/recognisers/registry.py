"""Finds an operation's recogniser by its class, looking through controls and powers."""

from collections import defaultdict
from collections.abc import Callable, Collection
from functools import cache
from typing import Any

from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Gate,
    InverseModifier,
    PowerModifier,
)

from ...core.functions.base import Controlled, Function
from ...core.gates import Opaque
from ...core.runtime.discovery import import_modules
from ...core.runtime.trail import Made, noted
from ..convert.definitions import exact_class, is_genuine

Recogniser = Callable[[Any], Function | None]

_MAX_POWER = 1024
_RECOGNISERS: dict[type, list[Recogniser]] = defaultdict(list)


def recogniser(*classes: type) -> Callable[[Recogniser], Recogniser]:
    """Register a function that describes operations of exactly these classes, or declines.

    A subclass may mean something else, so it does not match, and nor does a gate whose definition
    belies its class. A plain ``Gate`` has no class to believe: its recogniser must check it.
    """

    def register(describe: Recogniser) -> Recogniser:
        for kind in classes:
            _RECOGNISERS[kind].append(describe)
        return describe

    return register


def recognise(operation: Any, keep: Collection[str] = ()) -> Opaque | None:
    """Return an opaque gate whose source is the operation's ``Function``, if we know it.

    Args:
        keep: Names of gates that are left to Qiskit, under annotations too.
    """
    base = operation
    while keep and isinstance(base, AnnotatedOperation):
        base = base.base_op
    function = None if base.name in keep else recognise_function(operation)
    return None if function is None else noted(Made, function, operation, "recognising").opaque()


def recognise_function(operation: Any) -> Function | None:
    """Return what ``operation`` computes, if we know it."""
    kind = Gate if is_plain(operation) else exact_class(operation)
    for describe in _registered().get(kind, ()):
        function = describe(operation)
        if function is not None and function.num_lines == operation.num_qubits:
            return function if kind is Gate or is_genuine(operation) else None
    return None


def is_plain(operation: Any) -> bool:
    """Whether a gate is just a name and a definition. OpenQASM 2's reader has its own class."""
    kind = exact_class(operation)
    return kind is Gate or kind.__module__.startswith("qiskit.qasm2")


@cache
def _registered() -> dict[type, list[Recogniser]]:
    import_modules(__name__.rpartition(".")[0])
    return _RECOGNISERS


@recogniser(ControlledGate)
def _controlled_gate(operation: Any) -> Function | None:
    try:
        base = recognise_function(operation.base_gate)
    except IndexError:  # a controlled gate overwrites its base's parameters, even with none
        return None
    if base is None:
        return None
    return Controlled(base, operation.num_ctrl_qubits, operation.ctrl_state)


@recogniser(AnnotatedOperation)
def _annotated_operation(operation: Any) -> Function | None:
    function = recognise_function(operation.base_op)
    for modifier in operation.modifiers:
        if function is None:
            break
        if isinstance(modifier, ControlModifier):
            function = Controlled(function, modifier.num_ctrl_qubits, modifier.ctrl_state)
        elif isinstance(modifier, InverseModifier):
            function = function.power(-1)
        elif isinstance(modifier, PowerModifier) and float(modifier.power).is_integer():
            exponent = int(modifier.power)
            function = function.power(exponent) if abs(exponent) <= _MAX_POWER else None
        else:
            function = None
    return function
