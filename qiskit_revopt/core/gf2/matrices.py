"""Binary matrices, and the symmetries that turn one CX circuit into another."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..network import Array
from .bits import set_bits


def as_circuit(pairs: ArrayLike) -> Array:
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def row_masks(matrix: Array) -> list[int]:
    """Return each row as an integer, whose bit ``j`` is column ``j``."""
    packed = np.packbits(matrix, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def from_row_masks(rows: list[int], width: int) -> Array:
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), dtype=np.uint8)
    return np.unpackbits(packed.reshape(len(rows), size), axis=1, count=width, bitorder="little")


def row_words(matrix: Array) -> Array:
    """Return each row as ``int64`` words, lowest columns first."""
    padded = np.zeros((len(matrix), -(-matrix.shape[1] // 64) * 64), dtype=np.uint8)
    padded[:, : matrix.shape[1]] = matrix
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)


def inverse(matrix: Array) -> Array:
    """Return the inverse over GF(2), or raise an error that names dependent rows."""
    width = len(matrix)
    pivots: dict[int, int] = {}
    for index, row in enumerate(row_masks(matrix)):
        row = row << width | 1 << index
        while row.bit_length() in pivots:
            row ^= pivots[row.bit_length()]
        if not row >> width:
            rows = list(set_bits(row))
            cause = f"rows {rows} add up to zero" if len(rows) > 1 else f"row {index} is zero"
            raise InputError(f"matrix is singular, so no CX circuit computes it: {cause} (mod 2)")
        pivots[row.bit_length()] = row
    solved: list[int] = []
    for column in range(width):
        row = pivots[width + column + 1]
        for lower in set_bits(row >> width ^ 1 << column):
            row ^= solved[lower]
        solved.append(row & ((1 << width) - 1))
    return from_row_masks(solved, width)


def lower_bound(matrix: Array) -> int:
    """A CX changes one row; likewise one column, seen from the other end."""
    changed = matrix != np.eye(len(matrix), dtype=np.uint8)
    return int(max(changed.any(axis=0).sum(), changed.any(axis=1).sum()))


def adjacency(edges: Iterable[tuple[int, int]], width: int) -> Array:
    """Return the symmetric boolean matrix of a graph."""
    adjacent = np.zeros((width, width), dtype=np.bool_)
    first, second = as_circuit(list(edges)).T
    adjacent[first, second] = adjacent[second, first] = first != second
    return adjacent


def components(adjacent: Array) -> list[Array]:
    """Return the vertices of each connected part of a graph, given its symmetric matrix."""
    neighbours, unseen, parts = row_masks(adjacent), (1 << len(adjacent)) - 1, []
    while unseen:
        part, frontier = 0, unseen & -unseen
        while frontier:
            part |= frontier
            for vertex in set_bits(frontier):
                frontier |= neighbours[vertex]
            frontier &= ~part
        parts.append(np.array(list(set_bits(part))))
        unseen &= ~part
    return parts


def transposed(circuit: Array) -> Array:
    """Return the circuit of the transposed matrix."""
    return circuit[::-1, ::-1]


def from_operations(operations: Array) -> Array:
    """Return the circuit of the matrix that ``operations`` reduce to the identity.

    A row ``(side, control, target)`` takes that gate off the end of the circuit if ``side``
    is 0, and off its start if it is 1.
    """
    at_start = operations[:, 0] == 1
    return np.concatenate((operations[at_start, 1:], operations[~at_start, 1:][::-1]))


class Variant(NamedTuple):
    """A matrix whose circuits are as long as another's."""

    matrix: Array
    is_inverse: bool
    is_transpose: bool

    def restored(self, circuit: Array) -> Array:
        """Turn a circuit for this variant into one for the other matrix."""
        circuit = transposed(circuit) if self.is_transpose else circuit
        return circuit[::-1] if self.is_inverse else circuit


def variants(matrix: Array) -> Iterator[Variant]:
    """Yield the matrix, its transpose, its inverse and the inverse's transpose."""
    yield Variant(matrix, False, False)
    yield Variant(matrix.T, False, True)
    undone = inverse(matrix)
    yield Variant(undone, True, False)
    yield Variant(undone.T, True, True)
