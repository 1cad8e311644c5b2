"""Stretches of any network as rows of one-word masks, for searches that reorder gates.

Unlike a ``Window``, a stretch carries the gates that are not Toffolis, so that logic can
move past them where their roles allow it. Carried gates must keep their order, since wires
that no logic touches have no bit.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..core.gates import DIAGONAL, NEGATIVE, POSITIVE, SWAP, X_TYPE, X
from ..core.network import Array, Network
from ..core.runtime.kernel import kernel
from ..core.window import Window

# Columns of a row. FLIPS and READS decide what commutes, and a blocked line is in both.
# CARRIED is 0 for a Toffoli gate, else one more than the gate's position in the network.
FLIPS, READS, ONES, ZEROS, CARRIED = range(5)
COLUMNS = 5

MAX_LINES = 62


@dataclass(frozen=True)
class Stretch:
    """The gates of a network from ``start`` to ``stop``. Bit ``i`` is line ``lines[i]``."""

    start: int
    stop: int
    lines: Array
    rows: Array

    def rebuilt(self, network: Network, rows: Array) -> Network:
        """Return the gates of ``rows``, a rewritten form of this stretch of ``network``."""
        carried = rows[:, CARRIED] > 0
        own = rows[~carried]
        targets = np.bitwise_count(own[:, FLIPS] - 1)
        window = Window.from_masks(len(self.lines), targets, own[:, ONES], own[:, ZEROS])
        logic = window.to_network().relabelled(self.lines, network.num_lines)
        if not carried.any():
            return logic
        order = np.where(carried, len(own) + np.cumsum(carried), np.cumsum(~carried)) - 1
        return (logic + network.take(rows[carried, CARRIED] - 1)).take(order)


def stretches(network: Network, max_gates: int, first_gates: int = 0) -> Iterator[Stretch]:
    """Cut ``network`` into stretches. A shorter first one shifts all the later cuts."""
    bits = np.zeros(network.num_wires, dtype=np.int64)
    start = 0
    while start < len(network):
        limit = first_gates if first_gates and not start else max_gates
        rows = np.zeros((min(limit, len(network) - start), COLUMNS), dtype=np.int64)
        lines = np.zeros(MAX_LINES, dtype=np.int64)
        count, width = _pack(
            network.kinds, network.starts, network.wires, network.roles, start, bits, lines, rows
        )
        bits[lines[:width]] = 0
        yield Stretch(start, start + count, lines[:width], rows[:count])
        start += count


@kernel
def _pack(
    kinds: Array,
    starts: Array,
    wires: Array,
    roles: Array,
    start: int,
    bits: Array,
    lines: Array,
    rows: Array,
) -> tuple[int, int]:
    """Fill ``rows`` until the logic runs out of bits; return the gates and lines used."""
    count = width = 0
    while count < len(rows):
        gate = start + count
        needed = width
        if kinds[gate] <= SWAP:
            for slot in range(starts[gate], starts[gate + 1]):
                needed += bits[wires[slot]] == 0
            if needed > MAX_LINES and count:
                break
            for slot in range(starts[gate], starts[gate + 1]):
                if bits[wires[slot]] == 0 and width < MAX_LINES:
                    bits[wires[slot]] = 1 << width
                    lines[width] = wires[slot]
                    width += 1
        if kinds[gate] != X or needed > MAX_LINES:
            rows[count, CARRIED] = gate + 1
        count += 1
    for row in range(count):
        for slot in range(starts[start + row], starts[start + row + 1]):
            bit, role = bits[wires[slot]], roles[slot]
            if role > DIAGONAL:
                rows[row, FLIPS] |= bit
            if role != X_TYPE:
                rows[row, READS] |= bit
            if role == POSITIVE:
                rows[row, ONES] |= bit
            if role == NEGATIVE:
                rows[row, ZEROS] |= bit
    return count, width
