"""Replaces the gates that QPY would stall on, fail to read back, or read back as other gates."""

import io
from typing import Any

from qiskit import QuantumCircuit, qpy
from qiskit.circuit import (
    AnnotatedOperation,
    CircuitInstruction,
    ControlFlowOp,
    ControlledGate,
    ControlModifier,
    library,
)

from ...core.errors import LimitError
from ...formats.text import is_failure
from ..convert.collect import Collector
from ..convert.definitions import definition_of, exact_class, is_genuine
from ..convert.emit import emit
from ..expanded_sizes import MAX_GATES, MAX_NESTING
from ..qiskit_private import appender, stored_definition
from .library_gates import plain_gate, saved_form
from .written_size import check_written_size

# Qiskit reads back no more controls than this on a gate, or in one modifier.
_MAX_CONTROLS = 31
_LIBRARY = "qiskit.circuit.library."
# QPY asks for these gates' definitions, which may be exponential.
_SLOW = (library.IntegerComparatorGate, library.PhaseOracleGate, library.BitFlipOracleGate)
# These keep their arguments in attributes, which QPY does not store.
_WITH_ATTRIBUTES = (f"{_LIBRARY}arithmetic", f"{_LIBRARY}boolean_logic")


def fit_for_qpy(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return an equal circuit. Only the gates that QPY cannot keep are opened."""
    judge = _Judge()
    if not any(map(judge.is_unfit, circuit.data)):
        return circuit
    check_written_size(circuit, MAX_GATES, is_flat=True)
    return _opened(circuit, judge)


def unrolled(circuit: QuantumCircuit) -> QuantumCircuit:
    return emit(Collector(unroll=True, rewrite_block=unrolled).collect(circuit), circuit)


def _opened(circuit: QuantumCircuit, judge: "_Judge") -> QuantumCircuit:
    opened = circuit.copy_empty_like()
    append = appender(opened)
    bodies: dict[int, QuantumCircuit] = {}
    for instruction in circuit.data:
        operation = instruction.operation
        if not judge.is_unfit(instruction):
            append(instruction)
        elif isinstance(operation, ControlFlowOp):
            operation = operation.replace_blocks(_opened(body, judge) for body in operation.blocks)
            opened.append(instruction.replace(operation=operation), copy=False)
        else:
            if id(operation) not in bodies:
                bodies[id(operation)] = _body(operation, judge)
            opened.compose(
                bodies[id(operation)], instruction.qubits, instruction.clbits, inplace=True
            )
    return opened


def _body(operation: Any, judge: "_Judge") -> QuantumCircuit:
    if (saved := saved_form(operation)) is not None:
        return _alone(plain_gate(saved[0], _opened(saved[1], judge)))
    if _has_many_controls(operation) and is_genuine(operation):
        count, state = operation.num_ctrl_qubits, operation.ctrl_state
        if count + operation.base_gate.num_qubits == operation.num_qubits:
            modifiers = [  # the last one's controls come first
                ControlModifier(min(count - low, _MAX_CONTROLS), (state >> low) % 2**_MAX_CONTROLS)
                for low in reversed(range(0, count, _MAX_CONTROLS))
            ]
            return _alone(AnnotatedOperation(operation.base_gate, modifiers))
    if isinstance(operation, AnnotatedOperation) and not _has_wide_modifier(operation):
        # Qiskit would synthesise the base, and its circuit for a multiplier is another unitary.
        base = plain_gate("base", _body(operation.base_op, judge))
        whole = _alone(AnnotatedOperation(base, operation.modifiers))
        return unrolled(whole) if base.params else whole  # QPY loses an annotation's parameters
    body = definition_of(operation)
    if body is None:
        body = unrolled(_alone(operation))
        if body.count_ops() == {operation.name: 1}:  # writing it will say what is wrong
            return body
    return _opened(body, judge)


class _Judge:
    def __init__(self) -> None:
        # Holding an operation keeps its id from being used again.
        self._verdicts: dict[int, tuple[Any, bool]] = {}

    def is_unfit(self, instruction: Any, depth: int = 0) -> bool:
        if instruction.is_standard_gate():
            return False
        operation = instruction.operation
        if id(operation) not in self._verdicts:
            if depth > MAX_NESTING:
                raise LimitError(f"gate {operation.name!r} is nested over {MAX_NESTING} deep")
            self._verdicts[id(operation)] = operation, self._judged_unfit(operation, depth + 1)
        return self._verdicts[id(operation)][1]

    def _judged_unfit(self, operation: Any, depth: int) -> bool:
        if _has_many_controls(operation):
            return True
        if isinstance(operation, AnnotatedOperation):
            is_wide = _has_wide_modifier(operation)
            return is_wide or self.is_unfit(CircuitInstruction(operation.base_op), depth)
        if exact_class(operation) is ControlledGate and _is_from_library(operation.base_gate):
            if self.is_unfit(CircuitInstruction(operation.base_gate), depth):
                return True
        module = str(exact_class(operation).__module__)
        if module.startswith(_LIBRARY):
            # It is stored by its class, whatever its definition has become.
            if exact_class(operation) in _SLOW or not is_genuine(operation):
                return True
            is_plain = "standard_gates" in module or hasattr(operation, "__array__")
            return not is_plain and not _survives(operation, module.startswith(_WITH_ATTRIBUTES))
        if isinstance(operation, ControlFlowOp):
            bodies = operation.blocks
        else:
            bodies = [] if (stored := stored_definition(operation)) is None else [stored]
        return any(self.is_unfit(inner, depth) for body in bodies for inner in body.data)


def _is_from_library(operation: Any) -> bool:
    return str(exact_class(operation).__module__).startswith(_LIBRARY)


def _has_wide_modifier(operation: Any) -> bool:
    return any(getattr(each, "num_ctrl_qubits", 0) > _MAX_CONTROLS for each in operation.modifiers)


def _has_many_controls(operation: Any) -> bool:
    return isinstance(operation, ControlledGate) and operation.num_ctrl_qubits > _MAX_CONTROLS


def _survives(operation: Any, compare_attributes: bool) -> bool:
    """Whether Qiskit reads a library gate back."""
    stream = io.BytesIO()
    try:
        qpy.dump(_alone(operation), stream)
        back = qpy.load(io.BytesIO(stream.getvalue()))[0].data[0].operation
        if not compare_attributes or exact_class(back) is not exact_class(operation):
            return True  # in the second case, by its definition
        ours, theirs = (
            {key: value for key, value in vars(gate).items() if "definition" not in key}
            for gate in (operation, back)
        )
        return bool(ours == theirs)
    except BaseException as error:
        if not is_failure(error):
            raise
        return False


def _alone(operation: Any) -> QuantumCircuit:
    circuit = QuantumCircuit(operation.num_qubits, operation.num_clbits)
    circuit.append(operation, circuit.qubits, circuit.clbits, copy=False)
    return circuit
