"""One-qubit unitaries as phases between a change of basis and its inverse.

Under controls only the phases need them, so every controlled rotation is a diagonal.
"""

import math
from collections.abc import Iterable

import numpy as np

from ...core.angles import Angle, FreeAngle, halvable_angle, radians
from ...core.gates import (
    PHASE,
    S_ANGLE,
    Gate,
    H,
    hadamard,
    inverted,
    phase,
    without_fredkin,
    without_root,
)
from ...core.network import Array

TOLERANCE = 1e-11

_PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

# After these gates, on line 0, the axis is Z.
TO_AXIS = {"x": [hadamard(0)], "y": [phase(-S_ANGLE, [0]), hadamard(0)], "z": []}


def rotation(axis: str, angle: Angle) -> list[Gate]:
    """Return the rotation of line 0 about ``"x"``, ``"y"`` or ``"z"``."""
    half, basis = angle >> 1, TO_AXIS[axis]
    return [*basis, *_phases(-half, half), *inverted(basis)]


def gates_of(matrix: Array) -> list[Gate]:
    """Return gates on line 0 that equal a 2x2 unitary."""
    basis = eigenbasis(matrix[None])
    change = matrix_of(basis)
    zero, one = map(snapped, np.angle(np.diag(change @ matrix @ change.conj().T)).tolist())
    return [*basis, *_phases(zero, one), *inverted(basis)]


def _phases(zero: Angle, one: Angle) -> list[Gate]:
    """The larger comes first, so that an inverse is a mirror image."""
    gates = [gate for gate in (phase(one, [0]), phase(zero, (), [0])) if gate.angle]
    gap = one - zero
    is_larger = sum(w for _, w in gap.weights) > 0 if isinstance(gap, FreeAngle) else gap > 0
    return gates if is_larger else gates[::-1]


def eigenbasis(matrices: Array) -> list[Gate]:
    """Return gates after which the unitaries are diagonal, if they share an axis."""
    vectors = np.einsum("nij,pji->np", matrices, _PAULIS)
    vector = vectors[np.square(abs(vectors)).sum(axis=1).argmax()]
    if abs(vector[:2]).max() < TOLERANCE / 100:
        return []
    x, y, z = (vector / vector[abs(vector).round(9).argmax()]).real.tolist()
    polar, azimuth = snapped(math.atan2(math.hypot(x, y), z)), snapped(math.atan2(y, x))
    if polar == S_ANGLE:
        gates = [phase(-azimuth, [0]), hadamard(0)]
    else:
        gates = [phase(-azimuth - S_ANGLE, [0]), hadamard(0), phase(-polar, [0]), hadamard(0)]
    return [gate for gate in gates if gate.kind == H or gate.angle]


def matrix_of(gates: Iterable[Gate], width: int = 1) -> Array:
    """Return the matrix of gates that are not opaque, on the first few lines."""
    matrix, states = np.eye(1 << width, dtype=complex), np.arange(1 << width)
    for gate in (part for g in gates for each in without_root(g) for part in without_fredkin(each)):
        ones, mask = (sum(1 << line for line in lines) for lines in (gate.positive, gate.wires))
        low = states[states & mask == ones]
        high = low + sum(1 << line for line in gate.targets)
        if gate.kind == PHASE:
            matrix[low] *= np.exp(1j * radians(gate.angle))
        elif gate.kind == H:
            a, b = matrix[low] / math.sqrt(2), matrix[high] / math.sqrt(2)
            matrix[low], matrix[high] = a + b, a - b
        else:
            matrix[low], matrix[high] = matrix[high], matrix[low]
    return matrix


def snapped(value: float) -> int:
    """Return radians that carry rounding errors as an angle: a dyadic one if that is near."""
    nearest = round(value / math.tau * (1 << 16)) * math.tau / (1 << 16)
    return halvable_angle(nearest if abs(value - nearest) < TOLERANCE / 10 else value)
