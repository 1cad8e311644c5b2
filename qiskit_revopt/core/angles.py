"""Between radians and our integer angles."""

import math

from .gates import TURN

# A float counts as an exact angle if it is this close to a multiple of 2π / 2**20.
_FINEST_EXACT = 1 << 20
_TOLERANCE = 1e-14


def radians(angle: int) -> float:
    """Return ``angle`` in radians, in (-π, π]."""
    angle %= TURN
    return math.tau * ((angle - TURN if 2 * angle > TURN else angle) / TURN)


def exact_angle(value: float) -> int | None:
    """Return ``value`` as a dyadic angle, not reduced modulo a turn, or ``None`` if it is none."""
    if not abs(value) < 1e3:  # also NaN; a larger float cannot show that it is exact
        return None
    steps = round(value / math.tau * _FINEST_EXACT)
    if abs(value - math.tau * steps / _FINEST_EXACT) > _TOLERANCE:
        return None
    return steps * (TURN // _FINEST_EXACT)


def nearest_angle(value: float) -> int:
    """Return any ``value`` as an angle. The unit is finer than a float's own precision."""
    exact = exact_angle(value)
    return (round(value / math.tau * TURN) if exact is None else exact) % TURN
