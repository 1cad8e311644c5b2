"""``Device``: which qubits are coupled, and what a gate or a measurement costs on each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.network import Array
from ...core.runtime.kernel import kernel

# The price of a two-qubit gate on a typical edge.
UNIT = 16
UNREACHABLE = 1 << 40


class Paths(NamedTuple):
    """A device's tables, as a kernel takes them.

    Attributes:
        neighbours: Each row ends in -1.
        distances: The sum of the prices along a cheapest path.
        toward: ``[way, here, goal]`` is the next qubit on such a path. The two ways break ties
            differently.
        hops: The number of edges on the first way.
    """

    neighbours: Array
    distances: Array
    toward: Array
    hops: Array


@dataclass(frozen=True, eq=False)
class Device:
    """An undirected graph.

    Attributes:
        prices: Of a two-qubit gate on each pair, or 0 where there is no edge.
        readout: The price of a measurement on each qubit.
    """

    prices: Array
    readout: Array

    @classmethod
    def uniform(cls, size: int, edges: Iterable[Sequence[int]]) -> "Device":
        prices = np.zeros((size, size), dtype=np.int64)
        first, second = np.array(list(edges), dtype=np.int64).reshape(-1, 2).T
        prices[first, second] = prices[second, first] = UNIT
        return cls(prices, np.zeros(size, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.prices)

    def part(self, qubits: Sequence[int] | Array) -> "Device":
        """Return the device that has just ``qubits``, numbered in that order."""
        chosen = np.asarray(qubits, dtype=np.int64)
        return Device(self.prices[chosen[:, None], chosen], self.readout[chosen])

    @property
    def adjacent(self) -> Array:
        return self.prices > 0

    @property
    def is_uniform(self) -> bool:
        return not self.readout.any() and bool((self.prices[self.adjacent] == UNIT).all())

    @cached_property
    def paths(self) -> Paths:
        size, degree = len(self), int(self.adjacent.sum(axis=1).max(initial=0))
        paths = Paths(
            np.full((size, degree + 1), -1),
            np.where(self.adjacent, self.prices, UNREACHABLE),
            np.full((2, size, size), -1),
            np.zeros((size, size), dtype=np.int64),
        )
        _fill(self.prices, paths)
        return paths


@kernel
def _fill(prices: Array, paths: Paths) -> None:
    """Floyd and Warshall's distances, and from them the first step of each path."""
    neighbours, distances, toward, hops = paths
    size = len(prices)
    for here in range(size):
        distances[here, here] = degree = 0
        for other in range(size):
            if prices[here, other]:
                neighbours[here, degree] = other
                degree += 1
    for via in range(size):
        for here in range(size):
            start = distances[here, via]
            for goal in range(size):
                distances[here, goal] = min(distances[here, goal], start + distances[via, goal])
    for here in range(size):
        for other in neighbours[here]:
            for goal in range(size if other >= 0 else 0):
                if prices[here, other] + distances[other, goal] == distances[here, goal]:
                    toward[1, here, goal] = other
                    if toward[0, here, goal] < 0:
                        toward[0, here, goal] = other
    for start in range(size):
        for goal in range(size):
            reached = start
            while toward[0, reached, goal] >= 0:
                reached = toward[0, reached, goal]
                hops[start, goal] += 1
