"""Where floating point meets exact angles, and how much error a proof may rest on."""

import math

from ...core.gates import TURN

# Entries and angles this close count as equal in one step of a proof.
STEP_TOLERANCE = 1e-9
# The most that the steps may add up to, and the smallest error that makes a difference.
TOLERANCE = 1e-7
ANGLE_TOLERANCE = int(TOLERANCE / math.tau * TURN)

GRID = TURN >> 20
_SNAP = int(STEP_TOLERANCE / math.tau * TURN)


def to_angle(radians: float) -> int:
    return int(radians / math.tau * TURN) % TURN


class Rounding:
    """Moves angles that are nearly dyadic onto the grid, and adds up the error in ``drift``."""

    def __init__(self, drift: float = 0.0) -> None:
        self.drift = drift

    def snapped(self, angle: int) -> int:
        excess = (angle + _SNAP) % GRID - _SNAP
        if excess and excess < _SNAP:
            self.drift += abs(excess) * (math.tau / TURN)
            angle -= excess
        return angle % TURN
