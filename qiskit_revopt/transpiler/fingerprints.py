"""Tells that two operations are copies of each other, as a Python loop makes them.

Qiskit's ``==`` allows rounding, ignores labels and believes names. Two operations have one
fingerprint only if they have one class and equal attributes, all the way down.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    CircuitInstruction,
    ControlModifier,
    Instruction,
    InverseModifier,
    ParameterExpression,
    PowerModifier,
)

_PLAIN = frozenset([type(None), bool, int, float, complex, str, np.float64, np.complex128])
_RECORDS = (Instruction, AnnotatedOperation, ControlModifier, InverseModifier, PowerModifier)
# Deeper than this, an object is equal only to itself.
_MAX_DEPTH = 24


def fingerprint(operation: Any) -> Hashable:
    """Return a value that is valid while ``operation`` lives, and stays as it is."""
    return Twins().fingerprint(operation)


@dataclass
class Twins:
    """Remembers operations, so that all copies of one are read once."""

    _names: set[str] = field(default_factory=set)
    _firsts: dict[Hashable, Any] = field(default_factory=dict)
    # By id. Holding an object keeps its id from being used again.
    _prints: dict[int, tuple[Any, Hashable]] = field(default_factory=dict)
    _shared: dict[Hashable, "_Print"] = field(default_factory=dict)

    def first(self, operation: Any) -> Any:
        """Return an earlier copy of ``operation``, or else itself."""
        if operation.name not in self._names:  # one of a kind is not worth reading
            self._names.add(operation.name)
            return operation
        return self._firsts.setdefault(self.fingerprint(operation), operation)

    def instruction(self, instruction: CircuitInstruction, depth: int = 0) -> Hashable:
        """Return its operation's fingerprint, without building a standard gate's object."""
        if instruction.is_standard_gate():
            return instruction.name, instruction.label, *instruction.params
        return self.fingerprint(instruction.operation, depth)

    def fingerprint(self, value: Any, depth: int = 0) -> Hashable:
        kind = type(value)
        if kind in _PLAIN:
            return kind.__name__, value
        if kind in (list, tuple):
            return kind, *[self.fingerprint(each, depth + 1) for each in value]
        if isinstance(value, ParameterExpression):
            return value
        if id(value) not in self._prints:
            parts = self._parts(value, depth + 1)
            self._prints[id(value)] = value, self._shared.setdefault(found := _Print(parts), found)
        return self._prints[id(value)][1]

    def _parts(self, value: Any, depth: int) -> Hashable:
        if depth > _MAX_DEPTH:
            return _Itself(value)
        if isinstance(value, _RECORDS) and getattr(value, "mutable", True):
            if not any(getattr(base, "__slots__", ()) for base in type(value).__mro__):
                items = vars(value).items()
                return type(value), *[(name, self.fingerprint(each, depth)) for name, each in items]
        if type(value) is np.ndarray and value.dtype != object:
            return value.dtype.str, value.shape, value.tobytes()
        if type(value) is QuantumCircuit and not value.num_clbits and not value.num_identifiers:
            return self._circuit(value, depth)
        return _Itself(value)

    def _circuit(self, circuit: QuantumCircuit, depth: int) -> Hashable:
        line_of = {qubit: line for line, qubit in enumerate(circuit.qubits)}.__getitem__
        rows = [
            (self.instruction(each, depth), *map(line_of, each.qubits)) for each in circuit.data
        ]
        return circuit.num_qubits, tuple(map(len, circuit.qregs)), circuit.global_phase, *rows


class _Print:
    """Hashes its parts once, since a nested gate may be met exponentially often."""

    def __init__(self, parts: Hashable) -> None:
        self._parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Print) and self._parts == other._parts


class _Itself:
    def __init__(self, value: Any) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Itself) and self._value is other._value
