"""Route by a beam search over layouts, one gate at a time.

All layouts in the beam have done the same gates, so their prices compare. The next gate is one that
commutes to the front and suits the leading layout. A layout is judged by its price so far, and by
the distances between the lines of the coming gates.
"""

from typing import NamedTuple

import numpy as np

from ...core.gf2.bits import mix
from ...core.network import Array
from ...core.runtime.kernel import kernel
from .dependencies import ANYWHERE, EDGE_OR_BRIDGE, Joints
from .device import UNIT, Device, Paths
from .moves import (
    BRIDGE,
    FIRST_STARTS,
    KEY,
    KIND,
    MOVE_BITS,
    NOW,
    NUM_FRIENDS,
    NUMBER_SHIFT,
    OCCUPANT,
    OTHER_WAY,
    PARTNER,
    PLACE,
    TOUCHED,
    TRADES,
    URGENCY,
    WALK,
    Board,
    exchange,
    load,
    play,
)

# An event is a row: a joint and the qubit that it bridges or -1, or else this and two qubits.
SWAP_EVENT = -1
# The columns of ``figures``.
_SCORE, _PRICE, _HASH, _MOVE = range(4)
_EMPTY = 1 << 62
# The next gate is chosen from this many, and this many more are looked at.
_CHOICES, _HORIZON = 8, 32
# Beside a price's weight: that of the distances in the next gates, the share of it that is left
# after each further gate, and the share that counts if its pair has met in between.
_FULL_WEIGHT, _NEXT_WEIGHT, _DECAY, _REPEAT = 256, 330, 165, 160
# A layout that trails the leader by this much leaves the beam.
_MARGIN = 4 * UNIT * _FULL_WEIGHT
_STEPS_PER_CALL = 1 << 12


class Route(NamedTuple):
    """A price, each line's first and last qubit, and the events in order."""

    price: int
    first: Array
    last: Array
    events: Array


class _Beam(NamedTuple):
    """The layouts before and after a step, on alternate sides, best first.

    Attributes:
        trail: For each step and layout, the move that made it, with its parent's number on top.
        order: The joint of each step.
        waiting: For each group, how many of its joints are still to come.
        later: Links those joints into a ring, through one more entry.
    """

    layouts: Array
    figures: Array
    trail: Array
    order: Array
    waiting: Array
    later: Array


def route(joints: Joints, device: Device, start: Array, width: int, is_free: bool) -> Route:
    """Return the cheapest route that a beam of ``width`` finds from the layout ``start``.

    Args:
        is_free: ``start`` is only a guess, which the search may change.
    """
    size, steps = len(device), len(joints.needs)
    beam = _Beam(
        layouts=np.full((2, width, 2, size), -1),
        figures=np.zeros((2, width, 4), dtype=np.int64),
        trail=np.empty((steps, width), dtype=np.int64),
        order=np.empty(steps, dtype=np.int64),
        waiting=joints.sizes.copy(),
        later=np.arange(1, steps + 2) % (steps + 1),
    )
    beam.layouts[0, 0, PLACE], beam.figures[0, 1:, _SCORE] = start, _EMPTY
    board = Board.empty(size)
    board.lines[TOUCHED] = not is_free
    for step in range(0, steps, _STEPS_PER_CALL):
        _advance(joints, device.paths, beam, board, step, min(step + _STEPS_PER_CALL, steps))
    price = int(beam.figures[steps & 1, 0, _PRICE])
    most = steps + price // int(device.prices[device.adjacent].min())  # no SWAP is free
    events = np.empty((most, 3), dtype=np.int64)
    layout, origins = np.stack((start, np.full(size, -1))), np.arange(size)
    count = _replay(joints, device.paths, beam, board, layout, origins, events)
    return Route(price, origins[board.lines[NOW]], board.lines[NOW], events[:count])


@kernel
def _next_joint(joints: Joints, distances: Array, places: Array, beam: _Beam) -> int:
    """Take the first joint that is ready and whose lines are nearest off the ring."""
    needs, starts, wires, groups, earlier = joints[:5]
    later, waiting = beam.later, beam.waiting
    least = _EMPTY
    best = before = len(needs)
    for _ in range(_CHOICES):
        joint = later[before]
        if joint == len(needs):
            break
        blocked, first = 0, starts[joint]
        for slot in range(first, starts[joint + 1]):
            blocked += waiting[earlier[groups[slot]]]
        if not blocked:
            gap = 0
            if needs[joint] != ANYWHERE:
                gap = distances[places[wires[first]], places[wires[first + 1]]]
            if gap < least:
                least, best = gap, before
        before = joint
    chosen = later[best]
    later[best] = later[chosen]
    for slot in range(starts[chosen], starts[chosen + 1]):
        waiting[groups[slot]] -= 1
    return chosen


