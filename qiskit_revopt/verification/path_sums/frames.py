"""Bases in which a two-line block only permutes states and adds phases.

Each line carries a *frame*: a one-qubit unitary that is still to be applied to its value. A
block usually maps the frames of its lines to new frames, and does classical work on the
values. Where it does not, a line is first rewritten in another basis, at the price of a
summed variable. The choice follows the block's own axes, so it does not depend on how
one-qubit gates were merged or which entangling gate the target has.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...core.gates import TURN, H
from ...core.network import Array
from ..numeric.blocks import BASE_MATRICES, Matrices, pair
from ..numeric.rounding import GRID, STEP_TOLERANCE, Rounding, to_angle

_FINEST_TILT = math.pi / (1 << 16)
_FINEST_TURN = math.tau * GRID / TURN
_ONE = np.eye(2, dtype=complex)
_PAULIS = np.array([_ONE, [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_PAULI_PAIRS = np.array([[pair(low, high) for high in _PAULIS] for low in _PAULIS])


class Rotation(NamedTuple):
    """A one-qubit unitary: ``phases`` on the line's value, with an H between each two.

    With a single phase there is no H, and a NOT may follow.
    """

    phases: tuple[int, ...]
    flip: bool
    global_phase: int
    error: float


class Plan(NamedTuple):
    """How to apply a block. A *parity* is a mask: 1 is the low value, 2 the high, 4 the constant.

    Attributes:
        changes: The unitary to apply to each value first, if any.
        phases: Pairs of a parity and its angle.
        outputs: The parity that each line then holds.
        frames: The new frames.
    """

    changes: tuple[int | None, ...]
    phases: tuple[tuple[int, int], ...]
    outputs: tuple[int, ...]
    frames: tuple[int, ...]
    error: float


def rotation(matrix: Array) -> Rotation:
    """Write a one-qubit unitary with the fewest H gates."""
    stay, move = abs(matrix[0, 0]), abs(matrix[1, 0])
    if min(stay, move) < STEP_TOLERANCE:
        flip = bool(move > stay)
        zero, one = cmath.phase(matrix[int(flip), 0]), cmath.phase(matrix[1 - flip, 1])
        return Rotation((to_angle(one - zero),), flip, to_angle(zero), min(stay, move))
    is_even = abs(stay - move) <= STEP_TOLERANCE
    return _around(matrix, () if is_even else (2 * math.atan2(move, stay),))


def dyadic_rotation(matrix: Array) -> Rotation:
    """Write a one-qubit unitary with up to four H gates, if only that makes its angles dyadic.

    A run such as H·T·H·T·H has Euler angles that cancel against nothing.
    """
    found = rotation(matrix)
    if len(found.phases) < 3 or is_dyadic(found.phases[1:2]):
        return found
    stay = float(abs(matrix[0, 0]) ** 2)
    for before, after, mean, wave in _t_surroundings():
        gap = math.acos(min(max((stay - mean) / abs(wave), -1), 1))
        for turn in gap - cmath.phase(wave), -gap - cmath.phase(wave):
            turn = round(turn / _FINEST_TURN) * _FINEST_TURN
            if abs(mean + (wave * cmath.exp(1j * turn)).real - stay) < STEP_TOLERANCE:
                longer = _around(matrix, (*before, turn, *after))
                if longer.error < STEP_TOLERANCE and is_dyadic(longer.phases):
                    return longer
    return found


def is_dyadic(angles: Iterable[int]) -> bool:
    return not any(Rounding().snapped(angle) % GRID for angle in angles)


def _core(middle: Iterable[float]) -> Array:
    core = BASE_MATRICES[H]
    for turn in middle:
        core = (BASE_MATRICES[H] * [1, cmath.exp(1j * turn)]) @ core
    return core


@cache
def _t_surroundings() -> list[tuple[tuple[float, ...], tuple[float, ...], float, complex]]:
    """Return the T gates around a turn ``t``, and the odds to stay: ``mean + Re(wave·exp(it))``."""
    runs = [(), *((math.pi / 4 * odd,) for odd in (1, 3, 5, 7))]
    found = []
    for before, after in sorted(product(runs, runs), key=lambda pair: len(pair[0] + pair[1]))[1:]:
        low, high = _core(after)[0] * _core(before)[:, 0]
        found.append((before, after, abs(low) ** 2 + abs(high) ** 2, 2 * high * low.conjugate()))
    return found


def _around(matrix: Array, middle: Sequence[float]) -> Rotation:
    """Find the outer phases, given those between the H gates."""
    core, (stay, move) = _core(middle), abs(matrix[:, 0])
    error = float(abs(abs(matrix) - abs(core)).max())
    angles = np.angle(matrix * core.conj())
    after = angles[1, 0] - angles[0, 0]
    # Take the last angle from the larger entries, whose phases are the more accurate.
    before = angles[1, 1] - angles[1, 0] if stay > move else angles[0, 1] - angles[0, 0]
    phases = tuple(map(to_angle, (before, *middle, after)))
    return Rotation(phases, False, to_angle(angles[0, 0]), error)


def plan(
    matrices: Matrices, block: int, frames: tuple[int, int], likely_control: int
) -> Plan | None:
    """Return the plan with the fewest changes of basis, or ``None`` if no bases will do.

    Args:
        likely_control: The line, 0 or 1, to treat as the control where both could be.
    """
    gate, current = matrices.values[block], [matrices.values[frame] for frame in frames]
    if found := _in_bases(matrices, gate, current, current):
        return found
    axes = [axis for line in (0, 1) if (axis := _kept_axis(gate, line)) is not None]
    if len(axes) < 2:
        return None
    as_control, as_target, claims = [], [], []
    for line, axis in enumerate(axes):
        state = current[line][:, 0]
        normal = np.cross((state.conj() @ _PAULIS[1:] @ state).real, axis)
        sine = float(np.linalg.norm(normal))
        aligned, across = sine < STEP_TOLERANCE, 1 - sine < STEP_TOLERANCE
        as_control.append(current[line] if aligned else _basis_along(axis))
        as_target.append(current[line] if aligned or across else _target_basis(axis, normal))
        along_z = 1 - abs(axis[2]) < STEP_TOLERANCE
        claims.append((along_z, aligned, across, line == likely_control))
    choices = [[as_control[0], as_target[1]], [as_target[0], as_control[1]]]
    for bases in (*choices[:: 1 if claims[0] > claims[1] else -1], as_control):
        if found := _in_bases(matrices, gate, current, bases):
            return found
    return None


def basis_with(state: Array) -> Array:
    """Return one fixed orthonormal basis that holds ``state``, up to a phase."""
    top, bottom = complex(state[0]), complex(state[1])
    lean = abs(top) - abs(bottom)
    if lean < -STEP_TOLERANCE or (
        lean < STEP_TOLERANCE and (bottom / top * cmath.exp(0.1j)).real < 0
    ):
        top, bottom = bottom.conjugate(), -top.conjugate()
    norm = math.hypot(abs(top), abs(bottom))
    cosine, sine = abs(top) / norm, bottom * abs(top) / top / norm
    return np.array([[cosine, -sine.conjugate()], [sine, cosine]])


def _target_basis(axis: Array, normal: Array) -> Array:
    """Return a basis that a gate about ``axis`` flips, and in which the angles are dyadic.

    ``normal`` needs just one H. But where the line's axis is oblique, it has passed two, and
    the circuit's own basis keeps their angles apart.
    """
    sine = float(np.linalg.norm(normal))
    if abs(math.remainder(math.asin(sine), _FINEST_TILT)) > STEP_TOLERANCE:
        for own in np.eye(3)[[2, 0]]:
            if abs(own @ axis) < STEP_TOLERANCE:
                return _basis_along(own)
    return _basis_along(normal / sine)


def _basis_along(axis: Array) -> Array:
    x, y, z = axis if axis[2] >= 0 else -axis
    return basis_with(np.array([1 + z, x + 1j * y]))


def _kept_axis(gate: Array, line: int) -> Array | None:
    """Return a Bloch axis of ``line`` that ``gate`` maps to an axis of a single line."""
    paulis = _PAULI_PAIRS[0, 1:] if line else _PAULI_PAIRS[1:, 0]
    images = (gate @ paulis @ gate.conj().T).reshape(3, 16)
    entangling = (images @ _PAULI_PAIRS[1:, 1:].reshape(9, 16).conj().T).real
    axes, weights, _ = np.linalg.svd(entangling)
    return axes[:, 2] if weights[2] < 4 * STEP_TOLERANCE else None


def _in_bases(
    matrices: Matrices, gate: Array, current: list[Array], bases: list[Array]
) -> Plan | None:
    columns = gate @ pair(*bases)
    first = columns[:, 0].reshape(2, 2)
    if abs(first[0, 0] * first[1, 1] - first[0, 1] * first[1, 0]) > STEP_TOLERANCE:
        return None
    high, low = divmod(int(abs(first).argmax()), 2)
    frames = basis_with(first[high]), basis_with(first[:, low])
    action = pair(*frames).conj().T @ columns
    sizes = abs(action)
    error = float(np.sort(sizes, axis=None)[-5])
    if error > STEP_TOLERANCE:
        return None
    images = sizes.argmax(axis=0).tolist()
    none, one, two, both = (cmath.phase(action[row, x]) for x, row in enumerate(images))
    joint = math.remainder(both - one - two + none, math.tau) / 2
    angles = {4: none, 1: one - none + joint, 2: two - none + joint, 3: -joint}
    # Every permutation of two bits is affine.
    columns_of = (images[1] ^ images[0], images[2] ^ images[0], images[0])
    return Plan(
        tuple(
            None if basis is frame else matrices.number(basis.conj().T @ frame)
            for basis, frame in zip(bases, current, strict=True)
        ),
        tuple((mask, to_angle(angle)) for mask, angle in angles.items() if abs(angle) > 1e-15),
        tuple(sum((c >> bit & 1) << i for i, c in enumerate(columns_of)) for bit in (0, 1)),
        tuple(map(matrices.number, frames)),
        error,
    )
