"""Checks a circuit against another, under the user's allowances."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate

from ..api.verification import compare_circuits, simulate
from ..core.errors import InputError
from ..core.options import checked_integer
from ..transpiler.convert import metadata
from .report import Report


def check_circuit(
    reference: QuantumCircuit,
    candidate: QuantumCircuit,
    allow: Collection[str] = (),
    clean: Sequence[int] = (),
) -> Report:
    """Return the status, the method and any counterexample. The marks are the reference's."""
    width = max(reference.num_qubits, candidate.num_qubits)
    for qubit in clean:
        checked_integer("each of --clean-qubits", qubit, 0, width - 1)
    lines = metadata.lines_of(reference)
    constants, garbage = lines.allowed_marks(allow)
    if "dirty_helpers" in allow:
        garbage |= set(range(reference.num_qubits, width))
    if "output_permutation" in allow:
        candidate = _with_outputs_on(candidate, metadata.output_permutation_of(reference))
    verdict = compare_circuits(
        reference,
        candidate,
        clean_lines=clean,
        constant_lines=constants,
        garbage_lines=garbage,
        allow=allow,
    )
    report: Report = {"status": verdict.status, "method": verdict.method}
    if (state := verdict.counterexample) is not None:
        names = lines.extended(width - len(lines)).safe_names()
        report["counterexample"] = {"lines": names, "input": spelled_state(state, width)}
        if verdict.superposed_with is not None:
            other, factor = verdict.superposed_with
            term = {"input": spelled_state(other, width), "factor": "1" if factor == 1 else "i"}
            report["counterexample"]["superposed_with"] = term
        with suppress(InputError):  # an output may be no basis state
            outputs = [
                spelled_state(simulate(c, state), width, garbage) for c in (reference, candidate)
            ]
            if outputs[0] != outputs[1]:
                report["counterexample"] |= {"expected": outputs[0], "found": outputs[1]}
    return report


def _with_outputs_on(circuit: QuantumCircuit, wanted: list[int]) -> QuantumCircuit:
    """Return ``circuit`` followed by the SWAPs that bring output ``i`` to ``wanted[i]``."""
    ends = metadata.output_permutation_of(circuit)
    wanted = wanted + list(range(len(wanted), len(ends)))
    if ends == wanted or len(ends) != len(wanted):
        return circuit
    moved = circuit.copy()
    moved.append(PermutationGate(np.array(ends)[np.argsort(wanted)]), moved.qubits)
    return moved


def spelled_state(state: int, width: int, ignored: Collection[int] = ()) -> str:
    """Return a state with its first line first, as the files write it."""
    return "".join("-" if line in ignored else str(state >> line & 1) for line in range(width))
