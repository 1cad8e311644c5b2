"""Find the CX circuit inside a circuit of a device's own gates.

CX, CZ and ECR are one gate up to one-qubit gates, which by now are merged with their neighbours.
We write each as a CZ, choose which of its lines is the target so that the gates between become
as simple as possible, and carry along whatever commutes with the resulting CX.
"""

import cmath
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qiskit.circuit import CircuitInstruction, library

from ...core.angles import nearest_angle, radians
from ...core.gates import (
    BLOCKING,
    DIAGONAL,
    OPAQUE,
    PHASE,
    T_ANGLE,
    VDG,
    X_TYPE,
    Z_ANGLE,
    Gate,
    H,
    Opaque,
    V,
    X,
    cnot,
    phase,
    toffoli,
)
from ...core.network import Array, Network
from ..convert.opaque_gates import Source

_TOLERANCE = 1e-11
_ONE, _H, _X, _S, _V = (
    np.asarray(gate().to_matrix())
    for gate in (library.IGate, library.HGate, library.XGate, library.SGate, library.SXGate)
)
_FIXED = {X: _X, H: _H, V: _V, VDG: _V.conj().T}
# For each of a gate's two lines: what precedes the CZ, and what follows it.
_AROUND_CZ = {
    "cz": ((_ONE, _ONE), (_ONE, _ONE)),
    "cx": ((_ONE, _ONE), (_H, _H)),
    "ecr": ((_S, _X * cmath.exp(-0.25j * math.pi)), (_H @ _V, _H)),
}


def with_cnots(network: Network) -> Network:
    """Return ``network`` with CX for each CZ and ECR, and few one-qubit gates in their way."""
    pending: dict[int, Array] = {}
    events: list[tuple[Gate, str | None, list[Array]]] = []
    for gate in network:
        if len(gate.wires) == 1 and (matrix := _one_qubit_matrix(gate)) is not None:
            pending[gate.wires[0]] = matrix @ pending.get(gate.wires[0], _ONE)
            continue
        runs = [pending.pop(line, _ONE) for line in gate.wires]
        if name := _entangler(gate):
            for end, (before, after) in enumerate(_AROUND_CZ[name]):
                runs[end], pending[gate.wires[end]] = before @ runs[end], after
        events.append((gate, name, runs))

    writer = _Writer()
    for (gate, name, runs), target in zip(events, _choose_targets(events), strict=True):
        for end, (line, run) in enumerate(zip(gate.wires, runs, strict=True)):
            if line < network.num_lines:
                writer.advance(line, run, end == target if name else None)
        writer.gates.append(cnot(gate.wires[1 - target], gate.wires[target]) if name else gate)
    for line in range(network.num_lines):
        writer.advance(line, pending.get(line, _ONE), None)
    return network.with_gates(writer.finished())


def _one_qubit_matrix(gate: Gate) -> Array | None:
    if gate.kind == PHASE:
        entries = [1, cmath.exp(1j * radians(gate.angle))]
        return np.diag(entries[::-1] if gate.negative else entries)
    if gate.opaque is None:
        return _FIXED[gate.kind]
    operation = gate.opaque.source.operation
    known = CircuitInstruction(operation).is_standard_gate() and not operation.is_parameterized()
    return operation.to_matrix() if known else None


def _entangler(gate: Gate) -> str | None:
    if len(gate.wires) != 2 or gate.negative:
        return None
    if gate.opaque is not None:
        exact_class = getattr(gate.opaque.source.operation, "base_class", None)
        return "ecr" if exact_class is library.ECRGate else None
    return {(X, 0): "cx", (PHASE, Z_ANGLE): "cz"}.get((gate.kind, gate.angle))


def _tilt(run: Array) -> float:
    """Return the angle by which a one-qubit gate turns the Z axis."""
    return 2 * math.atan2(abs(run[1, 0]), abs(run[0, 0]))


def _is_multiple(angle: float, unit: float) -> bool:
    return abs(math.remainder(angle, unit)) < _TOLERANCE


def _choose_targets(events: list[tuple[Gate, str | None, list[Array]]]) -> list[int]:
    """Return which line of each CZ becomes the target: 0 or 1.

    Between two CZ gates on a line, no tilt suggests the same role and a right angle opposite
    roles. Any other tilt is a phase gate if both are targets. These wishes are passed back
    through the circuit, and then settled from the front.
    """
    leanings = [2 * (name == "cx") for _, name, _ in events]  # positive for line 1
    links: list[list[tuple[int, int]]] = [[] for _ in events]
    last: dict[int, tuple[int, int]] = {}
    for index, (gate, name, runs) in enumerate(events):
        for line, sign, run in zip(gate.wires, (-1, 1), runs, strict=False) if name else ():
            if line in last:
                earlier, earlier_sign = last[line]
                if not _is_multiple(tilt := _tilt(run), math.pi / 2):
                    leanings[index] += 3 * sign
                    leanings[earlier] += 3 * earlier_sign
                else:
                    agree = 4 if _is_multiple(tilt, math.pi) else -4
                    links[index].append((earlier, agree * sign * earlier_sign))
            last[line] = index, sign
        for line in () if name else gate.wires:
            last.pop(line, None)
    for index in reversed(range(len(events))):
        for earlier, bond in links[index]:
            leanings[earlier] += max(-3, min(leanings[index], 3)) * (1 if bond > 0 else -1)
    signs: list[int] = []
    for leaning, bonds in zip(leanings, links, strict=True):
        signs.append(1 if leaning + sum(bond * signs[e] for e, bond in bonds) >= 0 else -1)
    return [int(sign > 0) for sign in signs]


