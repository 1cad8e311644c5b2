"""A rough forecast of what routing adds to a candidate, before any layout is known."""

from collections import defaultdict

from ..core.network import Network

# On sparse devices a qubit keeps about two partners at hand. Each newcomer costs about 2.5 CX,
# by a fit to Qiskit's routing of adders, multipliers, comparators and look-ups on heavy-hex.
_PARTNERS = 2
_CX_FOR_TWO_NEWCOMERS = 5


def routing_estimate(network: Network) -> int:
    """Return the CX gates that SWAPs would add to the two-line gates of ``network``."""
    firsts = network.starts[:-1][network.sizes == 2]
    recent: dict[int, list[int]] = defaultdict(list)
    newcomers = 0
    for a, b in zip(
        network.wires[firsts].tolist(), network.wires[firsts + 1].tolist(), strict=True
    ):
        for partners, partner in ((recent[a], b), (recent[b], a)):
            if partner in partners:
                partners.remove(partner)
            elif len(partners) == _PARTNERS:
                del partners[0]
                newcomers += 1
            partners.append(partner)
    return newcomers * _CX_FOR_TWO_NEWCOMERS // 2
