"""The circuit after each pass of a pass manager, as waypoints. Nothing here is trusted."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TranspileLayout
from qiskit.transpiler.passes import ApplyLayout, ConsolidateBlocks

from ...core.network import Network
from ...core.runtime.trail import Made, Note
from ...verification.steps.replay import Part, Step
from ..checker_input.circuits import placement
from ..qiskit_private import attach_layout, without_layout
from .history import History


class _Snapshot(NamedTuple):
    """A circuit with its layout so far, and what one of our passes built it from."""

    name: str
    circuit: QuantumCircuit
    source: QuantumCircuit | None


class Snapshots:
    """A pass manager's callback, which keeps each circuit that differs from the one before."""

    def __init__(self, notes: Sequence[Note]) -> None:
        self._notes, self._seen = notes, 0
        self._taken: list[_Snapshot] = []
        self._outline: Any = None
        self._is_laid_out = False

    def __call__(self, *, pass_: Any, dag: DAGCircuit, property_set: Any, **_: Any) -> None:
        notes, self._seen = self._notes[self._seen :], len(self._notes)
        has_moved = isinstance(pass_, ApplyLayout)
        self._is_laid_out |= has_moved or property_set["final_layout"] is not None
        is_pending = property_set["layout"] is not None and not self._is_laid_out
        # Blocks as matrices are slow to read, and the next pass builds them again.
        if not pass_.is_transformation_pass or is_pending or isinstance(pass_, ConsolidateBlocks):
            return
        source = next((n.source for n in notes if isinstance(n, Made) and n.result is dag), None)
        outline = dag.count_ops(), dag.global_phase
        if outline == self._outline and source is None and not has_moved:
            return
        self._outline, circuit = outline, dag_to_circuit(dag, copy_operations=False)
        with suppress(LookupError, TypeError):  # the layout may be half written
            attach_layout(circuit, TranspileLayout.from_property_set(dag, property_set))
            placement(circuit, True)
            self._taken.append(_Snapshot(pass_.name(), circuit, source))

    def steps(self, history: History) -> Iterator[Step]:
        for before, (name, circuit, source) in zip([None, *self._taken], self._taken, strict=False):
            inner = [] if source is None else history.steps_to(source)
            if inner and before is not None and before.circuit.layout is not None:
                inner = [_under_layout(inner, before.circuit)]
            yield from inner
            yield history.step(name, circuit)


def _under_layout(steps: Sequence[Step], circuit: QuantumCircuit) -> Step:
    """Return steps on a device's qubits as one step on the virtual ones."""
    line_of, swaps = placement(circuit, True)
    lines = np.array([line_of[qubit] for qubit in circuit.qubits])

    def read(step: Step) -> Network | None:
        if (network := step.network) is None:
            return None
        wires, is_qubit = network.wires.copy(), np.isin(network.wires, np.arange(len(lines)))
        wires[is_qubit] = lines[wires[is_qubit]]
        return replace(network, wires=wires)

    def moved(step: Step) -> Step:
        parts = [Part([*map(moved, part.steps)], part.times) for part in step.parts]
        return Step(step.name, partial(read, step), parts)

    ending = Step("", partial(Network.from_gates, 0, swaps))
    return Step("", parts=[Part([*map(moved, steps)]), Part([ending])])


def with_layout_undone(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a circuit on the virtual qubits, whose last gates bring each back to its place."""
    if circuit.layout is None:
        return circuit
    line_of, swaps = placement(circuit, True)
    plain = without_layout(circuit)
    result = plain.copy_empty_like(vars_mode="drop")
    result.global_phase = 0
    result.compose(plain, [line_of[qubit] for qubit in circuit.qubits], inplace=True)
    for swap in swaps:
        result.swap(*swap.targets)
    return result
