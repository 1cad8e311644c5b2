"""Shorten the CX gates of a phase polynomial by annealing over three-line blocks.

Like PhasePoly (Chen et al., arXiv:2506.20624), this treats the parities to visit and the
outputs to restore as one problem, across blocks. A move gathers the CX gates on three lines
that commute to one point. A table gives the length of the shortest circuit with their matrix
that visits the terms which no other gate visits, and one such circuit is drawn at random.
Heat allows one gate more. Where an H follows, the move may also add another line to its input:
that costs a CZ with its output, which is free if their parity is visited anyway.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..core.gates import S_ANGLE, Z_ANGLE
from ..core.gf2.bits import random_word
from ..core.network import Array
from ..core.runtime.kernel import kernel
from .polynomial import (
    ANGLE,
    CONTROL_SHIFT,
    HADAMARD,
    PINNED,
    READS,
    TARGET_MASK,
    VISITS,
    PhasePolynomial,
    add_angle,
    find_term,
    take_step,
)

# Heat is the chance, out of this, that a move may add a gate.
FULL_HEAT = 1024

# A matrix is three parities of three bits; a set of parities has bit p - 1 for parity p.
_IDENTITY = 0b100_010_001
_UNREACHABLE = 99
# A graph on the block has bit i + j - 1 for an edge between its lines i and j.
_ONE_EDGE, _TRIANGLE = 1, 7
_MAX_GATES = 16
# What the gates that a block is moved across did to a line.
_READ, _WRITTEN = 1, 2
_STEPS_PER_CALL = 1 << 20


class _Parities(NamedTuple):
    """The arrays of a ``PhasePolynomial``, and the signature that each wire ``held`` last."""

    wires: Array
    actions: Array
    ends: Array
    terms: Array
    held: Array


class _Moves(NamedTuple):
    """What a move may do. An empty ``adjacent`` allows every pair."""

    lengths: Array
    adjacent: Array
    reach: int


class _Scratch(NamedTuple):
    """``counters`` holds how many rows of ``terms`` may still be filled, and the block's stamp."""

    marks: Array
    block: Array
    counters: Array


