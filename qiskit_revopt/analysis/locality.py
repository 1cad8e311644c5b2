"""A rough forecast of what routing adds to a candidate, before any layout is known.

On a sparse device a qubit keeps about two partners at hand, and those two are not neighbours.
So a path is free, whatever the order of its lines, and each new partner or triangle has a price.
"""

from collections import defaultdict

import numpy as np

from ..core.gf2.matrices import adjacency
from ..core.network import Array, Network

_PARTNERS = 2
# In halves of a CX. A newcomer's price is a fit to the routing of adders, multipliers,
# comparators and look-ups on heavy-hex. A SWAP beside a CX on the same pair adds only one CX.
_NEWCOMER, _SWAP, _MERGED_SWAP = 5, 6, 2


def interaction_graph(network: Network) -> Array:
    """Return the symmetric matrix of the wires that share a two-wire gate."""
    return adjacency(_pairs(network), network.num_wires)


def routing_estimate(network: Network) -> int:
    """Return the CX gates that SWAPs would add to the two-line gates of ``network``."""
    recent: dict[int, list[int]] = defaultdict(list)  # each line's partners, the latest last
    halves = 0
    for a, b in _pairs(network):
        if b not in recent[a] or a not in recent[b]:
            for middle in recent[a]:
                if middle in recent[b] and a in recent[middle] and b in recent[middle]:
                    halves += _swap_past(middle, recent)
                    break
        for partners, partner in ((recent[a], b), (recent[b], a)):
            if partner in partners:
                partners.remove(partner)
            elif len(partners) == _PARTNERS:
                del partners[0]
                halves += _NEWCOMER
            partners.append(partner)
    return halves // 2


def _pairs(network: Network) -> list[tuple[int, int]]:
    firsts = network.starts[:-1][network.sizes == 2]
    firsts = firsts[
        np.maximum(network.wires[firsts], network.wires[firsts + 1]) < network.num_lines
    ]
    return list(
        zip(network.wires[firsts].tolist(), network.wires[firsts + 1].tolist(), strict=True)
    )


def _swap_past(middle: int, recent: dict[int, list[int]]) -> int:
    """Exchange ``middle`` with its latest partner, which so meets the other. Return the price."""
    other, mover = recent[middle]
    price = _MERGED_SWAP if recent[mover][-1] == middle else _SWAP
    left_behind = [line for line in recent[mover] if line != middle]
    recent[middle], recent[mover] = [*left_behind, mover], [other, middle]
    for line, old, new in [(other, middle, mover), *((n, mover, middle) for n in left_behind)]:
        if new not in recent[line]:
            recent[line] = [new if partner == old else partner for partner in recent[line]]
    return price
