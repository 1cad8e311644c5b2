"""Equivalence where final measurements, not positions, say which output is which.

A routed circuit that is written to a file loses its layout. All that still shows where each
qubit went is the classical bit that it is measured into.
"""

from itertools import islice, permutations
from typing import Any

from ..core.gates import fredkin
from ..core.network import Network
from .deferred_measurement import finally_measured
from .equivalence import check_networks
from .verdict import Verdict

# The orders of this many unmeasured lines are few enough to refute one by one.
_MAX_PERMUTED_LINES = 4


def check_in_measured_order(a: Network, b: Network, **marks: Any) -> Verdict:
    """Compare two equally wide networks, with the options of ``check_networks``.

    Each line that ``b`` measures last is first swapped to where ``a`` has that outcome. Nothing
    shows where the other lines went, so a difference must hold for every order of those.
    """
    if not outcomes_moved(a, b):
        return check_networks(a, b, **marks)
    homes = _homes(a, b)
    aligned = _moved(b, homes)
    verdict = check_networks(a, aligned, **marks)
    if verdict.status == "unknown":
        verdict = check_networks(a, b, **marks) or verdict
    records = marks.get("record_lines", ())
    others = sorted({*a.used_lines(), *aligned.used_lines()} - {*homes.values(), *records})
    if verdict.status != "different" or len(others) < 2:
        return verdict
    if len(others) <= _MAX_PERMUTED_LINES:
        orders = islice(permutations(others), 1, None)
        variants = (_moved(aligned, dict(zip(others, order, strict=True))) for order in orders)
        if all(check_networks(a, each, **marks).status == "different" for each in variants):
            return verdict
    else:
        observed = check_networks(a, aligned, unordered_lines=others, **marks)
        if observed.status == "different":
            return observed
    return Verdict("unknown", "unmeasured qubits")


def outcomes_moved(a: Network, b: Network) -> bool:
    """Whether some final outcome stays on another line in ``b`` than in ``a``."""
    return any(line != home for line, home in _homes(a, b).items())


def _homes(a: Network, b: Network) -> dict[int, int]:
    """Return, one to one, the line of ``a`` that ends with the outcome of each line of ``b``."""
    in_a, in_b = finally_measured(a), finally_measured(b)
    pairs = [(in_b[record], in_a[record]) for record in sorted(in_a.keys() & in_b.keys())]
    homes: dict[int, int] = {}
    taken = set()
    for line, home in sorted(pairs, key=lambda pair: pair[0] != pair[1]):
        if line not in homes and home not in taken:
            homes[line] = home
            taken.add(home)
    return homes


def _moved(network: Network, homes: dict[int, int]) -> Network:
    """Append the fewest SWAP gates that bring each of these lines to its home."""
    holds, place = list(range(network.num_lines)), list(range(network.num_lines))
    swaps = []
    for line, home in homes.items():
        if (current := place[line]) != home:
            swaps.append(fredkin(current, home))
            displaced = holds[home]
            holds[current], place[displaced] = displaced, current
            holds[home], place[line] = line, home
    return network + Network.from_gates(network.num_lines, swaps)
