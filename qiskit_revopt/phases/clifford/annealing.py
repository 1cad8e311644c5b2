"""Shorten the CX gates by annealing over three-line blocks, with one-qubit Cliffords for free.

A phase polynomial stops at each H. Here H and S only turn the axes of what follows, so a circuit
is a list of entanglers and of rotations about axes, as in a Pauli frame graph (Schmitz et al.,
arXiv:2103.08602). A move gathers a block and searches depth first, in random order, for other
entanglers with the same Clifford operator, under which each rotation in turn acts on one line.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.gf2.bits import popcount, random_word
from ...core.network import Array, Network
from ...core.runtime.kernel import kernel
from ..parity_annealing import FULL_HEAT
from .pauli_steps import (
    AXIS,
    ENTANGLER,
    FIXED,
    LINE,
    LOCAL,
    OTHER,
    OTHER_AXIS,
    ROTATION,
    TYPE,
    network_of,
    steps_of,
)
from .pauli_tables import MINUS, NEGATED, X_AXIS, Z_AXIS, Cliffords, Frames, cliffords, frames

_MAX_ENTANGLERS, _MAX_ROTATIONS = 7, 16
_MAX_MEMBERS = _MAX_ENTANGLERS + _MAX_ROTATIONS + 1
_MAX_NODES = 200
_REACH = 256
# A line's mark is the one axis of the gates that a block is moved across, or else this.
_CLOSED = 4
_BLOCKS_PER_CALL = 1 << 14


class _Scratch(NamedTuple):
    """What a sweep works in.

    Attributes:
        marks: For each line, what the gates that a block is moved across did to it.
        carried: For each line, the Clifford gate between the finished steps and the rest.
        path: The frames of a search, one for each depth.
        vectors: One column of a block's matrix, and room for the next.
    """

    marks: Array
    carried: Array
    block: Array
    path: Array
    vectors: Array


def anneal_cliffords(
    network: Network, heats: Array, state: Array, adjacent: Array | None
) -> Network:
    """Return an equivalent network with the same rotations, after one sweep for each heat.

    Args:
        adjacent: Which pairs of lines may share a new CX; all, if ``None``.
    """
    read, eighths, width = steps_of(network), 0, network.num_wires
    count = len(read)
    steps = np.empty((4 * (count + width + _MAX_MEMBERS), 5), dtype=np.int64)
    steps[len(steps) - count :] = read
    if adjacent is None:
        adjacent = np.zeros((0, 0), dtype=np.bool_)
    local, table = cliffords(), frames()
    path = np.zeros((_MAX_ENTANGLERS + 2, 16), dtype=np.int64)
    batch = max(1, _BLOCKS_PER_CALL // (count + 1))
    for start in range(0, len(heats), batch):
        scratch = _Scratch(
            marks=np.zeros(width, dtype=np.int64),
            carried=np.zeros(width, dtype=np.int64),
            block=np.zeros((5, _MAX_MEMBERS), dtype=np.int64),
            path=path,
            vectors=np.zeros((2, 8), dtype=np.complex128),
        )
        some_heats = heats[start : start + batch]
        count, turned = _sweep(steps, count, some_heats, adjacent, local, table, scratch, state)
        eighths += turned
    return network_of(network, steps[len(steps) - count :].tolist(), eighths)


# The rows of ``block``. A rotation waits for the later ones that it does not commute with.
_LINES, _MEMBERS, _PAULIS, _WAITS, _GATES = range(5)
# A row of ``path`` is a frame, four entries a line, and then these.
_PENDING, _TRIED, _DICE, _MOVE = range(12, 16)


@kernel
def _gather(steps: Array, start: int, marks: Array, stamp: int, block: Array, dice: int) -> int:
    """Fill in the lines and members of the block at ``start``, and return the members' number."""
    a, b, c = steps[start, LINE], steps[start, OTHER], -1
    size = entanglers = 0
    for at in range(start, min(len(steps), start + _REACH)):
        kind, line = steps[at, TYPE], steps[at, LINE]
        other = steps[at, OTHER] if kind == ENTANGLER else line
        free, outside = kind <= ROTATION, 0
        for end in range(1 + (kind == ENTANGLER)):
            wire = steps[at, LINE + 2 * end]
            free &= marks[wire] < stamp or marks[wire] == stamp + (steps[at, AXIS + 2 * end] & 3)
            outside += wire != a and wire != b and wire != c
        if free and outside == 1 and c < 0 and line != other and dice >> 8 + 2 * (at & 7) & 3:
            c, outside = other if line in (a, b) else line, 0
        if free and not outside:
            entanglers += kind == ENTANGLER
            if entanglers > 2 + (dice & 255) % (_MAX_ENTANGLERS - 1):
                break
            block[_MEMBERS, size], size = at, size + 1
            if size - entanglers == _MAX_ROTATIONS:
                break
            continue
        for end in range(1 + (kind == ENTANGLER)):
            wire, mark = steps[at, LINE + 2 * end], stamp + (steps[at, AXIS + 2 * end] & 3)
            is_alone = kind <= ROTATION and (marks[wire] < stamp or marks[wire] == mark)
            marks[wire] = mark if is_alone else stamp + _CLOSED
        closed = stamp + _CLOSED
        if (marks[a] == closed) + (marks[b] == closed) + (c >= 0 and marks[c] == closed) > 1:
            break
    block[_LINES, 0], block[_LINES, 1], block[_LINES, 2] = a, b, c
    return size


