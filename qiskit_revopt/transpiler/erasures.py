"""Erasures in Qiskit's terms: H, a measurement, and Clifford gates under ``if_test``."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ClassicalRegister, IfElseOp, Measure, library

from ..core.gates import Gate
from ..core.network import Network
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


def is_repair(body: QuantumCircuit) -> bool:
    """Whether a body is already in the form that we would give it."""
    return _holds_only_gates(body) and {"x", "z", "cx", "cz"}.issuperset(body.count_ops())


def with_cleared_lines(network: Network, circuit: QuantumCircuit) -> Network:
    """Note where a user's own ``if_test`` flips a measured qubit back to zero."""
    if not any(opaque.name == "if_else" for opaque in network.opaques):
        return network
    opaques, outcomes = list(network.opaques), dict[int, Any]()
    uses = Counter(gate.opaque for gate in network)
    for position, gate in enumerate(network):
        opaque = gate.opaque
        operation = getattr(opaque and opaque.source, "operation", None)
        if opaque is not None and isinstance(operation, IfElseOp) and uses[opaque] == 1:
            cleared = tuple(
                at
                for at, line in enumerate(gate.targets)
                if line in outcomes and _flips_back(operation, at, outcomes[line])
            )
            opaques[network.args[position]] = replace(opaque, clears=cleared)
        if opaque is not None and opaque.idle:
            continue
        for line in gate.wires:
            outcomes.pop(line, None)
        if opaque is not None and operation is not None:
            if opaque.measures:
                outcome = circuit.clbits[opaque.source.clbits[0]]
                outcomes = {line: bit for line, bit in outcomes.items() if bit != outcome}
                outcomes[gate.targets[0]] = outcome
            elif max(gate.targets) >= network.num_lines and not _only_reads_clbits(operation):
                outcomes.clear()
    return replace(network, opaques=tuple(opaques))


def _only_reads_clbits(operation: Any) -> bool:
    return isinstance(operation, IfElseOp) and all(map(_holds_only_gates, operation.blocks))


def _holds_only_gates(body: QuantumCircuit) -> bool:
    return all(each.is_standard_gate() for each in body.data)


def _flips_back(operation: IfElseOp, at: int, outcome: Any) -> bool:
    """Whether its qubit ``at`` gets just one X, and only if ``outcome`` is 1."""
    if not isinstance(operation.condition, tuple) or len(operation.blocks) > 1:
        return False
    (subject, value), (body,) = operation.condition, operation.blocks
    bits = list(subject) if isinstance(subject, ClassicalRegister) else [subject]
    names = [each.name for each in body.data if body.qubits[at] in each.qubits]
    return bits == [outcome] and value == 1 and names == ["x"] and _holds_only_gates(body)
