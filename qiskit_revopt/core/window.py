"""``Window``: Toffoli gates on at most 64 lines, as one-word masks. The searches run here."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, LimitError
from .gates import NEGATIVE, POSITIVE, X_TYPE, X
from .network import Array, Network

MAX_WINDOW_LINES = 64


@dataclass(frozen=True, eq=False)
class Window:
    """Gate ``g`` flips line ``targets[g]`` under the masks ``positive[g]`` and ``negative[g]``.

    The arrays are ``int64``, so line 63 is the sign bit.
    """

    num_lines: int
    targets: Array
    positive: Array
    negative: Array

    @classmethod
    def from_masks(
        cls, num_lines: int, targets: ArrayLike, positive: ArrayLike, negative: ArrayLike = 0
    ) -> "Window":
        """Copy the three columns; ``negative`` may be left out."""
        columns = (np.asarray(column, dtype=np.int64) for column in (targets, positive, negative))
        return cls(num_lines, *(column.copy() for column in np.broadcast_arrays(*columns)))

    @classmethod
    def from_network(cls, network: Network) -> "Window":
        """Convert a network of Toffoli gates; ``Network.compacted`` narrows a part first."""
        if network.num_lines > MAX_WINDOW_LINES:
            raise LimitError(f"a window has at most {MAX_WINDOW_LINES} lines")
        if (network.kinds != X).any():
            raise InputError("a window holds Toffoli gates only")
        bits = np.int64(1) << network.wires
        positive, negative = (
            np.bitwise_or.reduceat(bits * (network.roles == role), network.starts[:-1])
            for role in (POSITIVE, NEGATIVE)
        )
        return cls(network.num_lines, network.wires[network.starts[1:] - 1], positive, negative)

    def __len__(self) -> int:
        return len(self.targets)

    def to_network(self) -> Network:
        width, count = self.num_lines, len(self)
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
