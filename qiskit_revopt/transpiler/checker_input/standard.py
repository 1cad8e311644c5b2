"""Qiskit's standard gates, read from their class and parameters alone."""

from collections.abc import Sequence
from typing import Any

from qiskit.circuit import library

from ...core.gates import (
    PHASE,
    S_ANGLE,
    SWAP,
    T_ANGLE,
    VDG,
    Z_ANGLE,
    Gate,
    V,
    X,
    hadamard,
    phase,
)
from .parts import matrix_gates, phase_by

# The kind of gate that each class puts on its last qubits; all others are controls.
_KINDS = {
    library.XGate: X, library.CXGate: X, library.CCXGate: X, library.C3XGate: X,
    library.SwapGate: SWAP, library.CSwapGate: SWAP,
    library.SXGate: V, library.CSXGate: V, library.C3SXGate: V, library.SXdgGate: VDG,
}  # fmt: skip
# The phase that each class puts on the state of all ones.
_ANGLES = {
    library.ZGate: Z_ANGLE, library.CZGate: Z_ANGLE, library.CCZGate: Z_ANGLE,
    library.SGate: S_ANGLE, library.CSGate: S_ANGLE, library.TGate: T_ANGLE,
    library.SdgGate: -S_ANGLE, library.CSdgGate: -S_ANGLE, library.TdgGate: -T_ANGLE,
}  # fmt: skip


def direct_gates(gate: Any) -> list[Gate] | None:
    """Return the gates of a newly made standard gate, or ``None`` if its definition says best."""
    gate_class, lines = gate.base_class, tuple(range(gate.num_qubits))
    if (kind := _KINDS.get(gate_class, PHASE)) != PHASE:
        split = len(lines) - (2 if kind == SWAP else 1)
        return [Gate(kind, lines[split:], lines[:split])]
    if gate_class in _ANGLES:
        return [phase(_ANGLES[gate_class], lines)]
    if gate_class is library.HGate:
        return [hadamard(0)]
    if gate_class is library.GlobalPhaseGate:
        return phase_by(gate.params[0], ())
    if gate.is_parameterized():
        return _free_rotation(gate.params) if gate_class is library.UGate else None
    for angle in gate.params:
        phase_by(angle, ())  # refuses what is no number
    return matrix_gates(gate.name, gate.to_matrix()) if len(lines) == 1 else None


def _free_rotation(angles: Sequence[Any]) -> list[Gate]:
    theta, phi, lam = angles
    tilt = [hadamard(0), *phase_by(theta, [0]), hadamard(0), *phase_by(-theta / 2, ())]
    before, after = phase_by(lam, [0]), phase_by(phi, [0])
    if theta == 0:  # it must be seen to be diagonal
        return [*before, *after]
    return [*before, phase(-S_ANGLE, [0]), *tilt, phase(S_ANGLE, [0]), *after]