@kernel
def _entangle(path: Array, row: int, i: int, p: int, j: int, q: int, times: Array) -> None:
    first = path[row, 4 * i + (p & 3)] ^ NEGATED * (p >> 2)
    second = path[row, 4 * j + (q & 3)] ^ NEGATED * (q >> 2)
    for axis in range(1, 4):
        if axis != p & 3:
            path[row, 4 * i + axis] = times[path[row, 4 * i + axis], second]
        if axis != q & 3:
            path[row, 4 * j + axis] = times[path[row, 4 * j + axis], first]


@kernel
def _place(path: Array, row: int, pauli: int) -> int:
    """Return the entry of a frame that is ``pauli`` up to its sign, or -1."""
    for entry in range(12):
        if (path[row, entry] ^ pauli) & (NEGATED - 1) == 0:
            return entry
    return -1


@kernel
def _search(
    path: Array, block: Array, size: int, length: int, graph: int, table: Frames, state: Array
) -> int:
    """Walk back from the frame in row 0 in at most ``length`` moves; return how many, or -1."""
    moves, _, times, planes, numbers, bounds = table
    depth, nodes, arrived = 0, 0, True
    while depth >= 0 and nodes < _MAX_NODES:
        if arrived:
            arrived, pending = False, path[depth, _PENDING]
            first = planes[path[depth, 1] & 63, path[depth, 2] & 63]
            frame = numbers[first, planes[path[depth, 5] & 63, path[depth, 6] & 63]]
            bound = bounds[frame, 0]
            for member in range(size - 1, -1, -1):
                if pending >> member & 1 and bound <= length - depth:
                    pauli = block[_PAULIS, member]
                    if not pending & block[_WAITS, member] and _place(path, depth, pauli) >= 0:
                        pending ^= 1 << member
                    bound = max(bound, bounds[frame, pauli & 63])
            if bound > length - depth or (pending and depth == length):
                depth -= 1
                continue
            path[depth, _PENDING], path[depth, _TRIED] = pending, 0
            if frame == 0 and not pending:
                return depth
            path[depth, _DICE], nodes = random_word(state) & 0xFFFF, nodes + 1
        if path[depth, _TRIED] == len(moves):
            depth -= 1
            continue
        dice = path[depth, _DICE]
        move = ((dice >> 4) + path[depth, _TRIED] * (1 + (dice & 1) + 3 * (dice >> 1 & 7))) % 27
        path[depth, _TRIED] += 1
        if graph >> move // 9 & 1 and (depth == 0 or move != path[depth - 1, _MOVE]):
            path[depth, _MOVE], depth, arrived = move, depth + 1, True
            for entry in range(_PENDING + 1):
                path[depth, entry] = path[depth - 1, entry]
            _entangle(
                path, depth, moves[move, 0], moves[move, 1], moves[move, 2], moves[move, 3], times
            )
    return -1


@kernel
def _apply(vectors: Array, matrix: Array) -> None:
    for row in range(8):
        vectors[1, row] = 0
        for column in range(8):
            vectors[1, row] += matrix[row, column] * vectors[0, column]
    for row in range(8):
        vectors[0, row] = vectors[1, row]


