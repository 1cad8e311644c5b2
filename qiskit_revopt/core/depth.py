"""Two-qubit depth: the layers of two-qubit gates, if each gate runs as early as its lines allow."""

import numpy as np

from .costs import CX
from .gates import OPAQUE, Z_ANGLE, X
from .network import Array, Network
from .runtime.kernel import kernel

# A gate on more lines may borrow any other.
WIDEST_LOCAL_GATE = 4


def two_qubit_depth(network: Network) -> int:
    """Return the depth. It is exact if ``network`` is lowered, and else a bound from above.

    Gates wait for each other at a barrier, but not at the classical wire, which all bits share.
    """
    layers = layers_of(network)
    borrows = (network.sizes > WIDEST_LOCAL_GATE) & (network.kinds != OPAQUE)
    reached = np.zeros(network.num_lines, dtype=np.int64)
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
