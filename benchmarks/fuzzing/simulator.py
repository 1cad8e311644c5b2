"""A simulator for basis states of any width, through measurements and resets.

It shares no code with the package. A state is a product of sparse factors, so lowered logic on a
basis state stays small in whatever order its gates come. Each gate is its ``Operator``.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, CircuitInstruction, ControlModifier, library
from qiskit.quantum_info import Operator

Amplitudes = dict[int, complex]
Columns = list[list[tuple[int, complex]]]

_NEGLIGIBLE = 1e-9
_MAX_TERMS = 1 << 14
_MAX_OWN_MATRIX_QUBITS = 8
_MAX_MATRIX_QUBITS = 6
_NOT: Columns = [[(1, 1)], [(0, 1)]]


class TooEntangledError(Exception):
    """The state has outgrown this simulator."""


class Step(NamedTuple):
    """A matrix on ``targets``, where each control wire holds its value."""

    columns: Columns
    targets: Sequence[int]
    controls: Sequence[tuple[int, int]] = ()


def steps_of(circuit: QuantumCircuit, wires: Sequence[int], first_record: int) -> list[Step]:
    """Return a circuit as unitary steps.

    Clbit ``i``, which is measured once at most, is wire ``first_record + i``. A reset moves its
    qubit's value to a fresh wire after those.
    """
    fresh = count(first_record + circuit.num_clbits)
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    steps = [phase_step(circuit)]
    for instruction in circuit.data:
        on = [wire_of[qubit] for qubit in instruction.qubits]
        if instruction.name == "measure":
            record = first_record + circuit.find_bit(instruction.clbits[0]).index
            steps.append(Step(_NOT, [record], [(on[0], 1)]))
        elif instruction.name == "reset":
            steps.append(Step(_standard_columns("swap"), [on[0], next(fresh)]))
        else:
            steps += gate_steps(instruction, on)
    return steps


def phase_step(circuit: QuantumCircuit) -> Step:
    return Step([[(0, np.exp(1j * float(circuit.global_phase)))]], ())


def gate_steps(instruction: CircuitInstruction, on: Sequence[int]) -> list[Step]:
    """Return the steps of a gate or a barrier on these wires."""
    name = instruction.name
    if instruction.is_standard_gate():
        if name in ("cx", "ccx"):
            return [Step(_NOT, on[-1:], [(wire, 1) for wire in on[:-1]])]
        return [Step(_standard_columns(name, *instruction.params), on)]
    if name == "barrier":
        return []
    if (state := control_state(operation := instruction.operation)) is not None:
        return [Step(_NOT, on[-1:], [(w, state >> i & 1) for i, w in enumerate(on[:-1])])]
    # A class's own matrix counts ahead of its definition, as in ``Operator``.
    if len(on) <= (
        _MAX_OWN_MATRIX_QUBITS if hasattr(operation, "__array__") else _MAX_MATRIX_QUBITS
    ):
        return [Step(_columns(operation), on)]
    return steps_of(operation.definition, on, 0)


def control_state(operation: Any) -> int | None:
    """Return the state of the controls, if this is a NOT gate too wide for a quick matrix."""
    if operation.num_qubits <= _MAX_MATRIX_QUBITS:
        return None
    if type(operation) is library.MCXGate:
        return operation.ctrl_state
    if isinstance(operation, AnnotatedOperation) and operation.base_op == library.XGate():
        match operation.modifiers:
            case [ControlModifier(ctrl_state=state)]:
                return state
    return None


def evolved(steps: Sequence[Step], start: int) -> Amplitudes:
    """Return the state that a basis state becomes, global phase included."""
    state = _State(start)
    for step in steps:
        state.apply(step)
    return state.amplitudes()


class _State:
    """Wires with a definite value are in ``bits``. Each of the others is in one factor."""

    def __init__(self, bits: int) -> None:
        self.bits, self.scale = bits, 1 + 0j
        self.factors: dict[int, tuple[frozenset[int], Amplitudes]] = {}

    def amplitudes(self) -> Amplitudes:
        terms = self._take(list(self.factors))[1]
        return {key | self.bits: value * self.scale for key, value in terms.items()}

    def apply(self, step: Step) -> None:
        columns, targets, controls = step
        mask = wanted = 0
        wires = list(targets)
        for wire, value in controls:
            if wire in self.factors:
                mask, wanted = mask | 1 << wire, wanted | value << wire
                wires.append(wire)
            elif self.bits >> wire & 1 != value:
                return
        offsets = [0]
        for wire in targets:
            offsets += [offset | 1 << wire for offset in offsets]
        group, terms = self._take(wires)
        result: Amplitudes = defaultdict(complex)
        for key, value in terms.items():
            if key & mask != wanted:
                result[key] += value
                continue
            own = key & offsets[-1]
            for row, entry in columns[offsets.index(own)]:
                result[key ^ own | offsets[row]] += value * entry
        terms = {key: value for key, value in result.items() if abs(value) > _NEGLIGIBLE}
        for wire in wires * (len(wires) > 1):
            if len(group) > 1 and (halves := _split(terms, 1 << wire)):
                self._put(frozenset([wire]), halves[0])
                group, terms = group - {wire}, halves[1]
        self._put(group, terms)

    def _take(self, wires: Sequence[int]) -> tuple[frozenset[int], Amplitudes]:
        group, terms = frozenset[int](), {0: 1 + 0j}
        for wire in wires:
            if wire in group:
                continue
            own, more = self.factors.get(wire) or (frozenset([wire]), {self.bits & 1 << wire: 1})
            if len(terms) * len(more) > _MAX_TERMS:
                raise TooEntangledError
            self.bits &= ~(1 << wire)
            terms = {a | b: x * y for a, x in terms.items() for b, y in more.items()}
            group |= own
        for wire in group:
            self.factors.pop(wire, None)
        return group, terms

    def _put(self, group: frozenset[int], terms: Amplitudes) -> None:
        if len(terms) == 1:
            ((key, value),) = terms.items()
            self.bits, self.scale = self.bits | key, self.scale * value
        else:
            self.factors.update(dict.fromkeys(group, (group, terms)))


def _split(terms: Amplitudes, bit: int) -> tuple[Amplitudes, Amplitudes] | None:
    """Return one wire's state and the others', if they are not entangled."""
    pivot = max(terms, key=lambda key: abs(terms[key]))
    ratio = terms.get(pivot ^ bit, 0) / terms[pivot]
    side, norm, rest = pivot & bit, (1 + abs(ratio) ** 2) ** 0.5, {}
    for key, value in terms.items():
        partner = terms.get(key ^ bit, 0)
        if key & bit == side:
            rest[key ^ side] = value * norm
            value, partner = partner, value
        if abs(value - ratio * partner) > _NEGLIGIBLE:
            return None
    return {side: 1 / norm, **({side ^ bit: ratio / norm} if ratio else {})}, rest


def _columns(operation: Any) -> Columns:
    return [
        [(row, entry) for row, entry in enumerate(column) if abs(entry) > 1e-14]
        for column in Operator(operation).data.T.tolist()
    ]


_STANDARD = library.get_standard_gate_name_mapping()


@lru_cache(maxsize=1 << 14)
def _standard_columns(name: str, *params: float) -> Columns:
    return _columns(_STANDARD[name].base_class(*params))
