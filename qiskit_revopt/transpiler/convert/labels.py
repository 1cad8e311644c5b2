"""Gives the logic gates that survive a rewrite their labels back. A network holds none."""

from collections import defaultdict
from collections.abc import Iterator

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction

from ...core.gates import Gate
from .collect import collect


def restore_labels(result: QuantumCircuit, original: QuantumCircuit) -> None:
    """Match equal gates in order, where ``result`` has as many of them or they are all alike."""
    places = {frozenset(each.qubits) for each in original.data if each.label is not None}
    labels, survivors = defaultdict(list), defaultdict(list)
    for position, gate in _logic_on(places, original):
        labels[gate].append(original.data[position].label)
    for position, gate in _logic_on(places, result):
        survivors[gate].append(position)
    for gate, positions in survivors.items():
        known = labels[gate]
        if len(known) == len(positions) or (len(known) > len(positions) and len(set(known)) == 1):
            for position, label in zip(positions, known, strict=False):
                if label is not None:
                    operation = result.data[position].operation.to_mutable()
                    operation.label = label
                    result.data[position] = result.data[position].replace(operation=operation)


def _logic_on(
    places: set[frozenset[object]], circuit: QuantumCircuit
) -> Iterator[tuple[int, Gate]]:
    for position, instruction in enumerate(circuit.data):
        if frozenset(instruction.qubits) in places and _may_be_one_gate(instruction):
            alone = QuantumCircuit(circuit.qubits)
            alone.append(instruction, copy=False)
            if len(network := collect(alone)) == 1 and not network.opaques:
                yield position, network.gates[0]


def _may_be_one_gate(instruction: CircuitInstruction) -> bool:
    """Any other would be expanded for nothing, and an oracle takes long over that."""
    base = getattr(instruction.operation, "base_gate", instruction.operation)
    return bool(CircuitInstruction(base).is_standard_gate())
