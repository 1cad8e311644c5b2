"""Checks a circuit against another or against a table, under the user's allowances."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate

from ..api.verification import compare_circuits, simulate
from ..core.errors import InputError
from ..core.options import checked_integer
from ..core.truth_table import TruthTable
from ..formats.lines import Lines
from ..transpiler import metadata
from .report import Report

_STATES_AT_ONCE = 1 << 16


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
        reference, candidate, clean_lines=clean, constant_lines=constants, garbage_lines=garbage
    )
    report: Report = {"status": verdict.status, "method": verdict.method}
    if (state := verdict.counterexample) is not None:
        names = lines.extended(width - len(lines)).safe_names()
        report["counterexample"] = {"lines": names, "input": _bits(state, width)}
        with suppress(InputError):  # an output may be no basis state
            outputs = [_bits(simulate(c, state), width, garbage) for c in (reference, candidate)]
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


def check_table(table: TruthTable, circuit: QuantumCircuit, allow: Collection[str] = ()) -> Report:
    """Check every input. Where the circuit is wider, its marks say which lines are the table's."""
    lines = metadata.lines_of(circuit)
    helpers = metadata.qubits_of(circuit, "helper_lines")
    own = sorted(set(range(len(lines))).difference(helpers))
    ends = list(range(len(lines)))
    if "output_permutation" in allow:
        ends = metadata.output_permutation_of(circuit)
    free = [line for line in own if lines.constants[line] is None]
    inputs = _chosen(own, free, table.num_inputs, "inputs")
    own_ends = [ends[line] for line in own]
    kept = [line for line in own_ends if not lines.garbage[line]]
    outputs = _chosen(own_ends, kept, table.num_outputs, "outputs")
    ones = sum(1 << line for line in own if lines.constants[line] and line not in inputs)
    restored = 0 if "dirty_helpers" in allow else sum(1 << ends[line] for line in helpers)
    for start in range(0, len(table), _STATES_AT_ONCE):
        rows = np.arange(start, min(start + _STATES_AT_ONCE, len(table)))
        states = _spread(rows, inputs) | ones
        expected, care = _spread(table.values[rows], outputs), _spread(table.care[rows], outputs)
        care |= restored
        try:
            found = np.array(simulate(circuit, states.tolist()), dtype=object)
        except InputError as error:
            return {"status": "unknown", "method": f"none: {error}"}
        for row in np.flatnonzero((found ^ expected) & care)[:1]:
            return _difference(lines, states[row], expected[row], found[row], care[row])
    return {"status": "equivalent", "method": "exhaustive"}


def _chosen(own: list[int], marked: list[int], count: int, what: str) -> list[int]:
    if count not in (len(own), len(marked)):
        raise InputError(f"the function has {count} {what}, but the circuit has {len(marked)}")
    return own if len(own) == count else marked


def _spread(values: np.ndarray, lines: list[int]) -> np.ndarray:
    """Move bit ``i`` to ``lines[i]``, in Python integers, since a circuit has any width."""
    moved = ((values >> bit & 1).astype(object) << line for bit, line in enumerate(lines))
    return sum(moved, np.zeros(len(values), dtype=object))


def _difference(lines: Lines, state: int, expected: int, found: int, care: int) -> Report:
    ignored = {line for line in range(len(lines)) if not care >> line & 1}
    example = {
        "lines": lines.safe_names(),
        "input": _bits(state, len(lines)),
        "expected": _bits(expected, len(lines), ignored),
        "found": _bits(found, len(lines), ignored),
    }
    return {"status": "different", "method": "exhaustive", "counterexample": example}


def _bits(state: int, width: int, ignored: Collection[int] = ()) -> str:
    """Return a state with its first line first, as the files write it."""
    return "".join("-" if line in ignored else str(state >> line & 1) for line in range(width))
