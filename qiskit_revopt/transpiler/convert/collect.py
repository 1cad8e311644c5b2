"""From a Qiskit circuit to a ``Network``: find the logic, and carry the rest as opaque gates.

A gate is judged by the rule of ``definitions.py``, never by its name. All operations that
touch classical data share one classical wire, which keeps them in order.
"""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    CircuitInstruction,
    ControlFlowOp,
    ControlledGate,
    ControlModifier,
    Delay,
    InverseModifier,
    Measure,
    Operation,
    ParameterExpression,
    PowerModifier,
    Reset,
    Store,
    library,
)
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford

from ...core.angles import exact_angle, nearest_angle
from ...core.controlled import controlled, is_known, undone
from ...core.errors import LimitError
from ...core.gates import OPAQUE, PHASE, SWAP, Z_ANGLE, Gate, Opaque, X, phase, swaps_to
from ...core.network import Network
from ...core.peres import is_peres_pair
from ..expanded_sizes import MAX_NESTING, ExpandedSizes, check_expanded_size
from .definitions import definition_of, exact_class, is_genuine
from .matrix_gates import single_gate_of
from .opaque_gates import CLASSICAL, Source, is_from_library, opaque_gate, qiskit_knows
from .standard_gates import FIXED_GATES, OPAQUE_ROLES, as_exact_gates, as_logic

# Library modules whose definitions may hold logic. Others (QFT, state preparation, Pauli
# evolution) are costly to define and better synthesised by Qiskit.
_LOGIC_MODULES = tuple(
    f"qiskit.circuit.library.{name}"
    for name in (
        "standard_gates", "arithmetic", "boolean_logic", "phase_oracle", "bit_flip_oracle",
    )
)  # fmt: skip
# The base gate of each class that is just that under controls, with no ancilla or extra phase.
_BASES = {
    **dict.fromkeys(
        [library.CXGate, library.CCXGate, library.C3XGate, library.C4XGate, library.MCXGate],
        library.XGate,
    ),
    **dict.fromkeys([library.CZGate, library.CCZGate], library.ZGate),
    **dict.fromkeys([library.CSXGate, library.C3SXGate], library.SXGate),
    **dict.fromkeys([library.CPhaseGate, library.MCPhaseGate], library.PhaseGate),
    library.CSwapGate: library.SwapGate, library.CSGate: library.SGate,
    library.CSdgGate: library.SdgGate, library.CYGate: library.YGate,
    library.CU1Gate: library.U1Gate,
}  # fmt: skip


class _Part(NamedTuple):
    """The gates of one operation, on its own qubits and clbits."""

    gates: list[Gate]
    peres_gates: Sequence[int] = ()


