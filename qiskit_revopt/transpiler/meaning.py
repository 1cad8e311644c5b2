"""What a circuit means, as a network for the checker: every gate opened, the layout applied.

Unlike collection, this keeps nothing whole that has a definition, and it reads a million
lowered gates quickly, by expanding each distinct gate once.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import ClassicalRegister, Clbit, ControlFlowOp, Measure, Store
from qiskit.circuit.classical import expr
from qiskit.circuit.controlflow import node_resources
from qiskit.circuit.library import PermutationGate

from ..core.gates import BLOCKING, DIAGONAL, OPAQUE, Gate, Opaque
from ..core.network import Array, Network
from ..verification.dilation import Record
from .expanded_sizes import check_expanded_size
from .gate_meaning import GateMeanings, phase_by, placed


class Meaning(NamedTuple):
    """A circuit's network.

    Attributes:
        num_inputs: The qubits that it had before a device's ancillas were added.
        origins: The index of the instruction that each gate came from.
    """

    network: Network
    num_inputs: int
    origins: Array


class Reader:
    """Reads circuits so that operations without a matrix are the same object where they match.

    Args:
        same_body: Whether two bodies of control flow are proved equivalent.
    """

    def __init__(
        self, num_qubits: int, same_body: Callable[[QuantumCircuit, QuantumCircuit], bool]
    ) -> None:
        self._meanings = GateMeanings(num_qubits)
        self._same_body = same_body
        self._measurements: dict[Record, Opaque] = {}
        self._classical: dict[tuple[Any, ...], list[tuple[Any, Opaque]]] = {}

    def read(self, circuit: QuantumCircuit, *, use_layout: bool = True) -> Meaning:
        width = circuit.num_qubits
        line_of = {qubit: line for line, qubit in enumerate(circuit.qubits)}
        layout = circuit.layout if use_layout else None
        if layout is not None:
            starts = layout.initial_index_layout()
            line_of = {circuit.qubits[physical]: line for line, physical in enumerate(starts)}
        network, origins = self._network(circuit, line_of)
        ending = phase_by(circuit.global_phase, ())
        if layout is None:
            return Meaning(network + Network.from_gates(width, ending), width, origins)
        ends = layout.final_index_layout(filter_ancillas=False)
        ending += self._meanings.of(PermutationGate([line_of[circuit.qubits[at]] for at in ends]))
        num_inputs = len(layout.final_index_layout())
        return Meaning(network + Network.from_gates(width, ending), num_inputs, origins)

    def _network(self, circuit: QuantumCircuit, line_of: dict[Any, int]) -> tuple[Network, Array]:
        """Place a copy of each distinct operation's gates wherever it is used."""
        numbers: dict[Hashable, int] = {}
        parts: list[list[Gate]] = []
        which, offsets = [], []
        lines: list[int] = []
        uses: Counter[Hashable] = Counter()
        held = []  # keeps the operations' ids in use
        # Backwards, since a measurement is known by the uses of its clbit that follow it.
        for origin in range(len(circuit.data) - 1, -1, -1):
            instruction = circuit.data[origin]
            key: Hashable
            if instruction.is_standard_gate() and not instruction.is_parameterized():
                key = instruction.name, *instruction.params
            elif instruction.clbits or isinstance(instruction.operation, ControlFlowOp | Store):
                key = None
            else:
                held.append(instruction.operation)
                key = id(held[-1])
            if key is None or key not in numbers:
                numbers[key] = len(parts)
                parts.append(self._gates(instruction.operation, instruction.clbits, circuit, uses))
            which.append(numbers[key])
            offsets.append(len(lines))
            lines += map(line_of.__getitem__, instruction.qubits)
        return _assembled(circuit.num_qubits, parts, which[::-1], offsets[::-1], lines)

    def _gates(
        self, operation: Any, clbits: Sequence[Clbit], circuit: QuantumCircuit, uses: Counter[Any]
    ) -> list[Gate]:
        if not clbits and not isinstance(operation, ControlFlowOp | Store):
            return self._meanings.of(operation)
        if isinstance(operation, Measure):
            record = Record(circuit.find_bit(clbits[0]).index, uses[clbits[0]])
            uses[clbits[0]] += 1
            self._measurements.setdefault(record, Opaque("measure", (DIAGONAL,), record))
            return [Gate(OPAQUE, (0,), opaque=self._measurements[record])]
        body = getattr(operation, "definition", None)
        if body is not None and not body.has_control_flow_op() and not body.num_vars:
            gates = phase_by(body.global_phase, ())
            for inner in reversed(body.data):
                bits = [clbits[body.find_bit(bit).index] for bit in inner.clbits]
                lines = [body.find_bit(qubit).index for qubit in inner.qubits]
                gates[:0] = placed(self._gates(inner.operation, bits, circuit, uses), lines)
            return gates
        # Its place among the other uses of classical data is part of what it is.
        read = [*clbits, *_bits_read(operation)]
        place = tuple((bit, circuit.find_bit(bit).index, uses[bit]) for bit in read)
        key = (
            type(operation),
            operation.num_qubits,
            place,
            uses["variables"] * bool(circuit.num_vars),
        )
        uses.update([*set(read), "variables"])
        known = self._classical.setdefault(key, [])
        opaque = next((opaque for other, opaque in known if self._same(other, operation)), None)
        if opaque is None:
            opaque = Opaque(operation.name, (BLOCKING,) * operation.num_qubits)
            known.append((operation, opaque))
        return [Gate(OPAQUE, tuple(range(operation.num_qubits)), opaque=opaque)]

    def _same(self, first: Any, second: Any) -> bool:
        if not isinstance(first, ControlFlowOp):
            return bool(first == second)
        return _header(first) == _header(second) and all(
            a.num_qubits == b.num_qubits and self._same_body(a, b)
            for a, b in zip(first.blocks, second.blocks, strict=True)
        )