@dataclass
class _Line:
    """What is still to be written on a line, which commutes with its last CX.

    Attributes:
        is_target: Its role in that CX; ``None`` if another gate came last.
        anchor: Where a general one-qubit gate stands, if only CX targets have followed it.
    """

    carried: Array = field(default_factory=lambda: _ONE)
    is_target: bool | None = None
    anchor: int | None = None


class _Writer:
    def __init__(self) -> None:
        self.gates: list[Any] = []  # a general one-qubit gate is a line and a matrix for now
        self._lines: dict[int, _Line] = {}

    def advance(self, line: int, run: Array, is_target: bool | None) -> None:
        """Write enough of ``run``, which follows the line's last CZ, to reach the next gate."""
        state = self._lines.setdefault(line, _Line())
        was_target, state.is_target = state.is_target, is_target
        before, after = (_H if role else _ONE for role in (was_target, is_target))
        state.carried = after @ run @ before @ state.carried
        run = after @ state.carried @ before
        tilt = _tilt(run)
        # Between the two CZ gates, run = Rz(a) Ry(tilt) Rz(first), up to a phase.
        first = cmath.phase(-run[0, 1] * run[0, 0].conjugate())
        if was_target is not None and was_target == is_target:
            if tilt > _TOLERANCE:
                if not _is_multiple(tilt, math.pi):
                    self._rotate(line, was_target, first - math.pi / 2)
                self._rotate(line, not was_target, tilt)
        elif was_target is not None and is_target is not None and _is_right_angle(tilt):
            self._rotate(line, was_target, first + math.pi)
            state.anchor = None
        else:
            state.anchor = len(self.gates) if is_target else None
            self.gates.append((line, state.carried))
            state.carried = _ONE

    def _rotate(self, line: int, about_x: bool, angle: float) -> None:
        state = self._lines[line]
        if _is_multiple(angle, math.tau):
            return
        if not about_x and _is_multiple(angle, math.pi / 4):
            gate = phase(round(angle / (math.pi / 4)) * T_ANGLE, [line])
        elif about_x and _is_multiple(angle, math.pi):
            gate = toffoli(line)
        else:
            operation = (library.RXGate if about_x else library.RZGate)(angle)
            gate = _opaque_gate(operation, line, X_TYPE if about_x else DIAGONAL)
        matrix = np.asarray(_one_qubit_matrix(gate))
        state.carried = state.carried @ matrix.conj().T
        if about_x and state.anchor is not None:
            self.gates[state.anchor] = line, matrix @ self.gates[state.anchor][1]
        else:
            self.gates.append(gate)
            state.anchor = None

    def finished(self) -> list[Gate]:
        gates = []
        for item in self.gates:
            gates += [item] if isinstance(item, Gate) else _general_gates(*item)
        return gates


def _is_right_angle(tilt: float) -> bool:
    return abs(tilt - math.pi / 2) < _TOLERANCE


def _general_gates(line: int, matrix: Array) -> list[Gate]:
    tilt, shift = _tilt(matrix), cmath.phase(matrix[0, 0])
    if tilt < _TOLERANCE:
        angle = cmath.phase(matrix[1, 1]) - shift
        gates = [_opaque_gate(library.PhaseGate(angle), line, DIAGONAL)]
        return [phase(nearest_angle(shift)), *([] if _is_multiple(angle, math.tau) else gates)]
    below = cmath.phase(matrix[1, 0])
    # The larger entries give the last angle more precisely.
    last = (
        cmath.phase(matrix[1, 1]) - below if tilt < math.pi / 2
        else cmath.phase(-matrix[0, 1]) - shift
    )  # fmt: skip
    general = _opaque_gate(library.UGate(tilt, below - shift, last), line, BLOCKING)
    return [phase(nearest_angle(shift)), general]


def _opaque_gate(operation: Any, line: int, role: int) -> Gate:
    opaque = Opaque(operation.name, (role,), Source(operation), operation.to_matrix)
    return Gate(OPAQUE, (line,), opaque=opaque)
