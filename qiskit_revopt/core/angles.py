"""Between radians and our integer angles, and angles that wait for a parameter's value."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from .gates import TURN, Z_ANGLE

# A float counts as an exact angle if it is this close to a multiple of 2π / 2**20.
_FINEST_EXACT = 1 << 20
_TOLERANCE = 1e-14
# About the precision of a float, in our units.
GRAIN = 1 << 8

# An ``int`` or a ``FreeAngle``. They share their arithmetic, so a construction takes both.
Angle = Any


@dataclass(frozen=True)
class FreeAngle:
    """``constant``, and each symbol's value in radians times its weight."""

    weights: frozenset[tuple[Hashable, float]]
    constant: int = 0

    @classmethod
    def of(cls, weights: Mapping[Hashable, float], constant: int = 0) -> Angle:
        kept = frozenset(item for item in weights.items() if abs(item[1]) > _TOLERANCE)
        return cls(kept, constant) if kept else constant

    def __add__(self, other: Angle) -> Angle:
        if not isinstance(other, FreeAngle):
            return FreeAngle(self.weights, self.constant + other)
        weights = dict(self.weights)
        for symbol, weight in other.weights:
            weights[symbol] = weights.get(symbol, 0) + weight
        return FreeAngle.of(weights, self.constant + other.constant)

    __radd__ = __add__

    def __mul__(self, factor: int) -> Angle:
        return FreeAngle.of({s: w * factor for s, w in self.weights}, self.constant * factor)

    def __neg__(self) -> Angle:
        return self * -1

    def __sub__(self, other: Angle) -> Angle:
        return self + -other

    def __rsub__(self, other: int) -> Angle:
        return -self + other

    def __rshift__(self, bits: int) -> Angle:
        return FreeAngle.of({s: w / 2**bits for s, w in self.weights}, self.constant >> bits)

    def __mod__(self, period: int) -> "FreeAngle":
        return FreeAngle(self.weights, self.constant % period)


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


def halvable_angle(value: float) -> int:
    """As ``nearest_angle``, but not reduced, and with spare bits so that its halves add up."""
    exact = exact_angle(value)
    return round(value / math.tau * (TURN // GRAIN)) * GRAIN if exact is None else exact


def centred(angle: Angle) -> Angle:
    """Return ``angle`` within half a turn of zero, which is the one to halve."""
    return (angle + Z_ANGLE) % TURN - Z_ANGLE


def is_negligible(angle: Angle) -> bool:
    """Whether an angle is whole turns, but for the rounding of floats."""
    return not isinstance(angle, FreeAngle) and abs(centred(angle)) < 256 * GRAIN
