"""Saving library gates so that they are recognised again.

A file holds their definitions, for any reader. QPY keeps each in a plain gate that is named by its
description. OpenQASM lists such *spans* of instructions in its note, and loading groups them into
the same plain gates. That never changes what a circuit does, whatever the note says.
"""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from ..convert.definitions import definition_of, exact_class
from ..oracles import FunctionOracle, PermutationOracle
from ..qiskit_private import appender
from ..recognisers.descriptions import described, description_of, spelled_out
from ..recognisers.plain_gates import identified

# A table is read off the definition again, so its class is description enough.
_TABLES = {kind: kind.__name__ for kind in (PermutationOracle, FunctionOracle)}


def saved_form(operation: Any) -> tuple[str, QuantumCircuit] | None:
    """Return the name and the definition under which to save a library gate."""
    table = identified(operation) if "oracle" in operation.name.lower() else None
    if name := _TABLES.get(exact_class(table or operation)):
        return name, definition_of(operation)
    text = description_of(operation, identified)
    gate = None if text is None else described(text, operation.num_qubits)
    return None if text is None or gate is None else (text, spelled_out(gate))


def plain_gate(name: str, definition: QuantumCircuit) -> Gate:
    gate = Gate(name, definition.num_qubits, list(definition.parameters))
    gate.definition = definition
    return gate


def with_spans_grouped(circuit: QuantumCircuit, spans: Any) -> QuantumCircuit:
    """Return ``circuit`` with a gate for each span. One that does not fit it is passed over."""
    result, data, done = circuit.copy_empty_like(), circuit.data, 0
    append = appender(result)
    for span in spans if isinstance(spans, list) else ():
        match span:
            case [str(name), int(start), int(stop), list(lines), float(phase)] if (
                done <= start <= stop <= len(data) and abs(phase) < 1e3
            ):
                gate = _grouped(circuit, name, data[start:stop], lines)
            case _:
                gate = None
        if gate is not None:
            for instruction in data[done:start]:
                append(instruction)
            gate.definition.global_phase = phase
            result.global_phase -= phase
            result.append(gate, lines, copy=False)
            done = stop
    for instruction in data[done:]:
        append(instruction)
    return result


def _grouped(circuit: QuantumCircuit, name: str, span: list[Any], lines: list[Any]) -> Gate | None:
    if not all(type(line) is int and 0 <= line < circuit.num_qubits for line in lines):
        return None
    body = QuantumCircuit(len(lines))
    own = {circuit.qubits[line]: qubit for line, qubit in zip(lines, body.qubits, strict=True)}
    if not own or len(own) < len(lines):
        return None
    # Under any other name, Qiskit might take the gate for one of its own.
    if name not in _TABLES.values() and described(name, len(lines)) is None:
        return None
    append = appender(body)
    for instruction in span:
        is_gate = isinstance(instruction.operation, Gate) and not instruction.is_parameterized()
        if not is_gate or not all(qubit in own for qubit in instruction.qubits):
            return None
        append(instruction.replace(qubits=[own[qubit] for qubit in instruction.qubits]))
    return plain_gate(name, body)
