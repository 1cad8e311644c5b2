"""The moves that bring a gate's two lines together, and their prices.

The lines walk towards each other, and may trade places after the gate. A SWAP beside a CX on the
same pair costs one more CX, not three (Liu, Li and Zhou, arXiv:2205.10596), so most are placed
there. A CX may also bridge a qubit, and a line that no gate has touched may start anywhere.
"""

from typing import NamedTuple

import numpy as np

from ...core.network import Array
from ...core.runtime.kernel import kernel
from .device import Paths

# A move is a kind and flags, with a number above them: how far the first line walks, or which
# neighbour a fresh line starts on.
WALK, BRIDGE, FIRST_STARTS, SECOND_STARTS, KIND, TRADES, OTHER_WAY = 0, 1, 2, 3, 3, 4, 8
NUMBER_SHIFT, MOVE_BITS = 4, 24
# The rows of a layout: each line's qubit, and the line that it last shared a gate with, or -1.
PLACE, PARTNER = range(2)
# The rows of ``Board.lines``. ``OCCUPANT`` is by qubit, and the others by line.
NOW, OCCUPANT, KEY, TOUCHED, URGENCY, NUM_FRIENDS = range(6)


class Board(NamedTuple):
    """The layout that moves are tried on.

    Attributes:
        weights: How soon and how often each two lines meet again.
        friends: For each line, those with which it has a weight.
        exchanges: The pairs of qubits whose lines the last move exchanged, in order.
    """

    lines: Array
    weights: Array
    friends: Array
    exchanges: Array

    @classmethod
    def empty(cls, size: int) -> "Board":
        shapes = (6, size), (size, size), (size, size), (size + 1, 2)
        return cls(*(np.zeros(shape, dtype=np.int64) for shape in shapes))


@kernel
def load(layout: Array, lines: Array) -> None:
    for line in range(lines.shape[1]):
        lines[NOW, line], lines[OCCUPANT, layout[PLACE, line]] = layout[PLACE, line], line


@kernel
def exchange(lines: Array, here: int, there: int) -> None:
    first, second = lines[OCCUPANT, here], lines[OCCUPANT, there]
    lines[OCCUPANT, here], lines[OCCUPANT, there] = second, first
    lines[NOW, first], lines[NOW, second] = there, here


@kernel
def play(
    a: int, b: int, move: int, layout: Array, paths: Paths, board: Board
) -> tuple[int, int, int, int]:
    """Make a move for the gate on lines a and b, from ``layout``, which the board holds.

    Returns:
        The number of exchanges, the price with the gate's own, and the changes in the weighted
        distances and in the layout's hash.
    """
    lines, weights, friends, exchanges = board
    distances, toward = paths.distances, paths.toward[1 if move & OTHER_WAY else 0]
    kind, number = move & KIND, (move & (1 << MOVE_BITS) - 1) >> NUMBER_SHIFT
    if kind == BRIDGE:
        return 0, 2 * distances[lines[NOW, a], lines[NOW, b]], 0, 0
    count = price = strain = key = 0
    while True:
        line, other = (
            (a, b) if (count < number if kind == WALK else kind == FIRST_STARTS) else (b, a)
        )
        here, goal = lines[NOW, line], lines[NOW, other]
        there = toward[here, goal]
        if kind != WALK and count == 0:
            there = paths.neighbours[goal, number]
        elif there == goal or kind != WALK:
            there = goal
            price += distances[here, goal] * (2 if move & TRADES else 1)
            if not move & TRADES:
                break
        else:
            met = lines[OCCUPANT, there]
            is_merged = layout[PARTNER, line] == met and layout[PARTNER, met] == line
            price += distances[here, there] * (1 if is_merged else 3)
        met = lines[OCCUPANT, there]
        for mover, stayer, sign in ((line, met, 1), (met, line, -1)):
            for index in range(lines[NUM_FRIENDS, mover]):
                friend = friends[mover, index]
                if friend != stayer:
                    gap = distances[there, lines[NOW, friend]] - distances[here, lines[NOW, friend]]
                    strain += sign * weights[mover, friend] * gap
        key += (lines[KEY, line] - lines[KEY, met]) * (there - here)
        exchange(lines, here, there)
        exchanges[count, 0], exchanges[count, 1] = here, there
        count += 1
        if there == goal:
            break
    return count, price, strain, key
