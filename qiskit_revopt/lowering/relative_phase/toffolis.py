"""Toffoli gates as walks: the target, between two H gates, visits parities of the controls.

The walk for ``t ^= a·b`` visits ``t``, ``t+a``, ``t+a+b`` and ``t+b`` in 4 CX, and owes the
phase ``i**(sign·a·b)`` (Maslov, arXiv:1508.03273). An *open* end leaves out the first or last
CX, and owes a CZ between that control and the target's value there. Two Toffolis on one target
that share a control can be *linked* at its corner: 6 CX, and 4 with both ends open.

Bit ``i`` of ``negated`` is set if control ``i`` is negative. The target is the last wire.
"""

from functools import cache

from ...core.gates import T_ANGLE, Gate, cnot, hadamard, phase, toffoli
from ...core.network import Network


def corner_angle(corner: int, negated: int, sign: int) -> int:
    """Return the angle at the corner with this mask of controls. The gate owes its negative."""
    return sign * T_ANGLE * (-1) ** (corner & ~negated).bit_count()


def _walk(corners: list[int], angles: dict[int, int]) -> list[Gate]:
    gates = []
    for index, corner in enumerate(corners):
        if index:
            gates.append(cnot((corner ^ corners[index - 1]).bit_length() - 1, 2))
        if angle := angles.pop(corner, 0):
            gates.append(phase(angle, [2]))
    return gates


def _angles(negated: int, sign: int) -> dict[int, int]:
    return {corner: corner_angle(corner, negated, sign) for corner in range(4)}


@cache
def single(negated: int, sign: int, open_start: bool, open_end: bool) -> Network:
    """Return a Toffoli on wires 0, 1, 2. At most one end is open, at control 1."""
    corners = [2, 3, 1, 0] if open_start else [0, 1, 3, 2] if open_end else [0, 1, 3, 2, 0]
    return Network.from_gates(
        3, [hadamard(2), *_walk(corners, _angles(negated, sign)), hadamard(2)]
    )


@cache
def first_half(negated: int, sign: int, open_start: bool) -> Network:
    """Return the first Toffoli of a link. It stops at control 0, the shared one.

    The second has the opposite sign, so their angles at corner 0 cancel.
    """
    angles = {**_angles(negated, sign), 0: 0}
    return Network.from_gates(3, [hadamard(2), *_walk([0, 2, 3, 1][open_start:], angles)])


@cache
def second_half(negated: int, sign: int, open_end: bool, complemented: bool) -> Network:
    """Return the second Toffoli of a link; the shared line may now hold the complement."""
    angles = {**_angles(negated, sign), 0: 0}
    walk = _walk([1, 3, 2, 0][: 4 - open_end], angles)
    return Network.from_gates(3, [*[toffoli(2)] * complemented, *walk, hadamard(2)])


@cache
def on_control(negated: int, second: bool) -> Network:
    """Return half of a link whose walk is on control 1: 4 CX, and the halves owe nothing."""
    sign = -1 if second else 1
    # With control 1 as the walker, the roles of wires 1 and 2 are exchanged.
    walk = _walk([0, 2, 3, 1, 0], _angles(negated & 1, sign))
    flip = [toffoli(2)] * (negated >> 1)
    body = Network.from_gates(3, [*flip, *walk, *flip]).relabelled([0, 2, 1], 3)
    turn = Network.from_gates(3, [hadamard(2)])
    return body + turn if second else turn + body
