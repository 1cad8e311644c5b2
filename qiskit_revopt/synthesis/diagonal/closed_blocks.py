"""Gates for what a closed block does: a diagonal, or a one-qubit gate that other lines select.

Line 0 is the target, if there is one.
"""

import numpy as np

from ...core.angles import FreeAngle
from ...core.functions.lookup import Signs
from ...core.gates import TURN, Gate, inverted, phase
from ...core.network import Array
from .one_line import TO_AXIS, TOLERANCE, eigenbasis, gates_of, matrix_of, snapped
from .spectrum import phases_of_table

# Multiples of a free angle go through a table as this fraction of a turn.
_STEPS = 1 << 16


def diagonal_gates(factors: Array, unit: FreeAngle | None = None) -> list[Gate] | None:
    """Return gates that multiply state ``x`` by ``factors[0, x]``.

    Args:
        unit: With it, row ``s`` has the factors where it is ``s / len(factors)`` of a turn. Each
            must then be a power of that root of unity, or there is no result.
    """
    gates = _constant_part(np.angle(factors[0]) / (2 * np.pi))
    if unit is None:
        return gates
    step = 2 * np.pi / len(factors)
    powers = np.rint(np.angle(factors[1] / factors[0]) / step)
    expected = factors[0] * np.exp(1j * step * np.outer(np.arange(len(factors)), powers))
    if abs(factors - expected).max() > TOLERANCE:
        return None
    free = phases_of_table(powers / _STEPS, period=_STEPS)
    return gates + [gate._replace(angle=unit * (gate.angle * _STEPS // TURN)) for gate in free]


def multiplexer_gates(matrices: Array, unit: FreeAngle | None = None) -> list[Gate] | None:
    """Return gates that apply ``matrices[0, x]`` to line 0 where the other lines hold ``x``."""
    first = matrices[0]
    middle = np.median(first.real, axis=0) + 1j * np.median(first.imag, axis=0)
    is_usual = abs(first - middle).max(axis=(1, 2)) < TOLERANCE
    root = np.sqrt(np.linalg.det(first[0])) * np.eye(2)
    # What is common to all needs no control, and the rest may then share an axis.
    for common in [first[is_usual.argmax()]] if is_usual.mean() > 0.5 else [root, first[0]]:
        rest = common.conj().T @ matrices
        basis = eigenbasis(rest.reshape(-1, 2, 2))
        change = matrix_of(basis)
        turned = change @ rest @ change.conj().T
        if abs(turned[..., 0, 1]).max() < TOLERANCE:
            factors = turned.diagonal(axis1=2, axis2=3).reshape(len(matrices), -1)
            if (gates := diagonal_gates(factors, unit)) is not None:
                return [*basis, *gates, *inverted(basis), *gates_of(common)]
    return _by_euler_angles(first) if unit is None else None


def _by_euler_angles(matrices: Array) -> list[Gate]:
    overall = np.angle(np.linalg.det(matrices)) / 2
    top, bottom = (matrices[:, :, 0] * np.exp(-1j * overall)[:, None]).T
    plus, minus = (np.angle(np.where(abs(z) < TOLERANCE, 1, z)) for z in (top.conj(), bottom))

    def turned(half: Array, shift: Array | float = 0) -> list[Gate]:
        return _constant_part(np.stack((shift - half, shift + half), 1).ravel() / (2 * np.pi))

    tilt = turned(np.arctan2(abs(bottom), abs(top)))
    return [
        *turned((plus - minus) / 2), *TO_AXIS["y"], *tilt, *inverted(TO_AXIS["y"]),
        *turned((plus + minus) / 2, overall),
    ]  # fmt: skip


def _constant_part(turns: Array) -> list[Gate]:
    halves = 2 * (turns - turns[0])
    if abs(halves - np.rint(halves)).max() > TOLERANCE:
        return [phase(gate.angle, gate.positive, gate.negative) for gate in phases_of_table(turns)]
    signs, lines = np.rint(halves).astype(np.int64) % 2, list[int]()
    for line in reversed(range(len(turns).bit_length() - 1)):
        low, high = signs.reshape(-1, 2, 1 << line).swapaxes(0, 1)
        if np.array_equal(low, high):
            signs = low.ravel()
        else:
            lines.insert(0, line)
    shift = phase(snapped(2 * np.pi * turns[0]))
    return [Signs(len(lines), tuple(signs.tolist())).on(lines), shift] if lines else [shift]
