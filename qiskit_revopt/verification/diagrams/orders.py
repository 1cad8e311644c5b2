"""Orders of the lines in which a circuit's functions are likely to have small diagrams."""

from collections.abc import Sequence

import numpy as np

from ...core.network import Network


def line_orders(networks: Sequence[Network]) -> list[list[int]]:
    """Return each line's place from the root, in a few orders: the likeliest comes first.

    Bits that meet in one gate stay together. The latest is at the root, so that a carry adds
    only a few nodes to the one before it. A network with wider gates shows more of its logic.
    """
    orders = []
    for network in sorted(networks, key=lambda each: np.count_nonzero(each.sizes == 2)):
        sizes = np.repeat(network.sizes, network.sizes)
        wires = [network.wires[sizes > 2], network.wires[sizes == 2], np.arange(network.num_lines)]
        _, firsts = np.unique(np.concatenate(wires), return_index=True)
        orders.append(np.argsort(np.argsort(-firsts)))
    orders += [len(order) - 1 - order for order in orders]
    return [list(order) for order in dict.fromkeys(tuple(order.tolist()) for order in orders)]
