"""The SWAP gates at a network's end, which are free under ``allow="output_permutation"``.

A search still returns an exactly equivalent network. Only the public functions strip these
gates, and record where each output ends.
"""

from dataclasses import replace

import numpy as np

from ..core.gates import SWAP
from ..core.network import Network


def split_final_swaps(network: Network) -> tuple[Network, Network]:
    """Return ``network`` up to the uncontrolled SWAP gates at its end, and those."""
    others = np.flatnonzero((network.kinds != SWAP) | (network.sizes != 2))
    stop = int(others.max(initial=-1)) + 1
    if stop == len(network):
        return network, Network.from_gates(network.num_lines)
    body = network.take(np.arange(stop)).with_phase(network.phase)
    swaps = network.take(np.arange(stop, len(network)))
    return replace(body, peres_gates=network.peres_gates), swaps


def followed_by(body: Network, swaps: Network) -> Network:
    """Undo ``split_final_swaps``."""
    return replace(body + swaps, peres_gates=body.peres_gates) if len(swaps) else body


def without_final_swaps(network: Network) -> tuple[Network, list[int]]:
    """Return ``network`` without its last SWAP gates, and the line on which each output ends."""
    body, swaps = split_final_swaps(network)
    ends = list(range(network.num_lines))
    for swap in swaps:
        first, second = swap.targets
        ends[first], ends[second] = ends[second], ends[first]
    return body, ends
