"""Takes off the gates that two networks both start with, and both end with."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.gates import OPAQUE, Gate
from ...core.network import Array, Network


class Difference(NamedTuple):
    """Two networks as ``start``, then ``a`` or ``b``, then ``end``. The middles hold the phases."""

    start: Network
    a: Network
    b: Network
    end: Network


def same_gates(a: Network, b: Network) -> bool:
    """Whether two networks list the same gates. Their global phases may differ."""
    if not all(map(np.array_equal, a.arrays[:-1], b.arrays[:-1])):
        return False
    is_opaque = a.kinds == OPAQUE
    pairs = set(zip(a.args[is_opaque].tolist(), b.args[is_opaque].tolist(), strict=True))
    return np.array_equal(a.args[~is_opaque], b.args[~is_opaque]) and all(
        a.opaques[first] is b.opaques[second] for first, second in pairs
    )


def difference(a: Network, b: Network, *, keeps_start: bool = False) -> Difference:
    """Match gates wire by wire, so that the order of unrelated gates does not matter."""
    rows, ends = [np.arange(len(a)), np.arange(len(b))], []
    for order in (1, -1):
        rows = [row[::order] for row in rows]
        sides = [[n.gates[at] for at in row.tolist()] for n, row in zip((a, b), rows, strict=True)]
        shared = _shared_start(*sides, is_wanted=order < 0 or not keeps_start)
        ends.append(a.take(rows[0][shared[0]][::order]))
        rows = [row[~mask][::order] for row, mask in zip(rows, shared, strict=True)]
    middles = (n.take(row).with_phase(n.phase) for n, row in zip((a, b), rows, strict=True))
    return Difference(ends[0], next(middles), next(middles), ends[1])


def _shared_start(a: Sequence[Gate], b: Sequence[Gate], *, is_wanted: bool) -> list[Array]:
    shared = [np.zeros(len(side), dtype=bool) for side in (a, b)]
    if not is_wanted:
        return shared
    waiting: dict[int, list[int]] = defaultdict(list)  # the next gate of ``b`` last
    for position in range(len(b) - 1, -1, -1):
        for wire in b[position].wires:
            waiting[wire].append(position)
    for position, gate in enumerate(a):
        if not waiting:
            break
        wires = gate.wires
        heads = {queue[-1] if (queue := waiting.get(wire)) else -1 for wire in wires}
        if len(heads) == 1 and (head := heads.pop()) >= 0 and b[head] == gate:
            shared[0][position] = shared[1][head] = True
            for wire in wires:
                waiting[wire].pop()
        else:
            for wire in wires:
                waiting.pop(wire, None)
    return shared