def _header(operation: Any) -> list[Any]:
    """Return all that defines a control-flow operation, but for its bodies."""
    cases = operation.cases_specifier() if hasattr(operation, "cases_specifier") else ()
    return [
        [getattr(operation, name, None) for name in ("condition", "target", "duration")],
        [values for values, _ in cases],
        [None if isinstance(value, QuantumCircuit) else value for value in operation.params],
        len(operation.blocks),
    ]


def _bits_read(operation: Any) -> list[Clbit]:
    bits: list[Clbit] = []
    for name in ("condition", "target", "lvalue", "rvalue"):
        value = getattr(operation, name, None)
        value = value[0] if isinstance(value, tuple) else value
        if isinstance(value, expr.Expr):
            bits += node_resources(value).clbits
        elif isinstance(value, Clbit | ClassicalRegister):
            bits += [value] if isinstance(value, Clbit) else value
    return bits


def _assembled(
    width: int, parts: list[list[Gate]], which: list[int], offsets: list[int], lines: list[int]
) -> tuple[Network, Array]:
    """Return the gates of ``parts[which[i]]`` on the ``lines`` from ``offsets[i]``, for each i."""
    kept = [[gate for gate in part if gate.wires or gate.opaque] for part in parts]
    chosen = np.array(which, dtype=np.int64)
    lengths = np.array([0, *map(len, kept)])
    counts = lengths[chosen + 1]
    check_expanded_size(int(counts.sum()))
    origins = np.repeat(np.arange(len(chosen)), counts)
    shifts = np.cumsum(lengths)[chosen] - (np.cumsum(counts) - counts)
    distinct = Network.from_gates(width, (gate for part in kept for gate in part))
    network = distinct.take(np.arange(len(origins)) + shifts[origins])
    slots = network.wires + np.repeat(np.array(offsets, dtype=np.int64)[origins], network.sizes)
    phase = sum(
        times * sum(gate.angle for gate in part if not gate.wires)
        for times, part in zip(np.bincount(chosen).tolist(), parts, strict=True)
    )
    wires = np.array(lines, dtype=np.int64)[slots]
    return replace(network, wires=wires).with_phase(phase), origins
