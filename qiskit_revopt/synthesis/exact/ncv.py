"""Shortest NCV circuits on up to four lines, by meeting in the middle.

A unitary U is known by the number ``u @ U @ v``, for two fixed vectors of Gaussian integers.
The entries are dyadic, so floating point is exact and the same on every machine. A table holds
that number for every short circuit B, and ``U = A @ B`` is looked up for every shorter A.
A match is then checked as a whole unitary, since values of single lines do not determine it.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...core.gates import SWAP, VDG, Gate, X, inverted
from ...core.gf2.bits import random_below, random_state
from ...core.network import Array, Network

MAX_NCV_LINES = 4
# By the number of lines: the longest B. A has up to two gates fewer.
_DEPTHS = {1: 3, 2: 5, 3: 5, 4: 4}


class _Table(NamedTuple):
    """Circuits as a tree: circuit ``i`` is circuit ``parents[i]`` and then ``last_gates[i]``."""

    parents: Array
    last_gates: Array
    lengths: Array
    keys: Array  # sorted
    owners: Array  # the circuit of each key
    rows: Array  # for the first circuits, u times the product of their gates
    column: Array  # v


def ncv_unitary(network: Network) -> Array:
    """Return the matrix of a few Toffoli, Fredkin and V gates, without the global phase."""
    matrix = np.eye(1 << network.num_lines, dtype=complex)
    for gate in network:
        matrix = _matrix(gate, network.num_lines) @ matrix
    return matrix + 0  # no negative zeros


def shortest_ncv(window: Network, library: Sequence[Gate]) -> Network | None:
    """Return the fewest gates of ``library`` with the unitary of ``window``, if few enough."""
    width = window.num_lines
    table = _table(width, tuple(library))
    unitary = ncv_unitary(window)
    keys = (table.rows @ (unitary @ table.column)).real
    places = table.keys.searchsorted(keys) % len(table.keys)
    lasts = np.flatnonzero(table.keys[places] == keys)
    firsts = table.owners[places[lasts]]

    def gates(index: int) -> list[Gate]:
        return [*gates(table.parents[index]), library[table.last_gates[index]]] if index else []

    for match in np.argsort(table.lengths[firsts] + table.lengths[lasts], kind="stable"):
        undoing = inverted(gates(lasts[match]))[::-1]
        result = window.with_gates(gates(firsts[match]) + undoing)
        if np.array_equal(ncv_unitary(result), unitary):
            return result
    return None


@cache
def _matrix(gate: Gate, num_lines: int) -> Array:
    states = np.arange(1 << num_lines)
    ones, zeros = (sum(1 << line for line in lines) for lines in (gate.positive, gate.negative))
    active = states & (ones | zeros) == ones
    if gate.kind == SWAP:
        active &= (states >> gate.targets[0] ^ states >> gate.targets[1]) & 1 == 1
    identity = np.eye(len(states), dtype=complex)
    flip = identity[states ^ active * sum(1 << line for line in gate.targets)]
    if gate.kind in (X, SWAP):
        return flip
    half = (1 - 1j if gate.kind == VDG else 1 + 1j) / 2
    return half * identity + half.conjugate() * flip


@cache
def _table(num_lines: int, library: tuple[Gate, ...]) -> _Table:
    generator = random_state(num_lines)
    entries = np.array([random_below(generator, 1 << 17) for _ in range(4 << num_lines)], float)
    row, column = entries.view(complex).reshape(2, -1)
    matrices = np.array([_matrix(gate, num_lines) for gate in library])  # all symmetric
    columns, rows = column[None], [row[None]]
    root = np.zeros(1, dtype=np.int64)
    parents, last_gates, keys = [root], [root], [(columns @ row).real]
    offset = 0
    for length in range(1, _DEPTHS[num_lines] + 1):
        found, where = np.unique((columns @ (matrices @ row).T).real, return_index=True)
        is_new = ~np.isin(found, np.concatenate(keys))
        parent, gate = np.divmod(where[is_new], len(library))
        keys.append(found[is_new])
        parents.append(parent + offset)
        last_gates.append(gate)
        offset += len(columns)
        if length < _DEPTHS[num_lines]:
            columns = _applied(matrices, gate, columns[parent])
        if length < _DEPTHS[num_lines] - 1:
            rows.append(_applied(matrices, gate, rows[-1][parent]))
    every_key = np.concatenate(keys)
    owners = every_key.argsort()
    lengths = np.repeat(np.arange(len(keys)), [len(level) for level in keys])
    tree = np.concatenate(parents), np.concatenate(last_gates), lengths
    return _Table(*tree, every_key[owners], owners, np.concatenate(rows), column)


def _applied(matrices: Array, gates: Array, vectors: Array) -> Array:
    for gate, matrix in enumerate(matrices):
        vectors[gates == gate] @= matrix
    return vectors
