"""Depth: the layers of two-qubit or of T gates, if each gate runs as early as its lines allow."""

import numpy as np

from .costs import CX, T
from .gates import OPAQUE, PHASE, S_ANGLE, T_ANGLE, Z_ANGLE, X
from .network import Array, Network
from .runtime.kernel import kernel

# A gate on more lines may borrow any other: with rotations, and in Clifford+T.
WIDEST_LOCAL_GATE, WIDEST_LOCAL_T_GATE = 4, 3
# The layers that the T gates of a controlled S gate and of a Toffoli gate take.
_T_LAYERS = {3: 2, 7: 3}


def two_qubit_depth(network: Network, *, through_bits: bool = False) -> int:
    """Return the depth. It is exact if ``network`` is lowered, and else a bound from above.

    Gates wait for each other at a barrier, but not at the classical wire, which all bits share.

    Args:
        through_bits: Each classical bit has a wire of its own, so gates wait there too.
    """
    return _deepest(network, layers_of(network), WIDEST_LOCAL_GATE, through_bits)


def t_depth(network: Network, *, through_bits: bool = False) -> int:
    """As ``two_qubit_depth``, for T gates. A finer rotation takes a layer for each of its own."""
    kinds, sizes, args = network.kinds, network.sizes, network.args
    fineness = sum(args % unit != 0 for unit in (Z_ANGLE, S_ANGLE, T_ANGLE))
    layers = np.zeros(len(network), dtype=np.int64)
    chosen = np.flatnonzero((kinds != OPAQUE) & ((sizes > 1 + (kinds == X)) | (kinds == PHASE)))
    shapes = (sizes * 32 + kinds * 4 + fineness)[chosen]
    _, firsts, which = np.unique(shapes, return_index=True, return_inverse=True)
    prices = [T.of_gate(gate, network.num_lines) for gate in network.take(chosen[firsts])]
    layers[chosen] = np.array([_T_LAYERS.get(price, price) for price in prices])[which]
    return _deepest(network, layers, WIDEST_LOCAL_T_GATE, through_bits)


def full_depth(network: Network) -> int:
    """Return the depth of a lowered network, in which every gate takes a layer."""
    return _deepest(network, np.ones(len(network), dtype=np.int64), WIDEST_LOCAL_GATE, False)


def _deepest(network: Network, layers: Array, widest_local: int, through_bits: bool) -> int:
    borrows = (network.sizes > widest_local) & (network.kinds != OPAQUE)
    reached = np.zeros(network.num_wires if through_bits else network.num_lines, dtype=np.int64)
    _run(network.starts, network.wires, layers, borrows.astype(np.int64), reached)
    return int(reached.max(initial=0))


def layers_of(network: Network) -> Array:
    """Return the layers that each gate takes: its CX gates in a row, or one if it is opaque."""
    kinds, sizes = network.kinds, network.sizes
    layers = (sizes > 1).astype(np.int64)
    if len(opaque := np.flatnonzero((kinds == OPAQUE) & (sizes > 1))):
        is_idle = np.array([each.idle for each in network.opaques])[network.args[opaque]]
        layers[opaque] = ~is_idle & (
            network.wires[network.starts[opaque + 1] - 1] < network.num_lines
        )
    if len(wide := np.flatnonzero((sizes > 1 + (kinds == X)) & (kinds != OPAQUE))):
        shapes = (sizes * 16 + kinds * 2 + (network.args == Z_ANGLE))[wide]
        _, firsts, which = np.unique(shapes, return_index=True, return_inverse=True)
        prices = [CX.of_gate(gate, network.num_lines) for gate in network.take(wide[firsts])]
        layers[wide] = np.array(prices)[which]
    return layers


@kernel
def _run(starts: Array, wires: Array, layers: Array, borrows: Array, reached: Array) -> None:
    floor = deepest = 0
    for g in range(len(layers)):
        layer = deepest if borrows[g] else floor
        for slot in range(starts[g], starts[g + 1]):
            if wires[slot] < len(reached):
                layer = max(layer, reached[wires[slot]])
        layer += layers[g]
        for slot in range(starts[g], starts[g + 1]):
            if wires[slot] < len(reached):
                reached[wires[slot]] = layer
        deepest = max(deepest, layer)
        floor = layer if borrows[g] else floor