@kernel
def _sweep(
    steps: Array,
    count: int,
    heats: Array,
    adjacent: Array,
    local: Cliffords,
    table: Frames,
    scratch: _Scratch,
    state: Array,
) -> tuple[int, int]:
    """The ``count`` steps stand at the end of ``steps``. Return their number, and a phase.

    Finished steps pile up at the front. Between them and the rest, each line has one Clifford
    gate, which turns the axes of the steps that pass it.
    """
    matrices, products, phases, pulled, by_axes = local
    moves, entanglers, times = table.moves, table.entanglers, table.times
    marks, carried, block, path, vectors = scratch
    end, stamp, eighths = len(steps), 0, 0
    top = min(count, 0)  # a literal 0 would compile a second copy of the kernel that takes it
    for heat in heats:
        done, at = 0, end - count
        while at < end:
            found = -1
            if steps[at, TYPE] == ENTANGLER:
                stamp, dice = stamp + 8, random_word(state)
                size = _gather(steps, at, marks, stamp, block, dice)
                a, b, c = block[_LINES, 0], block[_LINES, 1], block[_LINES, 2]
                # Pull the block's rotations, and the frame at its end, back to its start.
                for entry in range(12):
                    path[0, entry] = (entry & 3) << 2 * (entry >> 2)
                length = rotations = 0
                for member in range(size):
                    step = steps[block[_MEMBERS, member]]
                    i, p = (step[LINE] != a) + (step[LINE] == c), step[AXIS]
                    if step[TYPE] == ENTANGLER:
                        j = (step[OTHER] != a) + (step[OTHER] == c)
                        _entangle(path, top, i, p, j, step[OTHER_AXIS], times)
                        length += 1
                        continue
                    pauli = path[0, 4 * i + (p & 3)] ^ NEGATED * (p >> 2)
                    block[_PAULIS, member], block[_WAITS, member] = pauli, 0
                    for earlier in range(member):
                        crossed = (pauli & 21) << 1 | pauli >> 1 & 21
                        block[_WAITS, earlier] |= (
                            popcount(block[_PAULIS, earlier] & crossed) & 1
                        ) << member
                    rotations |= 1 << member
                graph = 1 if c < 0 else 7
                if c >= 0 and len(adjacent):
                    graph = 1 + 2 * adjacent[a, c] + 4 * adjacent[b, c]
                slack = at - done > end // 2 and (dice >> 32) % FULL_HEAT < heat
                for most in range(length + 1 if slack else length - 1, length + 1 + slack):
                    if found < 0 and length > 1:
                        path[0, _PENDING] = rotations
                        found = _search(path, block, size, most, graph, table, state)
            if found >= 0:
                # Frames fix the operator up to a phase, which one column of its matrix shows.
                for row in range(8):
                    vectors[0, row] = row == 0
                for member in range(size):
                    step = steps[block[_MEMBERS, member]]
                    if step[TYPE] == ENTANGLER:
                        i = (step[LINE] != a) + (step[LINE] == c)
                        j = (step[OTHER] != a) + (step[OTHER] == c)
                        _apply(vectors, entanglers[i, step[AXIS], j, step[OTHER_AXIS]])
                # Close up the steps that were passed over, and write the new ones before them.
                free, member = block[_MEMBERS, size - 1], size - 1
                for skipped in range(free, at - 1, -1):
                    if skipped == block[_MEMBERS, member]:
                        block[_GATES, member], member = steps[skipped, OTHER], member - 1
                    else:
                        for column in range(5):
                            steps[free, column] = steps[skipped, column]
                        free -= 1
                for depth in range(found + 1):
                    for member in range(size - 1, -1, -1):
                        if (rotations ^ path[depth, _PENDING]) >> member & 1:
                            entry = _place(path, depth, block[_PAULIS, member])
                            sign = (path[depth, entry] ^ block[_PAULIS, member]) // NEGATED
                            step, free = steps[free], free - 1
                            step[TYPE], step[LINE] = ROTATION, block[_LINES, entry >> 2]
                            step[AXIS], step[OTHER] = (
                                (entry & 3) + MINUS * sign,
                                block[_GATES, member],
                            )
                    rotations = path[depth, _PENDING]
                    if depth < found:
                        move, step, free = moves[path[depth, _MOVE]], steps[free], free - 1
                        step[TYPE], step[AXIS], step[OTHER_AXIS] = ENTANGLER, move[1], move[3]
                        step[LINE], step[OTHER] = block[_LINES, move[0]], block[_LINES, move[2]]
                        _apply(vectors, entanglers[move[0], move[1], move[2], move[3]])
                # The frame that the walk ended in is one Clifford gate a line.
                at, overlap = free + 1, 0j
                for i in range(2 + (c >= 0)):
                    x, z = path[found, 4 * i + X_AXIS], path[found, 4 * i + Z_AXIS]
                    gate = by_axes[x >> 2 * i & 3 | x >> 6 << 2, z >> 2 * i & 3 | z >> 6 << 2]
                    for row in range(8):
                        vectors[0, row] *= matrices[gate, row >> i & 1, 0].conjugate()
                    line = block[_LINES, i]
                    eighths += phases[gate, carried[line]]
                    carried[line] = products[gate, carried[line]]
                for row in range(8):
                    overlap += vectors[0, row]
                eighths += round(math.atan2(overlap.imag, overlap.real) * 4 / math.pi)
                if found < length:
                    continue
            kind, line, other = steps[at, TYPE], steps[at, LINE], steps[at, OTHER]
            if kind == LOCAL:
                eighths += phases[other, carried[line]]
                carried[line] = products[other, carried[line]]
            else:
                if kind == FIXED:
                    done = _flush(steps, done, carried, line)
                for column in range(5):
                    steps[done, column] = steps[at, column]
                steps[done, AXIS] = pulled[carried[line], steps[at, AXIS]]
                if kind == ENTANGLER:
                    steps[done, OTHER_AXIS] = pulled[carried[other], steps[at, OTHER_AXIS]]
                done += 1
            at += 1
        for line in range(len(carried)):
            done = _flush(steps, done, carried, line)
        count = done
        for at in range(count - 1, -1, -1):
            for column in range(5):
                steps[end - count + at, column] = steps[at, column]
    return count, eighths


@kernel
def _flush(steps: Array, done: int, carried: Array, line: int) -> int:
    if not carried[line]:
        return done
    steps[done, TYPE], steps[done, LINE], steps[done, AXIS] = LOCAL, line, 0
    steps[done, OTHER], carried[line] = carried[line], 0
    return done + 1
