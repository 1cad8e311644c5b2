"""Writes an erasure in Qiskit's terms: H, a measurement, and Clifford gates under ``if_test``."""

from collections.abc import Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, IfElseOp, Measure, library

from ..core.gates import Gate
from ..lowering.measured.erasure import Erasure, erasure_of
from .qiskit_private import appender


def erasure_instructions(gate: Gate, lines: Sequence[Any], outcome: Any) -> list[Any]:
    """Return the instructions of an erasure, given each line's qubit and a clbit."""
    erasure, qubits = erasure_of(gate) or Erasure(()), [lines[line] for line in gate.targets]
    body, erased = QuantumCircuit(qubits, [outcome], name="repair"), qubits[-1:]
    append = appender(body)
    for term in erasure.terms:
        sign = library.CZGate() if len(term) == 2 else library.ZGate()
        append(CircuitInstruction(sign, [qubits[at] for at in term]))
    append(CircuitInstruction(library.XGate(), erased))
    return [
        CircuitInstruction(library.HGate(), erased),
        CircuitInstruction(Measure(), erased, [outcome]),
        CircuitInstruction(IfElseOp((outcome, 1), body), qubits, [outcome]),
    ]
