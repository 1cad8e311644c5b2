"""A rough forecast of what routing adds to a candidate, before any layout is known.

On a sparse device a qubit keeps about two partners at hand, and those two are not neighbours.
So a path is free, whatever the order of its lines, and each new partner or triangle has a price.
"""

from collections import defaultdict
from math import isqrt

import numpy as np

from ..core.gf2.matrices import adjacency
from ..core.network import Array, Network

_PARTNERS = 2
# In tenths of a CX, by a fit to our routing of logic, arithmetic and rotations on heavy-hex and on
# a line. A new partner is the further away the more lines there are, so its price is multiplied by
# their square root. A triangle mostly takes a SWAP that merges with a CX.
_NEWCOMER, _TRIANGLE = 4, 4


def interaction_graph(network: Network) -> Array:
    """Return the symmetric matrix of the wires that share a two-wire gate."""
    return adjacency(_pairs(network), network.num_wires)


def routing_estimate(network: Network) -> int:
    """Return the CX gates that SWAPs would add to the two-line gates of ``network``."""
    recent: dict[int, list[int]] = defaultdict(list)  # each line's partners, the latest last
    newcomers = triangles = 0
    for a, b in _pairs(network):
        if b not in recent[a] or a not in recent[b]:
            for middle in recent[a]:
                if middle in recent[b] and a in recent[middle] and b in recent[middle]:
                    _swap_past(middle, recent)
                    triangles += 1
                    break
        for partners, partner in ((recent[a], b), (recent[b], a)):
            if partner in partners:
                partners.remove(partner)
            elif len(partners) == _PARTNERS:
                del partners[0]
                newcomers += 1
            partners.append(partner)
    tenths = isqrt((_NEWCOMER * newcomers) ** 2 * len(recent)) + _TRIANGLE * triangles
    return -(-tenths // 10)


def _pairs(network: Network) -> list[tuple[int, int]]:
    firsts = network.starts[:-1][network.sizes == 2]
    firsts = firsts[
        np.maximum(network.wires[firsts], network.wires[firsts + 1]) < network.num_lines
    ]
    return list(
        zip(network.wires[firsts].tolist(), network.wires[firsts + 1].tolist(), strict=True)
    )


def _swap_past(middle: int, recent: dict[int, list[int]]) -> None:
    """Exchange ``middle`` with its latest partner, which so meets the other."""
    other, mover = recent[middle]
    left_behind = [line for line in recent[mover] if line != middle]
    recent[middle], recent[mover] = [*left_behind, mover], [other, middle]
    for line, old, new in [(other, middle, mover), *((n, mover, middle) for n in left_behind)]:
        if new not in recent[line]:
            recent[line] = [new if partner == old else partner for partner in recent[line]]
