"""``MaskBlock``: gates as one-word masks of their lines.

Synthesis from a table returns one. Searches that reorder gates take any network, a block at a time.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .gates import DIAGONAL, NEGATIVE, POSITIVE, SWAP, X_TYPE, X
from .network import Array, GateArrays, Network
from .runtime.kernel import kernel

# Columns of a block's row. FLIPS and READS decide what commutes; a blocked line is in both.
# CARRIED is 0 for a Toffoli gate, else one more than the gate's position in the network.
FLIPS, READS, ONES, ZEROS, CARRIED = range(5)
COLUMNS = 5

MAX_LINES = 62


@dataclass(frozen=True, eq=False)
class MaskBlock:
    """Gates from position ``start`` of a network, one row each. Bit ``i`` is line ``lines[i]``.

    It carries the gates that are not Toffolis, so that logic can move past them where their roles
    allow it. Carried gates must keep their order, since wires that no logic touches have no bit.
    """

    lines: Array
    rows: Array
    start: int = 0

    @classmethod
    def of_toffolis(
        cls, num_lines: int, targets: ArrayLike, positive: ArrayLike, negative: ArrayLike = 0
    ) -> "MaskBlock":
        """Gate ``g`` flips line ``targets[g]`` under ``positive[g]`` and ``negative[g]``."""
        flips = 1 << np.asarray(targets, dtype=np.int64)
        rows = np.zeros((len(flips), COLUMNS), dtype=np.int64)
        rows[:, FLIPS], rows[:, ONES], rows[:, ZEROS] = flips, positive, negative
        rows[:, READS] = rows[:, ONES] | rows[:, ZEROS]
        return cls(np.arange(num_lines), rows)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def stop(self) -> int:
        return self.start + len(self)

    @property
    def targets(self) -> Array:
        """The bit that each Toffoli gate flips."""
        return np.bitwise_count(self.rows[:, FLIPS] - 1).astype(np.int64)

    @property
    def positive(self) -> Array:
        return self.rows[:, ONES]

    @property
    def negative(self) -> Array:
        return self.rows[:, ZEROS]

    def to_network(self) -> Network:
        """Return a block that carries nothing, with bit ``i`` as line ``i``."""
        width, count = len(self.lines), len(self)
        # One row a gate: a column for each possible control, then one for the target.
        present = np.ones((count, width + 1), dtype=bool)
        controls = self.positive | self.negative
        for line in range(width):
            present[:, line] = controls >> line & 1
        gate, column = np.nonzero(present)
        is_target = column == width
        polarity = np.where(self.negative[gate] >> column & 1, NEGATIVE, POSITIVE)
        return Network(
            width,
            np.full(count, X, dtype=np.int64),
            np.concatenate((np.zeros(1, dtype=np.int64), np.cumsum(present.sum(axis=1)))),
            np.where(is_target, self.targets[gate], column).astype(np.int64),
            np.where(is_target, X_TYPE, polarity).astype(np.int64),
            np.zeros(count, dtype=np.int64),
        )

    def rebuilt(self, network: Network, rows: Array) -> Network:
        """Return the gates of ``rows``, a rewritten form of this block of ``network``."""
        carried = rows[:, CARRIED] > 0
        own = MaskBlock(self.lines, rows[~carried])
        logic = own.to_network().relabelled(self.lines, network.num_lines)
        if not carried.any():
            return logic
        order = np.where(carried, len(own) + np.cumsum(carried), np.cumsum(~carried)) - 1
        return (logic + network.take(rows[carried, CARRIED] - 1)).take(order)


def mask_blocks(network: Network, max_gates: int, first_gates: int = 0) -> Iterator[MaskBlock]:
    """Cut ``network`` into blocks. A shorter first one shifts all the later cuts."""
    bits = np.zeros(network.num_wires, dtype=np.int64)
    start = 0
    while start < len(network):
        limit = first_gates if first_gates and not start else max_gates
        rows = np.zeros((min(limit, len(network) - start), COLUMNS), dtype=np.int64)
        lines = np.zeros(MAX_LINES, dtype=np.int64)
        count, width = _pack(network.arrays, start, bits, lines, rows)
        bits[lines[:width]] = 0
        yield MaskBlock(lines[:width], rows[:count], start)
        start += count


@kernel
def _pack(gates: GateArrays, start: int, bits: Array, lines: Array, rows: Array) -> tuple[int, int]:
    """Fill ``rows`` until the logic runs out of bits; return the gates and lines used."""
    kinds, starts, wires, roles, _ = gates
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
