"""The SWAP gates at a network's end, which are free under ``allow="output_permutation"``.

A search still returns an exactly equivalent network. Only the public functions strip these
gates, and record where each output ends.
"""

from dataclasses import replace

import numpy as np

from ..core.gates import SWAP, Gate, cnot
from ..core.network import Network
from ..core.options import Options


def has_free_swaps(options: Options) -> bool:
    return "output_permutation" in options.allow


def split_final_swaps(network: Network) -> tuple[Network, Network]:
    """Return ``network`` up to the uncontrolled SWAP gates at its end, and those."""
    others = np.flatnonzero((network.kinds != SWAP) | (network.sizes != 2))
    stop = int(others.max(initial=-1)) + 1
    if stop == len(network):
        return network, Network.from_gates(network.num_lines)
    body = network.take(np.arange(stop)).with_phase(network.phase)
    return body, network.take(np.arange(stop, len(network)))


def without_final_swaps(network: Network) -> tuple[Network, list[int]]:
    """Return ``network`` without its last SWAP gates, and the line on which each output ends."""
    body, swaps = split_final_swaps(network)
    ends = list(range(network.num_lines))
    for swap in swaps:
        first, second = swap.targets
        ends[first], ends[second] = ends[second], ends[first]
    return replace(body, peres_gates=network.peres_gates), ends


def price_of(network: Network, options: Options) -> tuple[int, int, int]:
    """Return the cost without the SWAP gates that are free, and the sizes that break ties."""
    body = split_final_swaps(network)[0] if has_free_swaps(options) else network
    return options.cost.of(body), len(body.wires) - len(body), len(network)


def paid_swaps(swaps: list[Gate], options: Options) -> list[Gate]:
    """Return the SWAP gates as they are where they are free, and otherwise as three CNOTs each."""
    if has_free_swaps(options):
        return swaps
    return [cnot(*swap.targets[::step]) for swap in swaps for step in (1, -1, 1)]
