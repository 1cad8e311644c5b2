"""What one operation means to the checker: what its ``Operator`` says, never its name."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    CircuitInstruction,
    ControlledGate,
    ControlModifier,
    Delay,
    InverseModifier,
    ParameterExpression,
    Reset,
    library,
)
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator
from qiskit.synthesis import LieTrotter, SuzukiTrotter

from ..core.angles import nearest_angle
from ..core.controlled import controlled
from ..core.errors import LimitError
from ..core.gates import (
    BLOCKING,
    DIAGONAL,
    OPAQUE,
    S_ANGLE,
    Gate,
    H,
    Opaque,
    hadamard,
    inverted,
    phase,
    toffoli,
)
from ..core.network import Array
from ..verification.blocks import target_matrix
from ..verification.frames import rotation
from ..verification.tables import permutation_of
from .collect import MAX_NESTING, collect
from .expanded_sizes import check_expanded_size

_MAX_MATRIX_QUBITS = 10
_RESET = Opaque("reset", (BLOCKING,), resets=True)


def phase_by(angle: Any, lines: Sequence[int]) -> list[Gate]:
    """Return a phase gate. If ``angle`` has parameters, it is the source of an opaque gate."""
    if isinstance(angle, ParameterExpression) and angle.parameters:
        opaque = Opaque("rotation", (DIAGONAL,) * len(lines), angle)
        return [Gate(OPAQUE, tuple(lines), opaque=opaque)]
    return [phase(nearest_angle(float(angle)), lines)]


def placed(gates: Sequence[Gate], lines: Sequence[int]) -> list[Gate]:
    """Move gates from an operation's own qubits to ``lines``."""

    def moved(part: tuple[int, ...]) -> tuple[int, ...]:
        return tuple([lines[line] for line in part])

    return [
        Gate(kind, moved(targets), moved(positive), moved(negative), angle, opaque)
        for kind, targets, positive, negative, angle, opaque in gates
    ]


class GateMeanings:
    """Expands operations without classical bits, in circuits of ``num_qubits`` qubits."""

    def __init__(self, num_qubits: int) -> None:
        self._keeps_matrices = num_qubits <= _MAX_MATRIX_QUBITS
        self._known: dict[Any, tuple[Any, list[Gate]]] = {}
        self._black_boxes: list[tuple[Any, Opaque]] = []
        self._depth = 0

    def of(self, operation: Any) -> list[Gate]:
        """Return the gates of ``operation``, on its own qubits. Do not change the list."""
        standard = CircuitInstruction(operation).is_standard_gate()
        key = (operation.name, *operation.params) if standard else id(operation)
        if key not in self._known:
            if self._depth > MAX_NESTING:
                raise LimitError(f"gate {operation.name!r} is nested over {MAX_NESTING} deep")
            self._depth += 1
            try:
                gates = self._standard(operation) if standard else self._other(operation)
            finally:
                self._depth -= 1
            self._known[key] = operation, gates  # holding it keeps its id in use
        return self._known[key][1]

    def _standard(self, operation: Any) -> list[Gate]:
        if operation.name == "global_phase":
            return phase_by(operation.params[0], ())
        if operation.is_parameterized():
            if operation.name != "u":
                return self._inline(operation.definition)
            theta, phi, lam = operation.params
            tilt = [hadamard(0), *phase_by(theta, [0]), hadamard(0), *phase_by(-theta / 2, ())]
            before, after = phase_by(lam, [0]), phase_by(phi, [0])
            return [*before, phase(-S_ANGLE, [0]), *tilt, phase(S_ANGLE, [0]), *after]
        if not operation.params and (gates := _as_logic(operation)) is not None:
            return gates
        if operation.num_qubits == 1:
            return _matrix_gate(operation, operation.to_matrix())
        return self._inline(operation.definition)

    def _other(self, operation: Any) -> list[Gate]:
        exact_class = getattr(operation, "base_class", type(operation))
        if isinstance(operation, Barrier | Delay):
            return []
        if isinstance(operation, Reset):
            return [Gate(OPAQUE, (0,), opaque=_RESET)]
        if isinstance(operation, Clifford):  # its circuit may differ by a global phase
            if operation.num_qubits > _MAX_MATRIX_QUBITS or not self._keeps_matrices:
                return self._inline(operation.to_circuit())
            return _matrix_gate(operation, operation.to_matrix())
        if exact_class is library.WeightedSumGate:
            return _weighted_sum(operation)
        if exact_class is AnnotatedOperation:
            return self._modified(operation, operation.base_op, operation.modifiers)
        if exact_class in (ControlledGate, library.MCXGate, library.MCPhaseGate):
            count = operation.num_ctrl_qubits
            if count + operation.base_gate.num_qubits == operation.num_qubits:
                modifier = ControlModifier(count, operation.ctrl_state)
                return self._modified(operation, operation.base_gate, [modifier])
        if exact_class is library.PermutationGate or (
            isinstance(operation, ControlledGate) and exact_class.__module__.startswith("qiskit.")
        ):
            if (gates := _as_logic(operation)) is not None:
                return gates
        return self._by_matrix_or_definition(operation)

    def _by_matrix_or_definition(self, operation: Any) -> list[Gate]:
        is_evolution = isinstance(operation, library.PauliEvolutionGate)
        matrix = _matrix(operation) if is_evolution or hasattr(operation, "__array__") else None
        if matrix is not None:
            is_unitary_gate = isinstance(operation, library.UnitaryGate)
            keep = self._keeps_matrices and is_unitary_gate and operation.num_qubits > 2
            if keep or operation.num_qubits == 1 or permutation_of(matrix) is not None:
                return _matrix_gate(operation, matrix)
        body = getattr(operation, "definition", None)
        if body is None or body.has_control_flow_op() or body.num_vars or body.num_clbits:
            return self._unopened(operation, matrix)
        # An evolution's definition is only a product formula.
        if is_evolution and not _is_exact(operation):
            return self._unopened(operation, matrix)
        return self._inline(body)

    def _unopened(self, operation: Any, matrix: Array | None) -> list[Gate]:
        if matrix is not None:
            return _matrix_gate(operation, matrix)
        opaque = next((box for other, box in self._black_boxes if _same(other, operation)), None)
        if opaque is None:
            opaque = Opaque(operation.name, (BLOCKING,) * operation.num_qubits)
            self._black_boxes.append((operation, opaque))
        return [Gate(OPAQUE, tuple(range(operation.num_qubits)), opaque=opaque)]

    def _inline(self, body: QuantumCircuit) -> list[Gate]:
        line_of = {qubit: line for line, qubit in enumerate(body.qubits)}
        gates = phase_by(body.global_phase, ()) if body.global_phase != 0 else []
        for instruction in body.data:
            gates += placed(
                self.of(instruction.operation), [line_of[q] for q in instruction.qubits]
            )
            check_expanded_size(len(gates))
        return gates

    def _modified(self, operation: Any, base: Any, modifiers: Sequence[Any]) -> list[Gate]:
        gates: list[Gate] | None = [part for gate in self.of(base) for part in _paired(gate)]
        width = base.num_qubits
        for modifier in modifiers:
            if gates is None or any(gate.opaque for gate in gates):
                gates = None
            elif isinstance(modifier, ControlModifier):
                count, state = modifier.num_ctrl_qubits, modifier.ctrl_state
                sides = ([c for c in range(count) if state >> c & 1 == bit] for bit in (1, 0))
                gates = controlled(placed(gates, range(count, count + width)), *sides)
                width += count
            elif (power := -1 if isinstance(modifier, InverseModifier) else modifier.power) % 1:
                gates = None
            else:
                check_expanded_size(len(gates) * abs(int(power)))
                gates = (gates if power > 0 else inverted(gates)) * abs(int(power))
        if gates is not None:
            return gates
        matrix = _matrix(AnnotatedOperation(base, list(modifiers)))
        if isinstance(operation, AnnotatedOperation) or (
            matrix is not None and (self._keeps_matrices or permutation_of(matrix) is not None)
        ):
            return self._unopened(operation, matrix)
        return self._by_matrix_or_definition(operation)