@dataclass
class Collector:
    """Turns circuits into networks.

    Attributes:
        for_lowering: Also open up gates that are not logic but are exact in our kinds
            (Y, RCCX, dyadic rotations).
        unroll: Also open up every other gate on two or more qubits.
        keep: Names of operations to leave whole, unless they are standard gates.
        recognise: Asked first about each operation that is not a standard gate. The
            ``Opaque`` or ``Network`` that it returns stands in for the operation.
        rewrite_block: Applied to each body of a control-flow operation.
        keeps_labels: Leave a one-qubit gate whole if it has a label and is no NOT gate.
    """

    for_lowering: bool = False
    unroll: bool = False
    keep: Collection[str] = ()
    recognise: Callable[[Operation], Opaque | Network | None] | None = None
    rewrite_block: Callable[[QuantumCircuit], QuantumCircuit] | None = None
    keeps_labels: bool = False
    # Whether a gate with a label became logic.
    met_labels: bool = field(default=False, init=False)
    # Whether a user's gate was inlined that Qiskit would mistake for one of its own.
    found_impostor: bool = field(default=False, init=False)
    # Whether a gate was opened that Qiskit would have synthesised in its own way.
    opened_library_gate: bool = field(default=False, init=False)
    _parts: dict[int, tuple[Any, _Part, bool]] = field(default_factory=dict, init=False)
    _sizes: ExpandedSizes = field(default_factory=ExpandedSizes, init=False)
    _depth: int = field(default=0, init=False)

    def collect(self, circuit: QuantumCircuit) -> Network:
        """Return the network of ``circuit``."""
        width = len(circuit.qubits)
        gates, peres_gates = self._sequence(circuit)
        network = Network.from_gates(width, gates, known_phase(circuit))
        network.wires[network.wires == CLASSICAL] = width
        if peres_gates:
            position = np.cumsum([bool(gate.wires) or gate.kind == OPAQUE for gate in gates]) - 1
            network = replace(network, peres_gates=tuple(position[list(peres_gates)].tolist()))
        return network

    def _sequence(self, circuit: QuantumCircuit) -> _Part:
        line_of = {qubit: line for line, qubit in enumerate(circuit.qubits)}.__getitem__
        clbit_of = {clbit: index for index, clbit in enumerate(circuit.clbits)}.__getitem__
        gates: list[Gate] = []
        peres_gates: list[int] = []
        for instruction in circuit.data:
            lines = tuple(map(line_of, instruction.qubits))
            if self.keeps_labels and instruction.label is not None:
                if len(lines) == 1 and instruction.is_standard_gate() and instruction.name != "x":
                    roles = OPAQUE_ROLES.get(instruction.name)
                    gates.append(opaque_gate(instruction.operation, roles)._replace(targets=lines))
                    continue
                self.met_labels = True
            if instruction.is_standard_gate():
                if fixed := FIXED_GATES.get(instruction.name):
                    split = len(lines) - fixed[1]
                    gates.append(Gate(fixed[0], lines[split:], lines[:split], (), fixed[2]))
                else:
                    gates += self._standard(instruction.operation, lines)
                continue
            part = self._part(instruction.operation)
            peres_gates += (len(gates) + position for position in part.peres_gates)
            clbits = tuple(map(clbit_of, instruction.clbits))
            gates += (_placed(gate, lines, clbits) for gate in part.gates)
            check_expanded_size(len(gates))
        return _Part(gates, peres_gates)

    def _standard(self, operation: Any, lines: tuple[int, ...]) -> list[Gate]:
        name, params = operation.name, operation.params
        if fixed := FIXED_GATES.get(name):
            split = len(lines) - fixed[1]
            return [Gate(fixed[0], lines[split:], lines[:split], (), fixed[2])]
        if name == "global_phase":
            if operation.is_parameterized():
                return [opaque_gate(operation)]
            return [phase(nearest_angle(float(params[0])))]
        gates = as_logic(name, params, lines)
        if gates is None and self.for_lowering:
            gates = as_exact_gates(name, params, lines)
            if gates is None and (name in ("rccx", "rcccx") or (self.unroll and len(lines) > 1)):
                gates = [_placed(g, lines, ()) for g in self._inline(operation.definition).gates]
        if gates is None:
            return [opaque_gate(operation, OPAQUE_ROLES.get(name))._replace(targets=lines)]
        return gates

    def _part(self, operation: Any) -> _Part:
        if id(operation) not in self._parts:
            if self._depth > MAX_NESTING:
                raise LimitError(f"gate {operation.name!r} is nested over {MAX_NESTING} deep")
            self._depth += 1
            earlier, self.found_impostor = self.found_impostor, False
            try:
                # Holding the operation keeps its id from being used again.
                self._parts[id(operation)] = operation, self._expand(operation), self.found_impostor
            finally:
                self._depth -= 1
                self.found_impostor |= earlier
        _, part, holds_impostor = self._parts[id(operation)]
        self.found_impostor |= holds_impostor
        return part

    def _expand(self, operation: Any) -> _Part:
        lines = tuple(range(operation.num_qubits))
        if CircuitInstruction(operation).is_standard_gate():
            return _Part(self._standard(operation, lines))
        if isinstance(operation, ControlFlowOp) and self.rewrite_block is not None:
            operation = operation.replace_blocks(map(self.rewrite_block, operation.blocks))
        if isinstance(operation, ControlFlowOp | Measure | Reset | Barrier | Delay | Store):
            return _Part([opaque_gate(operation)])
        if re.sub(r"_o\d+$", "", operation.name) in self.keep:  # open controls add to the name
            return _Part([opaque_gate(operation)])
        found = None if self.recognise is None else self.recognise(operation)
        self.opened_library_gate |= found is not None
        if isinstance(found, Network):
            return _Part([*found, phase(found.phase)])
        if found is not None:
            return _Part([Gate(OPAQUE, lines, opaque=found)])
        gates = self._by_class(operation)
        if gates is not None:
            return _Part(gates)
        return self._by_definition(operation) or _Part([opaque_gate(operation)])

    def _by_class(self, operation: Any) -> list[Gate] | None:
        kind = exact_class(operation)
        if kind is AnnotatedOperation:
            return self._modified(operation.base_op, operation.modifiers)
        if kind is library.PermutationGate:
            return swaps_to([int(source) for source in operation.pattern])
        if kind not in (ControlledGate, library.MCMTGate, *_BASES):
            return None
        base, count = operation.base_gate, operation.num_ctrl_qubits
        if base is None or exact_class(base) is not _BASES.get(kind, exact_class(base)):
            return None
        if not is_genuine(operation):  # its base may even have lost its parameters
            return None
        gates = self._modified(base, [ControlModifier(count, operation.ctrl_state)])
        # Qiskit controls a gate by its name, so the definition is not that of an impostor.
        if gates is None or self.found_impostor:
            return None
        if kind is library.MCMTGate and base.num_qubits == 1:
            self.opened_library_gate = True
            targets = range(count, operation.num_qubits)
            return [_placed(gate, (*range(count), t), ()) for t in targets for gate in gates]
        return gates if count + base.num_qubits == operation.num_qubits else None

    def _modified(self, base: Any, modifiers: Sequence[Any]) -> list[Gate] | None:
        width = base.num_qubits
        gates: list[Gate] | None = self._part(base).gates
        if exact_class(base) in (library.PhaseGate, library.U1Gate):
            angle = None if base.is_parameterized() else exact_angle(float(base.params[0]))
            if angle is not None and (self.for_lowering or abs(angle) == Z_ANGLE):
                gates = [phase(angle, [0])]
        for modifier in modifiers:
            if gates is None or not all(map(is_known, gates)):
                return None
            if isinstance(modifier, InverseModifier):
                gates = undone(gates)
            elif isinstance(modifier, PowerModifier) and float(modifier.power).is_integer():
                check_expanded_size(len(gates) * abs(int(modifier.power)))
                gates = (gates if modifier.power > 0 else undone(gates)) * abs(int(modifier.power))
            elif isinstance(modifier, ControlModifier):
                count, state = modifier.num_ctrl_qubits, modifier.ctrl_state
                gates = controlled(
                    [_placed(gate, range(count, count + width), ()) for gate in gates],
                    [line for line in range(count) if state >> line & 1],
                    [line for line in range(count) if not state >> line & 1],
                )
                width += count
            else:
                return None
        return gates

    def _by_definition(self, operation: Any) -> _Part | None:
        module, from_library = exact_class(operation).__module__, is_from_library(operation)
        if from_library and qiskit_knows(operation.name) and not is_genuine(operation):
            from_library = False
        must_open = self.unroll and operation.num_qubits > 1
        if from_library and not module.startswith(_LOGIC_MODULES) and not must_open:
            return None
        # Such a definition is the already lowered form of a base gate that is not logic.
        if from_library and isinstance(operation, ControlledGate) and not must_open:
            if operation.base_gate.name != "x":
                return None
        definition = definition_of(operation)
        if definition is None and must_open and not self.found_impostor:
            definition = _synthesised(operation)
        if definition is None or definition.has_control_flow_op() or definition.num_vars:
            return None
        check_expanded_size(self._sizes.of(operation, MAX_NESTING))
        self.opened_library_gate |= from_library
        part = self._inline(definition)
        self.found_impostor |= not from_library and qiskit_knows(operation.name)
        must_open |= self.found_impostor
        gates = [gate for gate in part.gates if gate.wires]
        if len(part.gates) == 2 and is_peres_pair(*part.gates):
            return _Part(part.gates, [0])
        if not any(map(_is_wide_logic, gates)) and any(gate.kind > SWAP for gate in gates):
            if not definition.num_clbits and (single := single_gate_of(definition)):
                return _Part(single)
        holds_logic = any(map(_is_logic, gates)) or all(gate.kind != OPAQUE for gate in gates)
        return part if holds_logic or must_open else None

    def _inline(self, definition: QuantumCircuit) -> _Part:
        part = self._sequence(definition)
        if _is_symbolic(definition.global_phase):
            part.gates.append(opaque_gate(library.GlobalPhaseGate(definition.global_phase)))
        elif angle := known_phase(definition):
            part.gates.append(phase(angle))
        return part


