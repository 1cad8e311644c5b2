"""Moves SWAP gates to the end of a network, where a layout can absorb them."""

import numpy as np

from ...core.gates import SWAP, Gate, swaps_to
from ...core.network import Network


def split_off_swaps(network: Network) -> tuple[Network, list[Gate]]:
    """Return a network with no uncontrolled SWAP, and the SWAP gates that complete it."""
    is_swap = (network.kinds == SWAP) & (network.sizes == 2)
    if not is_swap.any():
        return network, []
    rest = network.take(np.flatnonzero(~is_swap)).with_phase(network.phase)
    place = np.arange(network.num_wires)  # where each wire's content really is
    done = 0
    for count, position in enumerate(np.flatnonzero(is_swap).tolist()):
        start = int(network.starts[position])
        stop = start - 2 * count
        rest.wires[done:stop] = place[rest.wires[done:stop]]
        pair = network.wires[start : start + 2]
        place[pair], done = place[pair[::-1]], stop
    rest.wires[done:] = place[rest.wires[done:]]
    return rest, swaps_to(place.tolist())
