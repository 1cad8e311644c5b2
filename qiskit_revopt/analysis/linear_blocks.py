"""Gather blocks of CX, SWAP and X gates across the gates that they commute with.

A block starts at one gate and takes every later linear gate that commutes with all that is left
behind in between. So each block can be replaced at its first gate, whatever happens to the others.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.gates import DIAGONAL, SWAP, X_TYPE, X
from ..core.gf2.bits import mix
from ..core.network import Array, GateArrays, Network
from ..core.runtime.kernel import kernel

# What the gates left behind forbid on a line, and whether the block has the line.
_NO_TARGET, _NO_CONTROL, _IN_BLOCK = 1, 2, 4
_CLOSED = _NO_TARGET | _NO_CONTROL


class _Limits(NamedTuple):
    max_lines: int
    max_gates: int
    reach: int


def is_linear(network: Network, swaps: bool = True) -> Array:
    """Return which gates are X, CX or, if ``swaps`` count, plain SWAP."""
    return (network.sizes <= 2) & ((network.kinds == X) | (swaps & (network.kinds == SWAP)))


def alike_blocks(
    network: Network, linear: Array, max_lines: int, max_gates: int, reach: int, placed: bool
) -> Iterator[list[Array]]:
    """Yield disjoint blocks that might shrink, as gate positions, in groups that look alike.

    The groups with the most gates come first. A hash forms them, so check before reusing a result.

    Args:
        linear: Which gates may join a block.
        reach: How many gates in a row a block may look past.
        placed: Blocks on different lines are never alike.
    """
    width = network.num_wires
    labels = np.full(len(network), -1)
    by_line, taken = np.zeros((3, width), dtype=np.int64), np.empty_like(labels)
    _label(network.arrays, linear, _Limits(max_lines, max_gates, reach), by_line, taken, labels)
    members = np.flatnonzero(labels >= 0)
    members = members[np.argsort(labels[members], kind="stable")]
    bounds = np.flatnonzero(np.diff(labels[members], prepend=-1, append=-1))
    digests = np.zeros(max(len(bounds) - 1, 0), dtype=np.int64)
    _digest(network.arrays, members, bounds, placed, np.full((2, width), -1), digests)
    blocks = np.flatnonzero(digests)
    if not len(blocks):
        return
    blocks = blocks[np.argsort(digests[blocks], kind="stable")]
    groups = np.flatnonzero(np.diff(digests[blocks], prepend=0, append=0))
    gates = np.diff(groups) * np.diff(bounds)[blocks[groups[:-1]]]
    for group in np.argsort(-gates, kind="stable").tolist():
        alike = blocks[groups[group] : groups[group + 1]].tolist()
        yield [members[bounds[block] : bounds[block + 1]] for block in alike]


@kernel
def _label(
    gates: GateArrays, linear: Array, limits: _Limits, by_line: Array, taken: Array, labels: Array
) -> None:
    """Give the gates of one block the same label."""
    starts, wires, roles = gates.starts, gates.wires, gates.roles
    max_lines, max_gates, reach = limits
    stamps, flags, leaders = by_line[0], by_line[1], by_line[2]
    # With no limit on the lines, take unrelated gates too, since a later gate may join them.
    unlimited = max_lines >= len(stamps)
    for first in range(len(linear)):
        if not linear[first] or labels[first] >= 0:
            continue
        size = lines = open_lines = 0
        for gate in range(first, len(linear)):
            fits, new_lines = linear[gate] and labels[gate] < 0, 0
            for slot in range(starts[gate], starts[gate + 1]):
                line, role = wires[slot], roles[slot]
                if stamps[line] != first + 1:
                    stamps[line], flags[line], leaders[line] = first + 1, 0, line
                if flags[line] & ((role != X_TYPE) * _NO_CONTROL | (role > DIAGONAL) * _NO_TARGET):
                    fits = False
                new_lines += flags[line] < _IN_BLOCK
            joined = unlimited or size == 0 or new_lines < starts[gate + 1] - starts[gate]
            fits = fits and joined and lines + new_lines <= max_lines
            leader = -1
            for slot in range(starts[gate], starts[gate + 1]):
                line, role = wires[slot], roles[slot]
                open_lines -= _IN_BLOCK <= flags[line] < _IN_BLOCK + _CLOSED
                if fits:
                    flags[line] |= _IN_BLOCK
                    root = _root(leaders, line)
                    leader = leaders[root] = root if leader < 0 else leader
                else:
                    flags[line] |= (role != X_TYPE) * _NO_TARGET | (role > DIAGONAL) * _NO_CONTROL
                open_lines += _IN_BLOCK <= flags[line] < _IN_BLOCK + _CLOSED
            if fits:
                taken[size], size, lines = gate, size + 1, lines + new_lines
            if size == max_gates or open_lines == 0 or gate - taken[size - 1] > reach:
                break
        for index in range(size):
            gate = taken[index]
            labels[gate] = first * len(stamps) + _root(leaders, wires[starts[gate]])


@kernel
def _root(leaders: Array, line: int) -> int:
    while leaders[line] != line:
        leaders[line] = leaders[leaders[line]]
        line = leaders[line]
    return line


@kernel
def _digest(
    gates: GateArrays, members: Array, bounds: Array, placed: bool, by_line: Array, digests: Array
) -> None:
    """Hash each block, but leave 0 for a tree of CX gates with one X at most, which is minimal."""
    kinds, starts, wires, roles, _ = gates
    for block in range(len(digests)):
        digest = lines = cnots = nots = 0
        for index in range(bounds[block], bounds[block + 1]):
            gate = members[index]
            cnots += (starts[gate + 1] - starts[gate] - 1) * (3 if kinds[gate] == SWAP else 1)
            nots += starts[gate + 1] - starts[gate] == 1
            for slot in range(starts[gate], starts[gate + 1]):
                line = wires[slot]
                if by_line[0, line] != block:
                    by_line[0, line], by_line[1, line] = block, line if placed else lines
                    lines += 1
                digest = mix(digest + 8 * by_line[1, line] + roles[slot] + 1)
        if bounds[block + 1] - bounds[block] > 1 and (cnots >= lines or nots > 1):
            digests[block] = digest | 1