def collect(circuit: QuantumCircuit) -> Network:
    """Return the network of ``circuit``, with its global phase unless that has parameters."""
    return Collector().collect(circuit)


def known_phase(circuit: Any) -> int:
    """Return the part of a circuit's global phase that its network carries."""
    return 0 if _is_symbolic(circuit.global_phase) else nearest_angle(float(circuit.global_phase))


def _synthesised(operation: Any) -> QuantumCircuit | None:
    """Return Qiskit's circuit for an operation with no definition, such as a ``Clifford``."""
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    if not isinstance(operation, AnnotatedOperation):
        return None
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits)
    try:
        return transpile(
            circuit, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False
        )
    except QiskitError:
        return None


def _is_symbolic(value: Any) -> bool:
    return isinstance(value, ParameterExpression) and bool(value.parameters)


def _is_logic(gate: Gate) -> bool:
    if gate.opaque is not None:
        return not isinstance(gate.opaque.source, Source)  # a recognised function
    return gate.kind == X or len(gate.wires) > 1


def _is_wide_logic(gate: Gate) -> bool:
    return len(gate.wires) > 2 and (gate.kind != PHASE or gate.angle == Z_ANGLE)


def _placed(gate: Gate, lines: Sequence[int], clbits: Sequence[int]) -> Gate:
    """Move a gate from an operation's own qubits and clbits to the ones it is applied to."""
    kind, targets, positive, negative, angle, opaque = gate
    if opaque is not None and isinstance(opaque.source, Source) and opaque.source.clbits:
        moved = tuple(clbits[index] for index in opaque.source.clbits)
        opaque = replace(opaque, source=Source(opaque.source.operation, moved))
    return Gate(
        kind,
        tuple([wire if wire == CLASSICAL else lines[wire] for wire in targets]),
        tuple([lines[wire] for wire in positive]),
        tuple([lines[wire] for wire in negative]),
        angle,
        opaque,
    )
