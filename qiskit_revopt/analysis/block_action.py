"""Follows a block of NOT, H and phase gates on many inputs at once, to see when it closes.

A block is closed if it leaves all its lines but one, the target, as it found them, give or take
NOT gates. It is then a diagonal, or a one-qubit gate that the other lines select. A line takes an
axis of the amplitudes only while it is in superposition, so a block may be far wider than a state
vector could be.
"""

from typing import NamedTuple

import numpy as np

from ..core.gates import NEGATIVE, PHASE, POSITIVE, H, X
from ..core.network import Array
from ..core.runtime.kernel import kernel

MAX_LINES = 62
# What ``Course.targets`` holds in place of a line.
NO_TARGET, OPEN = -1, -2
# A smaller probability is rounding.
_NOTHING = 1e-25


class Steps(NamedTuple):
    """Gates in the arrays of a ``Network``. Any other kind than X, H and ``PHASE`` ends a block.

    Attributes:
        factors: What each ``PHASE`` gate multiplies by.
        known: For each of ``wires``, the constant that it holds ahead of its gate, or -1.
    """

    kinds: Array
    starts: Array
    wires: Array
    roles: Array
    factors: Array
    known: Array


class States(NamedTuple):
    """One row for each input. Bit ``i`` of a word is the block's ``i``-th line.

    Attributes:
        inputs: The values of the lines that are not known, in the order of their first use.
        axes: The bit of the line on each axis of ``amplitudes``. Such a bit is 0 in ``words``.
    """

    inputs: Array
    first_words: Array
    words: Array
    amplitudes: Array
    axes: Array


class Course(NamedTuple):
    """What was seen. All but ``lines`` have an entry for each gate.

    Attributes:
        lines: In the order of their first use.
        targets: The target after the gate, if the block is closed there.
        num_inputs: The lines so far that are not known.
        num_axes: The lines in superposition.
        has_worked: Whether a known line has depended on the inputs, and no longer does.
    """

    lines: Array
    targets: Array
    num_inputs: Array
    num_axes: Array
    has_worked: Array


def follow(
    steps: Steps, span: range, inputs: Array, max_inputs: int, max_axes: int
) -> tuple[States, Course]:
    """Apply the gates in ``span`` to each input, for as long as the limits hold."""
    rows = len(inputs)
    words = np.zeros((2, rows), dtype=np.int64)
    amplitudes = np.zeros((rows, 1 << max_axes), dtype=complex)
    amplitudes[:, 0] = 1
    states = States(inputs, words[0], words[1], amplitudes, np.zeros(max_axes, dtype=np.int64))
    course = Course(np.full(MAX_LINES, -1), *np.empty((4, len(span)), dtype=np.int64))
    done = _follow(steps, span.start, span.stop, max_inputs, states, course)
    lines = course.lines[course.lines >= 0]
    return states, Course(lines, *(column[:done] for column in course[1:]))


@kernel
def _follow(
    steps: Steps, start: int, stop: int, max_inputs: int, states: States, course: Course
) -> int:
    width = num_inputs = num_axes = known = worked = 0
    for gate in range(start, stop):
        kind = steps.kinds[gate]
        if kind != X and kind != H and kind != PHASE:
            return gate - start
        ones = zeros = target = 0
        for slot in range(steps.starts[gate], steps.starts[gate + 1]):
            at = 0
            while at < width and course.lines[at] != steps.wires[slot]:
                at += 1
            if at == width:
                value = steps.known[slot]
                if width == MAX_LINES or (value < 0 and num_inputs == max_inputs):
                    return gate - start
                course.lines[at] = steps.wires[slot]
                for row in range(len(states.inputs)):
                    bit = (states.inputs[row] >> num_inputs & 1 if value < 0 else value) << at
                    states.first_words[row] |= bit
                    states.words[row] |= bit
                width, num_inputs = width + 1, num_inputs + (value < 0)
                known |= (value >= 0) << at
            role = steps.roles[slot]
            ones |= (role == POSITIVE) << at
            zeros |= (role == NEGATIVE) << at
            target |= (role > NEGATIVE) << at
        num_axes = _apply(kind, target, ones, zeros, steps.factors[gate], states, num_axes)
        if num_axes < 0:
            return gate - start
        moved = 0
        for axis in range(num_axes):
            moved |= states.axes[axis]
        flips = states.words[0] ^ states.first_words[0]
        for row in range(len(states.inputs)):
            moved |= states.words[row] ^ states.first_words[row] ^ flips
        worked |= moved & known
        found = NO_TARGET if moved == 0 else OPEN
        for at in range(width):
            found = course.lines[at] if moved == 1 << at else found
        course.targets[gate - start], course.num_inputs[gate - start] = found, num_inputs
        course.num_axes[gate - start] = num_axes
        course.has_worked[gate - start] = worked & ~moved != 0
    return stop - start


@kernel
def _apply(
    kind: int, target: int, ones: int, zeros: int, factor: complex, states: States, num_axes: int
) -> int:
    """Return the new number of axes, or -1 if there are too few."""
    words, amplitudes, axes = states.words, states.amplitudes, states.axes
    axis_ones = axis_mask = pair = 0
    for axis in range(num_axes):
        axis_ones |= (ones & axes[axis] != 0) << axis
        axis_mask |= ((ones | zeros) & axes[axis] != 0) << axis
        pair |= (target == axes[axis]) << axis
        ones, zeros = ones & ~axes[axis], zeros & ~axes[axis]
    if kind == X and pair == 0 and axis_mask == 0:
        for row in range(len(words)):
            words[row] ^= target * (words[row] & (ones | zeros) == ones)
        return num_axes
    if kind != PHASE and pair == 0:
        if num_axes == len(axes):
            return -1
        pair, axes[num_axes], num_axes = 1 << num_axes, target, num_axes + 1
        for row in range(len(words)):
            for low in range(pair):
                is_one = words[row] & target != 0
                amplitudes[row, low + pair] = amplitudes[row, low] * is_one
                amplitudes[row, low] *= not is_one
            words[row] &= ~target
    for row in range(len(words)):
        for low in range((1 << num_axes) * (words[row] & (ones | zeros) == ones)):
            if low & (axis_mask | pair) == axis_ones:
                a, b = amplitudes[row, low], amplitudes[row, low + pair]
                if kind == H:
                    a, b = (a - b) * 0.5**0.5, (a + b) * 0.5**0.5
                amplitudes[row, low + pair] = a
                amplitudes[row, low] = b * factor if kind == PHASE else b
    return num_axes - (kind != PHASE and _settles(states, num_axes, pair, target))


@kernel
def _settles(states: States, num_axes: int, pair: int, target: int) -> bool:
    """If each row has the target at 0 or at 1, take its axis away."""
    amplitudes = states.amplitudes
    for writes in range(2):
        for row in range(len(amplitudes)):
            at_zero = at_one = 0.0
            for index in range(1 << num_axes):
                mass = amplitudes[row, index].real ** 2 + amplitudes[row, index].imag ** 2
                at_zero += mass * (index & pair == 0)
                at_one += mass * (index & pair != 0)
            if min(at_zero, at_one) > _NOTHING:
                return False
            if writes:
                states.words[row] |= target * (at_one > at_zero)
                for index in range(1 << num_axes - 1):
                    source = (index & -pair) << 1 | index & pair - 1 | pair * (at_one > at_zero)
                    amplitudes[row, index] = amplitudes[row, source]
    for axis in range(num_axes - 1):
        if 1 << axis >= pair:
            states.axes[axis] = states.axes[axis + 1]
    return True
