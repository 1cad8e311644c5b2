"""The global phase of a network, which may depend on parameters."""

import numpy as np

from ...core.angles import Angle, FreeAngle, centred
from ...core.network import Network
from ..numeric.rounding import ANGLE_TOLERANCE

_SLOPE_TOLERANCE = 1e-11


def is_no_phase(angle: Angle) -> bool:
    if isinstance(angle, FreeAngle):
        is_flat = all(abs(slope) < _SLOPE_TOLERANCE for _, slope in angle.weights)
        return is_flat and is_no_phase(angle.constant)
    return bool(abs(centred(angle)) <= ANGLE_TOLERANCE)


def split_global_phase(network: Network) -> tuple[Network, Angle]:
    """Return ``network`` without its global phase and its free phases on no wire, and their sum."""
    total: Angle = network.phase
    is_kept = np.ones(len(network), dtype=bool)
    for position in np.flatnonzero(network.sizes == 0).tolist():
        if (body := network.opaques[network.args[position]].body) is not None:
            total, is_kept[position] = sum((gate.angle for gate in body() or ()), total), False
    return network.take(np.flatnonzero(is_kept)), total
