"""Takes back the expansion that ``mcrx``, ``mcry`` and ``mcrz`` write into a circuit.

Each leaves four rotations on its target, among H, T and CX gates. They give the angle and the
number of controls, and Qiskit's own expansion for those must then match gate by gate.
"""

from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction

from ..qiskit_private import appender

# Qiskit expands fewer controls in another way.
_FEWEST_CONTROLS = 4
_ROTATIONS = ("ry", "rz")  # mcrx is mcrz between H gates


def with_rotations_restored(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return an equal circuit with a controlled gate for each expansion; itself if it has none."""
    counts = circuit.count_ops()
    if "t" not in counts or all(counts.get(name, 0) < 4 for name in _ROTATIONS):
        return circuit
    data = list(circuit.data)
    turns = [at for at, instruction in enumerate(data) if instruction.name in _ROTATIONS]
    result, done = circuit.copy_empty_like(), 0
    append = appender(result)
    for first, last in zip(turns, turns[3:], strict=False):
        if first >= done and (found := _expansion(data, first, last, done)) is not None:
            start, expansion, rotation = found
            for instruction in (*data[done:start], rotation):
                append(instruction)
            result.global_phase -= expansion.global_phase
            done = start + len(expansion)
    for instruction in data[done:] if done else ():
        append(instruction)
    return result if done else circuit


def _expansion(
    data: Sequence[CircuitInstruction], first: int, last: int, done: int
) -> tuple[int, QuantumCircuit, CircuitInstruction] | None:
    """Return the start, gates and rotation of an expansion that first and last turns there."""
    turn = data[first]
    if not turn.is_standard_gate() or data[last].qubits != turn.qubits:
        return None
    count = len({qubit for instruction in data[first:last] for qubit in instruction.qubits}) - 1
    if count < _FEWEST_CONTROLS or data[last].params != [-turn.params[0]]:
        return None
    angle, expansion = -4 * turn.params[0], QuantumCircuit(count + 1)
    getattr(expansion, f"mc{turn.name}")(angle, expansion.qubits[:-1], count)
    start = first - next((at for at, own in enumerate(expansion.data) if own.name == turn.name), 0)
    if start < done or start + len(expansion) > len(data):
        return None
    qubits: dict[object, object] = {}
    for own, theirs in zip(expansion.data, data[start : start + len(expansion)], strict=True):
        if (own.name, own.params) != (theirs.name, theirs.params) or not theirs.is_standard_gate():
            return None
        if tuple(map(qubits.setdefault, own.qubits, theirs.qubits)) != theirs.qubits:
            return None
    if len(set(qubits.values())) <= count:
        return None
    rotation = turn.operation.base_class(angle).control(count, annotated=True)
    return start, expansion, CircuitInstruction(rotation, [qubits[q] for q in expansion.qubits])