@kernel
def _look_ahead(joints: Joints, later: Array, board: Board) -> None:
    """Weigh the pairs of the coming gates, each less for every gate that it must wait for."""
    lines, weights, friends = board[:3]
    for line in range(len(weights)):
        for index in range(lines[NUM_FRIENDS, line]):
            weights[line, friends[line, index]] = 0
        lines[NUM_FRIENDS, line], lines[URGENCY, line] = 0, _NEXT_WEIGHT
    joint = end = len(joints.needs)
    for _ in range(_HORIZON):
        joint = later[joint]
        if joint == end:
            break
        if joints.needs[joint] != ANYWHERE:
            a, b = joints.wires[joints.starts[joint]], joints.wires[joints.starts[joint] + 1]
            weight = min(lines[URGENCY, a], lines[URGENCY, b])
            lines[URGENCY, a] = lines[URGENCY, b] = weight * _DECAY // _FULL_WEIGHT
            if weights[a, b]:
                weight = weight * _REPEAT // _FULL_WEIGHT
            elif weight:
                friends[a, lines[NUM_FRIENDS, a]], friends[b, lines[NUM_FRIENDS, b]] = b, a
                lines[NUM_FRIENDS, a] += 1
                lines[NUM_FRIENDS, b] += 1
            weights[a, b] = weights[b, a] = weights[a, b] + weight


@kernel
def _enter(figures: Array, score: int, price: int, key: int, move: int) -> None:
    """Put a layout in its place in the ranking, unless it is there already for less."""
    place = len(figures) - 1
    for entry in range(len(figures)):
        if figures[entry, _SCORE] == _EMPTY or figures[entry, _HASH] == key:
            place = entry
            break
    if score < figures[place, _SCORE]:
        while place and score < figures[place - 1, _SCORE]:
            for column in range(4):
                figures[place, column] = figures[place - 1, column]
            place -= 1
        figures[place, _SCORE], figures[place, _PRICE] = score, price
        figures[place, _HASH], figures[place, _MOVE] = key, move


@kernel
def _expand(joints: Joints, step: int, entry: int, paths: Paths, beam: _Beam, board: Board) -> None:
    """Enter each move from one layout."""
    joint, lines, distances = beam.order[step], board.lines, paths.distances
    a, b = joints.wires[joints.starts[joint]], joints.wires[joints.starts[joint] + 1]
    layout, figures = beam.layouts[step & 1, entry], beam.figures[1 - (step & 1)]
    so_far, strain, key = beam.figures[step & 1, entry, _PRICE], 0, 0
    load(layout, lines)
    for line in range(lines.shape[1]):
        key += lines[KEY, line] * lines[NOW, line]
        for index in range(lines[NUM_FRIENDS, line]):
            friend = board.friends[line, index]
            if friend > line:
                strain += (
                    board.weights[line, friend] * distances[lines[NOW, line], lines[NOW, friend]]
                )
    here, there = lines[NOW, a], lines[NOW, b]
    ways = 1 + (paths.toward[0, here, there] != paths.toward[1, here, there])
    between = paths.hops[here, there] - 1
    for kind in range(4):
        choices, fresh, anchor = ways * (between + 1), a, there
        if kind == BRIDGE:
            choices = 1 if between == 1 and joints.needs[joint] == EDGE_OR_BRIDGE else 0
        elif kind != WALK:
            fresh, anchor = (a, there) if kind == FIRST_STARTS else (b, here)
            choices = 0 if lines[TOUCHED, fresh] else paths.neighbours.shape[1]
        for choice in range(choices):
            move = kind | choice << NUMBER_SHIFT
            if kind == WALK and choice > between:
                move = OTHER_WAY | choice - between - 1 << NUMBER_SHIFT
            elif kind >= FIRST_STARTS:
                qubit = paths.neighbours[anchor, choice]
                if qubit < 0 or lines[TOUCHED, lines[OCCUPANT, qubit]]:
                    continue
            for trades in range(1 + (kind != BRIDGE)):
                move |= TRADES * trades
                count, price, more, change = play(a, b, move, layout, paths, board)
                for undone in range(count - 1, -1, -1):
                    exchange(lines, board.exchanges[undone, 0], board.exchanges[undone, 1])
                score = _FULL_WEIGHT * (so_far + price) + strain + more
                if score < min(figures[-1, _SCORE], figures[0, _SCORE] + _MARGIN):
                    _enter(figures, score, so_far + price, key + change, entry << MOVE_BITS | move)