def cooling(sweeps: int, heat: int = 32) -> Array:
    """Return heats that fall evenly, and are zero for the last few of the ``sweeps``."""
    warm = max(0, sweeps - 2 - sweeps // 16)
    return np.maximum(heat * (warm - np.arange(max(sweeps, 1))) // max(warm, 1), 0)


def anneal_in_place(
    polynomial: PhasePolynomial, heats: Array, reach: int, state: Array, adjacent: Array | None
) -> None:
    """Sweep forwards and back once for each of ``heats``. With no heat no CX is added.

    Args:
        reach: How many steps ahead a block may look for its gates.
        adjacent: Which pairs of lines may share a new CX; all, if ``None``.
    """
    count = len(polynomial.steps)
    steps = np.empty(count + count // 2 + 2 * _MAX_GATES, dtype=np.int64)
    steps[len(steps) - count :] = polynomial.steps
    lengths = _lengths((_ONE_EDGE, _TRIANGLE) if adjacent is None else (_ONE_EDGE, 3, 5, _TRIANGLE))
    if adjacent is None:
        adjacent = np.zeros((0, 0), dtype=np.bool_)
    terms, held = polynomial.terms, polynomial.inputs.copy()
    parities = _Parities(polynomial.source.wires, polynomial.actions, polynomial.ends, terms, held)
    moves = _Moves(lengths, adjacent, reach)
    scratch = _Scratch(
        marks=np.zeros(len(held), dtype=np.int64),
        block=np.zeros((8, _MAX_GATES), dtype=np.int64),
        counters=np.array([len(terms) * 7 // 8 - np.count_nonzero(terms[:, 0]), 0]),
    )
    batch = max(1, _STEPS_PER_CALL // (count + 1))
    for start in range(0, len(heats), batch):
        count = _sweep(steps, count, heats[start : start + batch], parities, moves, scratch, state)
    polynomial.steps = steps[len(steps) - count :]


@cache
def _lengths(graphs: tuple[int, ...]) -> Array:
    """Return ``[graph, matrix, set]``: the fewest CX gates that make the matrix and the set."""
    lengths = np.full((8, 512, 128), _UNREACHABLE, dtype=np.int8)
    rows = np.arange(512)[:, None] >> np.array([0, 3, 6]) & 7
    a, b, c = rows.T
    valid = np.flatnonzero(a * b * c * (a ^ b) * (a ^ c) * (b ^ c) * (a ^ b ^ c))
    rows = rows[valid]
    missing = np.arange(128) & ~(1 << rows - 1).sum(axis=1)[:, None]
    for graph in graphs:
        moves = [(c, t) for c in range(3) for t in range(3) if c != t and graph >> c + t - 1 & 1]
        before = np.array(
            [(valid ^ rows[:, c] << 3 * t)[:, None] * 128 + missing for c, t in moves]
        )
        table = lengths[graph]
        table[_IDENTITY, missing[valid == _IDENTITY][0] == 0] = 0
        while ((shorter := table.take(before).min(axis=0) + 1) < table[valid]).any():
            table[valid] = np.minimum(table[valid], shorter)
    return lengths


# The rows of ``block``: by line, by gate, and by parity of the block's inputs.
_LINES, _NEXT_H, _MEMBERS, _NEW, _LOW, _HIGH, _OWN_VISITS, _ROW = range(8)


@kernel
def _gather(
    steps: Array, start: int, stop: int, parities: _Parities, scratch: _Scratch, dice: int
) -> tuple[int, int]:
    """Fill in the block of the CX at ``start``; return its number of gates and its matrix."""
    wires, actions = parities.wires, parities.actions
    marks, block, stamp = scratch.marks, scratch.block, scratch.counters[1]
    a, b, c = steps[start] >> CONTROL_SHIFT, steps[start] & TARGET_MASK, -1
    for parity in range(8):
        block[_OWN_VISITS, parity], block[_NEXT_H, parity] = 0, -1
    size, matrix, open_lines, most = 0, _IDENTITY, 3, 2 + (dice & 7) + (dice >> 3 & 3)
    for at in range(start, stop):
        step = steps[at]
        if step >= 0:
            control, target = step >> CONTROL_SHIFT, step & TARGET_MASK
        else:
            control = target = wires[~step]
        i = 0 if control == a else 1 if control == b else 2 if control == c else -1
        j = 0 if target == a else 1 if target == b else 2 if target == c else -1
        if step >= 0 and marks[control] < stamp + _WRITTEN and marks[target] < stamp + _READ:
            if c < 0 and (i < 0) != (j < 0) and dice >> 5 + 2 * (at & 7) & 3:
                c, i, j = (control, 2, j) if i < 0 else (target, i, 2)
            if i >= 0 and j >= 0:
                matrix ^= (matrix >> 3 * i & 7) << 3 * j
                block[_OWN_VISITS, matrix >> 3 * j & 7] += 1
                block[_MEMBERS, size] = at
                size += 1
                if size == most:
                    break
                continue
        if step < 0 and j >= 0 and actions[~step] == HADAMARD and marks[target] < stamp + _READ:
            block[_NEXT_H, j] = ~step
        marks[control] = max(marks[control], stamp + _READ)
        if step >= 0 or actions[~step] != READS:
            open_lines -= j >= 0 and marks[target] < stamp + _WRITTEN
            marks[target] = stamp + _WRITTEN
            if open_lines < 2:
                break
    block[_LINES, 0], block[_LINES, 1], block[_LINES, 2] = a, b, c
    return size, matrix


@kernel
def _redraw(
    size: int,
    matrix: int,
    slack: bool,
    side: int,
    parities: _Parities,
    moves: _Moves,
    scratch: _Scratch,
    state: Array,
) -> int:
    """Draw new gates for the block, last first, and return their number, or -1 for no move."""
    ends, terms, held = parities.ends, parities.terms, parities.held
    lengths, adjacent = moves.lengths, moves.adjacent
    block, counters = scratch.block, scratch.counters
    dice = random_word(state)
    a, b, c = block[_LINES, 0], block[_LINES, 1], block[_LINES, 2]
    graph = _ONE_EDGE if c < 0 else _TRIANGLE
    if c >= 0 and len(adjacent):
        graph = 1 + 2 * adjacent[a, c] + 4 * adjacent[b, c]
    for i in range(2 + (c >= 0)):
        for parity in range(1 << i):
            block[_LOW, parity + (1 << i)] = block[_LOW, parity] ^ held[block[_LINES, i], 0]
            block[_HIGH, parity + (1 << i)] = block[_HIGH, parity] ^ held[block[_LINES, i], 1]
    needed = 0
    for parity in range(3, 8):
        if block[_OWN_VISITS, parity]:
            row = find_term(terms, block[_LOW, parity], block[_HIGH, parity])
            if terms[row, VISITS] <= block[_OWN_VISITS, parity]:
                if terms[row, ANGLE] & (Z_ANGLE - 1) or terms[row, PINNED]:
                    needed |= 1 << parity - 1

    length, slot, added = int(lengths[graph, matrix, needed]), -1, 0
    best, goal = min(length, size), matrix
    for option in range(6):
        move = (option + (dice >> 10 & 255)) % 6
        i, j = move >> 1, ((move >> 1) + 1 + (move & 1)) % 3
        if block[_NEXT_H, j] >= 0 and block[_LINES, i] >= 0:
            parity = matrix >> 3 * i & 7
            other = int(lengths[graph, matrix ^ parity << 3 * j, needed])
            if other < best + (dice >> 18 & 1) + slack and other <= size + slack:
                at = block[_NEXT_H, j]
                low, high = ends[at, side, 0], ends[at, side, 1]
                row = find_term(terms, low ^ block[_LOW, parity], high ^ block[_HIGH, parity])
                if terms[row, VISITS] > 0:
                    best, length, slot, added = other - 2, other, at, parity
                    goal = matrix ^ parity << 3 * j
    if slot >= 0:
        for which in range(1, 4):  # a CZ is S on each of two parities and S† on their sum
            low = ends[slot, side, 0] * (which & 1) ^ block[_LOW, added] * (which >> 1)
            high = ends[slot, side, 1] * (which & 1) ^ block[_HIGH, added] * (which >> 1)
            counters[0] -= terms[find_term(terms, low, high), 0] == 0
            add_angle(terms, low, high, S_ANGLE if which < 3 else -S_ANGLE)
        ends[slot, 1 - side, 0] ^= block[_LOW, added]
        ends[slot, 1 - side, 1] ^= block[_HIGH, added]
    elif length > size or size == 1:
        return -1
    else:
        length += slack

    count = 0
    while lengths[graph, goal, needed]:
        dice = random_word(state)
        for i in range(3):
            needed &= ~(1 << (goal >> 3 * i & 7) - 1)
        for option in range(6):
            move = ((dice & 0xFFFF) + (option if dice < 0 else 6 - option)) % 6
            i, j = move >> 1, ((move >> 1) + 1 + (move & 1)) % 3
            earlier = goal ^ (goal >> 3 * i & 7) << 3 * j
            if graph >> i + j - 1 & 1 and lengths[graph, earlier, needed] < length - count:
                block[_OWN_VISITS, goal >> 3 * j & 7] -= 1
                block[_NEW, count] = block[_LINES, i] << CONTROL_SHIFT | block[_LINES, j]
                goal, count = earlier, count + 1
                break
    for parity in range(1, 8):
        if block[_OWN_VISITS, parity]:
            row = find_term(terms, block[_LOW, parity], block[_HIGH, parity])
            if terms[row, 0] or terms[row, 1]:
                terms[row, VISITS] -= block[_OWN_VISITS, parity]
            if terms[row, VISITS] <= 0 and terms[row, ANGLE] == Z_ANGLE:
                # Z on a parity is Z on each of its inputs.
                angle, terms[row, ANGLE] = terms[row, ANGLE], 0
                for i in range(3):
                    if parity >> i & 1:
                        low, high = block[_LOW, 1 << i], block[_HIGH, 1 << i]
                        counters[0] -= terms[find_term(terms, low, high), 0] == 0
                        add_angle(terms, low, high, angle)
    return count


@kernel
def _sweep(
    steps: Array,
    count: int,
    heats: Array,
    parities: _Parities,
    moves: _Moves,
    scratch: _Scratch,
    state: Array,
) -> int:
    """The ``count`` steps stand at the end of ``steps``; return their new number."""
    block, counters, end = scratch.block, scratch.counters, len(steps)
    for sweep in range(2 * len(heats)):
        # Finished steps pile up at the front, and the gap between lets a block grow.
        side, done, at = 1 - (sweep & 1), 0, end - count
        while at < end:
            if steps[at] >= 0 and counters[0] > _MAX_GATES:
                counters[1] += 4
                dice = random_word(state)
                size, matrix = _gather(
                    steps, at, min(end, at + moves.reach), parities, scratch, dice
                )
                new, slack = -1, at > done and (dice >> 32) % FULL_HEAT < heats[sweep >> 1]
                if size > 1 or max(block[_NEXT_H, 0], block[_NEXT_H, 1]) >= 0:
                    new = _redraw(size, matrix, slack, side, parities, moves, scratch, state)
                if new >= 0:
                    free = block[_MEMBERS, size - 1]
                    for skipped in range(free, at - 1, -1):
                        if skipped == block[_MEMBERS, size - 1]:
                            size -= 1
                        else:
                            steps[free] = steps[skipped]
                            free -= 1
                    for gate in range(new):
                        steps[free - gate] = block[_NEW, gate]
                    at = free + 1 - new
                    if new == 0:
                        continue
            take_step(steps[at], parities.wires, parities.ends, side, parities.held)
            steps[done] = steps[at]
            done, at = done + 1, at + 1
        count = done
        for at in range(min(count, end >> 1)):
            steps[at], steps[end - 1 - at] = steps[end - 1 - at], steps[at]
    return count
