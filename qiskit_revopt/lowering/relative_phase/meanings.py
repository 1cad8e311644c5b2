"""What a relative-phase Toffoli does, as wide gates: a waypoint for ``verify=True``."""

import math

import numpy as np

from ...core.gates import TURN, phase, toffoli
from ...core.gf2.bits import set_bits
from ...core.network import Network
from ...verification.numeric.blocks import fused
from ...verification.numeric.dense import DenseCircuit

# Its angles are multiples of a turn over this.
_STEPS = 1 << 20


def as_toffoli_and_phases(template: Network) -> Network:
    """Return a Toffoli gate onto the last line, and the few phases that ``template`` adds to it."""
    width = template.num_lines
    factors = DenseCircuit(fused(template)).applied(np.ones((1 << width, 1), dtype=complex))
    angles = np.rint(np.angle(factors).ravel() / math.tau * _STEPS).astype(np.int64)
    angles = angles % _STEPS * (TURN // _STEPS)
    for line in range(width):  # from each state's angle to each product's
        halves = angles.reshape(-1, 2, 1 << line)
        halves[:, 1] = (halves[:, 1] - halves[:, 0]) % TURN
    phases = [phase(int(angles[mask]), set_bits(mask)) for mask in np.flatnonzero(angles).tolist()]
    return Network.from_gates(width, [toffoli(width - 1, range(width - 1)), *phases])
