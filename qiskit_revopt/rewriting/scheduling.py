"""Reorders gates that commute, so that more of them share a layer.

Each gate takes the first layer in which its lines are free, after the gates that it does not
commute with. Sweeps alternate in direction, and each takes the gates in the order in which the one
before ended. So those on the longest path choose first.
"""

import numpy as np

from ..core.depth import layers_of, two_qubit_depth
from ..core.gates import BLOCKING, DIAGONAL
from ..core.network import Array, Network

_MAX_SWEEPS = 8


def scheduled(network: Network) -> Network:
    """Return the same gates, in an order that is no deeper."""
    best, least = network, two_qubit_depth(network)
    for sweep in range(_MAX_SWEEPS):
        network = network.take(_packed_order(network)[::-1]).with_phase(network.phase)
        if sweep % 2:
            if (depth := two_qubit_depth(network)) >= least:
                break
            best, least = network, depth
    return best


def _packed_order(network: Network) -> Array:
    starts, wires = network.starts.tolist(), network.wires.tolist()
    roles = np.maximum(network.roles, DIAGONAL).tolist()
    takes_time = layers_of(network) > 0
    # Each wire's latest gates that commute: their role, the layer from which they may run, and
    # a mask of the layers from there that they fill. Any gate that follows them waits until `end`.
    role = [BLOCKING] * network.num_wires
    floor, filled, end = ([0] * network.num_wires for _ in range(3))
    layers = []
    for g, length in enumerate(takes_time.tolist()):
        layer, own = 0, wires[starts[g] : starts[g + 1]]
        for slot, wire in enumerate(own, starts[g]):
            if roles[slot] == BLOCKING or roles[slot] != role[wire]:
                role[wire], floor[wire], filled[wire] = roles[slot], end[wire], 0
            layer = max(layer, floor[wire])
        if length:
            busy = 0
            for wire in own:
                busy |= filled[wire] >> layer - floor[wire]
            layer += (~busy & busy + 1).bit_length() - 1
        for wire in own:
            filled[wire] |= length << layer - floor[wire]
            end[wire] = max(end[wire], layer + length)
        layers.append(layer)
    return np.lexsort((takes_time, np.array(layers)))