@kernel
def _advance(
    joints: Joints, paths: Paths, beam: _Beam, board: Board, start: int, stop: int
) -> None:
    layouts, figures, lines = beam.layouts, beam.figures, board.lines
    size, width = lines.shape[1], figures.shape[1]
    for line in range(size):
        lines[KEY, line] = mix(line + 1) >> 20
    for step in range(start, stop):
        old, new = step & 1, 1 - (step & 1)
        joint = beam.order[step] = _next_joint(
            joints, paths.distances, layouts[old, 0, PLACE], beam
        )
        is_gate = joints.needs[joint] != ANYWHERE
        a, b = joints.wires[joints.starts[joint]], joints.wires[joints.starts[joint] + 1]
        _look_ahead(joints, beam.later, board)
        for entry in range(width):
            figures[new, entry, _SCORE] = _EMPTY if is_gate else figures[old, entry, _SCORE]
            figures[new, entry, _PRICE] = figures[old, entry, _PRICE]
            figures[new, entry, _MOVE] = entry << MOVE_BITS
        for entry in range(width if is_gate else 0):
            if figures[old, entry, _SCORE] != _EMPTY:
                _expand(joints, step, entry, paths, beam, board)
        for entry in range(width):
            if figures[new, entry, _SCORE] > figures[new, 0, _SCORE] + _MARGIN:
                figures[new, entry, _SCORE] = _EMPTY
                continue
            move = beam.trail[step, entry] = figures[new, entry, _MOVE]
            parent, child = layouts[old, move >> MOVE_BITS], layouts[new, entry]
            load(parent, lines)
            count = play(a, b, move, parent, paths, board)[0] if is_gate else 0
            for line in range(size):
                child[PLACE, line], child[PARTNER, line] = lines[NOW, line], parent[PARTNER, line]
            for index in range(2 * count):
                child[PARTNER, lines[OCCUPANT, board.exchanges[index >> 1, index & 1]]] = -1
            for slot in range(joints.starts[joint], joints.starts[joint + 1]):
                if joints.wires[slot] < size:
                    child[PARTNER, joints.wires[slot]] = -1
            if move & KIND == BRIDGE:
                child[PARTNER, lines[OCCUPANT, paths.toward[0, lines[NOW, a], lines[NOW, b]]]] = -1
            elif is_gate:
                child[PARTNER, a], child[PARTNER, b] = b, a
        if is_gate:
            lines[TOUCHED, a] = lines[TOUCHED, b] = 1


@kernel
def _replay(
    joints: Joints,
    paths: Paths,
    beam: _Beam,
    board: Board,
    layout: Array,
    origins: Array,
    events: Array,
) -> int:
    """Write the leader's events, and return their number.

    ``origins`` follows the SWAPs alone, and so ends with the qubit that each line started on.
    """
    trail, lines = beam.trail, board.lines
    entry = count = 0
    for step in range(len(trail) - 1, -1, -1):
        trail[step, 0] = trail[step, entry]
        entry = trail[step, 0] >> MOVE_BITS
    load(layout, lines)
    for step in range(len(trail)):
        joint, move, exchanges, middle = beam.order[step], trail[step, 0], 0, -1
        if joints.needs[joint] != ANYWHERE:
            a, b = joints.wires[joints.starts[joint]], joints.wires[joints.starts[joint] + 1]
            exchanges = play(a, b, move, layout, paths, board)[0]
            if move & KIND == BRIDGE:
                middle = paths.toward[0, lines[NOW, a], lines[NOW, b]]
        gate_at = exchanges - (1 if move & TRADES else 0)
        for index in range(1 if move & KIND >= FIRST_STARTS else 0, exchanges + 1):
            if index == gate_at:
                events[count, 0], events[count, 1] = joint, middle
                count += 1
            if index < exchanges:
                here, there = board.exchanges[index, 0], board.exchanges[index, 1]
                origins[here], origins[there] = origins[there], origins[here]
                events[count, 0], events[count, 1], events[count, 2] = SWAP_EVENT, here, there
                count += 1
    return count
