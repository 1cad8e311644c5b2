"""Every private name of Qiskit's that we use, each with the public way to fall back on."""

from collections.abc import Callable, Hashable
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.dagcircuit import DAGNode, DAGOpNode


def appender(circuit: QuantumCircuit) -> Callable[[CircuitInstruction], Any]:
    """Return a function that appends an instruction to ``circuit``, unchecked and uncopied."""
    fast = getattr(circuit, "_append", None)
    return fast or (lambda instruction: circuit.append(instruction, copy=False))


def instruction_of(node: DAGOpNode) -> CircuitInstruction:
    fast = getattr(node, "_to_circuit_instruction", None)
    return fast() if fast else CircuitInstruction(node.op, node.qargs, node.cargs)


def node_key(node: DAGNode) -> Hashable:
    """Return what tells the nodes of one DAG apart."""
    return getattr(node, "_node_id", node)


def stored_definition(operation: Any) -> QuantumCircuit | None:
    """Return the definition that an operation holds already, assigned or cached.

    Asking for ``definition`` builds one, which can take exponential time. A controlled gate's
    stored definition is the one for closed controls.
    """
    if hasattr(operation, "_definition"):
        return operation._definition
    if getattr(operation, "ctrl_state", None) is not None:
        operation = operation.to_mutable()
        operation.ctrl_state = None
    return getattr(operation, "definition", None)


def without_layout(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a copy of a transpiled circuit that is just its gates."""
    if hasattr(circuit, "_layout"):
        plain = circuit.copy()
        plain._layout = None
        return plain
    plain = QuantumCircuit(circuit.qubits, circuit.clbits, *circuit.qregs, *circuit.cregs)
    plain.name, plain.metadata = circuit.name, dict(circuit.metadata)
    return plain.compose(circuit)