def _as_logic(operation: Any) -> list[Gate] | None:
    """Return the gates that collection makes of ``operation``, if none of them is opaque."""
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits, copy=False)
    network = collect(circuit)
    return None if network.opaques else [*network, phase(network.phase)]


def _matrix(operation: Any) -> Array | None:
    try:
        return Operator(operation).data if operation.num_qubits <= _MAX_MATRIX_QUBITS else None
    except (QiskitError, TypeError, ValueError):  # not unitary, or it has free parameters
        return None


def _matrix_gate(operation: Any, matrix: Array) -> list[Gate]:
    width = operation.num_qubits
    if not width:
        return phase_by(np.angle(matrix[0, 0]), ())
    opaque = Opaque(operation.name, (BLOCKING,) * width, matrix=partial(np.asarray, matrix))
    return [Gate(OPAQUE, tuple(range(width)), opaque=opaque)]


def _same(first: Any, second: Any) -> bool:
    fields = ("name", "operator")  # which ``==`` may overlook
    return bool(
        first == second
        and all(getattr(first, name, None) == getattr(second, name, None) for name in fields)
    )


def _is_exact(evolution: Any) -> bool:
    """Whether all terms of an evolution commute, and its definition is a product formula."""
    paulis = getattr(evolution.operator, "paulis", None)
    if paulis is None or type(evolution.synthesis) not in (LieTrotter, SuzukiTrotter):
        return False
    return len(paulis.commutes_with_all(paulis)) == len(paulis)


def _paired(gate: Gate) -> list[Gate]:
    """Write a one-qubit gate with its H gates in pairs, so that controls can be added."""
    has_matrix = gate.opaque is not None and gate.opaque.matrix is not None
    if gate.kind != H and not (has_matrix and len(gate.wires) == 1):
        return [gate]
    (line,), (angles, flip, global_phase, _) = gate.wires, rotation(target_matrix(gate))
    if len(angles) == 2:  # H is S·H·S·H·S, over a global phase
        angles, global_phase = (
            (angles[0] + S_ANGLE, S_ANGLE, angles[1] + S_ANGLE),
            global_phase - S_ANGLE // 2,
        )
    gates = [part for angle in angles for part in (hadamard(line), phase(angle, [line]))][1:]
    return [*gates, *[toffoli(line)] * flip, phase(global_phase)]


def _weighted_sum(gate: Any) -> list[Gate]:
    """Add each weight to the sum register, modulo its size, by controlled increments."""
    count = gate.num_state_qubits
    total = range(count, gate.num_qubits)
    return [
        toffoli(target, [line, *range(lowest, target)])
        for line, weight in enumerate(gate.params)
        for lowest in total
        if int(weight) >> lowest - count & 1
        for target in reversed(range(lowest, total.stop))
    ]
