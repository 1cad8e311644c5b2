"""What a result may assume: clean qubits, constants and garbage going in, a record coming out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Qubit

from ...core.errors import InputError
from ...core.options import MEASURED_UNCOMPUTATION, PROGRAM_ALLOWANCES, Options, checked_integer
from . import metadata


def clean_indices(circuit: QuantumCircuit, qubits: Any) -> list[int]:
    """Return a ``clean_qubits`` argument, of qubits or indices, as sorted indices."""
    if not isinstance(qubits, Iterable):
        raise InputError(f"clean_qubits must be a list of qubits, not {qubits!r}")
    indices = set()
    for qubit in qubits:
        if not isinstance(qubit, Qubit):
            indices.add(checked_integer("each of clean_qubits", qubit, 0, circuit.num_qubits - 1))
        elif qubit in circuit.qubits:
            indices.add(circuit.find_bit(qubit).index)
        else:
            raise InputError(f"clean_qubits holds {qubit}, which is not in the circuit")
    return sorted(indices)


def with_marks(options: Options, circuit: QuantumCircuit) -> Options:
    """Return ``options`` with the constants and garbage of ``circuit`` that they allow."""
    constants, garbage = metadata.lines_of(circuit).allowed_marks(options.allow)
    for line, value in constants:
        if value and "zero_state" in options.allow:
            raise InputError(f"zero_state is allowed, but qubit {line} is marked as the constant 1")
        if value and line in options.clean_lines:
            raise InputError(f"qubit {line} is in clean_qubits, but is marked as the constant 1")
    return replace(
        options,
        clean_lines=options.clean_lines | {line for line, value in constants if not value},
        constant_lines=constants,
        garbage_lines=garbage,
    )


def describe(
    result: Any,
    original: QuantumCircuit,
    options: Options,
    clean: list[int],
    ends: list[int],
) -> None:
    """Bring the metadata of a circuit or DAG up to date. What the original assumed holds too."""
    metadata.discard(result, "minimal", "gates_at_least", "mexor_gates")  # about other gates
    helpers = list(range(original.num_qubits, len(result.qubits)))
    is_dirty = bool(helpers) and "dirty_helpers" in options.allow
    is_permuted = ends != sorted(ends)
    if helpers or is_permuted:
        lines = metadata.lines_of(original).extended(len(helpers), constant=0, garbage=is_dirty)
        metadata.set_lines(result, lines.with_outputs_on(ends) if is_permuted else lines)
    if helpers:
        metadata.update(result, helper_lines=metadata.qubits_of(original, "helper_lines") + helpers)
    if is_permuted:
        earlier = metadata.output_permutation_of(original) + helpers
        metadata.update(result, output_permutation=[ends[line] for line in earlier])
    used = {
        "constants": bool(options.constant_lines),
        "garbage": bool(options.garbage_lines),
        "dirty_helpers": is_dirty,
        "output_permutation": is_permuted,
        **{name: name in options.allow for name in (*PROGRAM_ALLOWANCES, MEASURED_UNCOMPUTATION)},
    }
    assumed: dict[str, Any] = {name: True for name, is_used in used.items() if is_used}
    if clean:
        assumed["clean_qubits"] = sorted({*metadata.assumed_clean(original), *clean})
    metadata.record(result, **assumed)
