"""Finds blocks that are a diagonal or a multiplexer, however their gates spell it.

Such are a rotation that was already expanded, and compute, act, uncompute on known work lines. A
few inputs show where a block may close. All inputs then prove it, and give its table.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...analysis.block_action import NO_TARGET, OPEN, Course, States, Steps, follow
from ...analysis.facts import Facts
from ...core.angles import Angle, FreeAngle
from ...core.functions.base import Function, function_of
from ...core.functions.diagonal import phases_of
from ...core.gates import (
    DIAGONAL,
    PHASE,
    T_ANGLE,
    TURN,
    Gate,
    H,
    X,
    phase,
    toffoli,
    without_fredkin,
    without_root,
)
from ...core.network import Array, Network
from ...synthesis.diagonal.closed_blocks import diagonal_gates, multiplexer_gates

MAX_INPUTS = 13
_MAX_AXES = 6
# A block must close within this many gates, and again after each time that it has.
_REACH = 1024
# The multiples of one free angle in a block. It is followed at twice as many values.
_MAX_DEGREE = 16
_PROBES = np.array([-1, 0, 0x2D5B, 0x1A67], dtype=np.int64)
# Stands for a free angle while probing: any value that is no simple fraction of a turn.
_GENERIC = 0.3819660112501051
# A block with fewer gates that change a line is as good as it will get.
_FEWEST_CHANGES = 3
_ENDS_TRIED = 3


class ClosedBlock(NamedTuple):
    """``gates`` can replace the network's own from some start up to ``stop``.

    Attributes:
        zeros: The block's lines that are known to hold zero before and after it.
    """

    stop: int
    gates: list[Gate]
    zeros: list[int]


def opened(network: Network) -> list[list[Gate]]:
    """Return each gate, or its body where that could be part of a block."""
    rotations = [
        (position, gate.targets)
        for position, gate in enumerate(network)
        if gate.opaque and gate.opaque.body and gate.roles != (DIAGONAL,) and len(gate.wires) == 1
    ]
    # A block turns one line only, and more than once.
    lone = {position for position, _ in rotations}
    for (first, line), (second, other) in pairwise(rotations):
        lone -= {first, second} if line == other else set()
    result = []
    for position, gate in enumerate(network):
        has_body = gate.opaque and gate.opaque.body and position not in lone
        body = gate.opaque.body() if has_body and gate.opaque and gate.opaque.body else None
        result.append([gate] if body is None else [part.on(gate.targets) for part in body])
    return result


@dataclass
class _Free:
    """The free angles of a block: their positions, and each as a multiple of ``unit``."""

    unit: FreeAngle
    positions: list[int]
    multiples: list[int]


class BlockFinder:
    """Looks for closed blocks in one network.

    Args:
        bodies: What ``opened`` returns.
        spelled: Returns Toffoli gates and signs for a function, if it is narrow enough.

    Attributes:
        work: The amplitudes that were updated so far, roughly.
    """

    def __init__(
        self,
        network: Network,
        bodies: list[list[Gate]],
        constants: Iterable[tuple[int, int]],
        spelled: Callable[[Function], list[Gate] | None],
    ) -> None:
        self.work, self._spelled = 0, spelled
        facts = Facts(network.num_wires, constants=constants)
        gates, known, self._firsts, self._shifts = list[Gate](), list[int](), [0], [0]
        for whole, body in zip(network, bodies, strict=True):
            parts = [part for gate in body for part in self._primitives(gate)]
            placed = [part for part in parts if part.wires]
            if facts.clean or 1 in facts.held:
                held = (facts.held[wire] for part in placed for wire in part.wires)
                known += (value if value < 2 else -1 for value in held)
            else:
                known += [-1] * sum(len(part.wires) for part in placed)
            facts.step(whole)
            gates += placed
            self._firsts.append(len(gates))
            self._shifts.append(self._shifts[-1] + sum(p.angle for p in parts if not p.wires))
        self._free: list[tuple[int, Angle]] = [
            (at, g.angle) for at, g in enumerate(gates) if isinstance(g.angle, FreeAngle)
        ]
        for at, angle in self._free:
            gates[at] = gates[at]._replace(angle=angle.constant % TURN)
        flat = Network.from_gates(network.num_lines, gates)
        factors = np.exp(2j * np.pi * (flat.kinds == PHASE) * (flat.args / TURN))
        self._steps = Steps(
            flat.kinds, flat.starts, flat.wires, flat.roles, factors, np.array(known, np.int64)
        )
        is_fine = (flat.kinds == PHASE) & (flat.args % T_ANGLE != 0)
        is_fine[[at for at, _ in self._free]] = True
        changes = (flat.kinds == H) | (flat.kinds == X) & (flat.sizes > 1)
        self._fine, self._changes = (np.concatenate(([0], c.cumsum())) for c in (is_fine, changes))
        self._is_boundary = np.zeros(len(flat) + 1, dtype=bool)
        self._is_boundary[self._firsts] = True
        self._knows_any = bool((self._steps.known >= 0).any())

    def blocks_from(self, position: int) -> Iterator[ClosedBlock]:
        """Yield a few of the blocks that start at this gate of the network, the longest first."""
        start, stop = self._firsts[position : position + 2]
        last = min(start + _REACH, len(self._fine) - 1)
        if self._changes[start] == self._changes[stop]:
            return
        if self._fine[start] == self._fine[last] and not self._knows_any:
            return
        while True:
            free, stop = self._free_angles(start, last)
            course = self._followed(range(start, stop), _PROBES, free, _GENERIC)[1]
            if not (ends := self._ends(start, course)):
                return
            is_cut_short = start + len(course.targets) == last < len(self._fine) - 1
            if not is_cut_short or ends[-1] < last - _REACH // 2:
                break
            last = min(last + max(last - start, _REACH), len(self._fine) - 1)
        inputs = np.arange(1 << course.num_inputs[ends[-1] - start - 1])
        course = self._followed(range(start, ends[-1]), inputs, free, _GENERIC)[1]
        for end in self._worth_trying(start, course):
            at, stop = end - start - 1, bisect_left(self._firsts, end)
            found = self._proved(range(start, end), int(course.targets[at]))
            if found is not None:
                shift = phase(self._shifts[stop] - self._shifts[position])
                yield ClosedBlock(stop, [*found[0], shift], found[1])

    def note_zeros(self, block: ClosedBlock) -> None:
        """Let the next block count on the zeros that this one restores, as in a second step."""
        steps, first = self._steps, self._firsts[block.stop]
        low, high = steps.starts[first], steps.starts[min(first + _REACH, len(steps.kinds))]
        for line in block.zeros:
            steps.known[low + np.flatnonzero(steps.wires[low:high] == line)[:1]] = 0

    def _primitives(self, gate: Gate) -> list[Gate]:
        if (phases := phases_of(gate)) is not None:
            return phases
        if (function := function_of(gate)) is not None:
            if (gates := self._spelled(function)) is None:
                return [gate]
            return [part for each in gates for part in self._primitives(each.on(gate.targets))]
        return [part for each in without_root(gate) for part in without_fredkin(each)]

    def _free_angles(self, start: int, stop: int) -> tuple[_Free | None, int]:
        """Return the free angles from ``start`` on that share a unit, and where that ends."""
        free: _Free | None = None
        first = bisect_left(self._free, start, key=lambda entry: entry[0])
        for at, angle in self._free[first : first + _MAX_DEGREE + 1]:
            if at >= stop:
                break
            free = free or _Free(FreeAngle(angle.weights), [], [])
            symbol, weight = next(iter(free.unit.weights))
            multiple = round(dict(angle.weights).get(symbol, 0) / weight)
            degree = sum(map(abs, free.multiples)) + abs(multiple)
            if isinstance(angle - free.unit * multiple, FreeAngle) or degree > _MAX_DEGREE:
                return free, at
            free.positions.append(at)
            free.multiples.append(multiple)
        return free, stop

    def _followed(
        self, span: range, inputs: Array, free: _Free | None, turns: float
    ) -> tuple[States, Course]:
        factors, positions = self._steps.factors, free.positions if free else []
        constants = factors[positions]
        factors[positions] *= np.exp(2j * np.pi * turns * np.array(free.multiples if free else []))
        states, course = follow(self._steps, span, inputs, MAX_INPUTS, _MAX_AXES)
        factors[positions] = constants
        self.work += len(inputs) * (len(course.targets) + 1) << _MAX_AXES // 2
        return states, course

    def _ends(self, start: int, course: Course) -> list[int]:
        """Return where the block is closed and could gain."""
        after = slice(start + 1, start + 1 + len(course.targets))
        is_end = (course.targets != OPEN) & self._is_boundary[after]
        is_end &= (self._fine[after] > self._fine[start]) | (course.has_worked != 0)
        is_end &= self._changes[after] >= self._changes[start] + _FEWEST_CHANGES
        return [start + 1 + at for at in np.flatnonzero(is_end & (course.num_inputs > 1)).tolist()]

    def _worth_trying(self, start: int, course: Course) -> list[int]:
        """The last end, the last that has turned since the one before, and narrower blocks."""
        ends = self._ends(start, course)
        turned = [b for a, b in pairwise([start, *ends]) if self._fine[a] < self._fine[b]]
        by_width = {course.num_inputs[end - start - 1]: end for end in turned or ends}
        return sorted({*ends[-1:], *by_width.values()}, reverse=True)[:_ENDS_TRIED]

    def _proved(self, span: range, target: int) -> tuple[list[Gate], list[int]] | None:
        """Return the gates of a closed block, and its lines that are zero at both ends."""
        steps = self._steps
        slots = slice(steps.starts[span.start], steps.starts[span.stop])
        wires, known = steps.wires[slots], steps.known[slots]
        saved = known.copy()
        known[wires == target] = -1  # its gates stay, even if it is known
        firsts = np.sort(np.unique(wires, return_index=True)[1])
        lines, inputs = wires[firsts].tolist(), wires[firsts[known[firsts] < 0]].tolist()
        zeros = wires[firsts[known[firsts] == 0]].tolist()
        free = self._free_angles(span.start, span.stop)[0]
        # Each amplitude is a polynomial in one root of unity, so this many values determine it.
        points = 2 * sum(map(abs, free.multiples)) + 1 if free else 1
        runs = [
            self._followed(span, np.arange(1 << len(inputs)), free, point / points)
            for point in range(points if len(inputs) <= MAX_INPUTS else 0)
        ]
        known[:] = saved
        if not runs or any(
            len(course.targets) < len(span) or course.targets[-1] not in (target, NO_TARGET)
            for _, course in runs
        ):
            return None
        bit = 0 if target == NO_TARGET else 1 << lines.index(target)
        flips = {int(states.words[0] ^ states.first_words[0]) & ~bit for states, _ in runs}
        if len(flips) > 1:
            return None
        unit = free.unit if free else None
        if target == NO_TARGET:
            gates = diagonal_gates(np.array([states.amplitudes[:, 0] for states, _ in runs]), unit)
        else:
            at = inputs.index(target)
            inputs.insert(0, inputs.pop(at))
            gates = multiplexer_gates(np.array([_matrices(*run, bit, at) for run in runs]), unit)
        if gates is None:
            return None
        flipped = [line for at, line in enumerate(lines) if min(flips) >> at & 1]
        gates = [*(gate.on(inputs) for gate in gates), *map(toffoli, flipped)]
        return gates, [line for line in zeros if line not in flipped]


def _matrices(states: States, course: Course, bit: int, at: int) -> Array:
    """Return the target's matrix for each value of the other inputs. It is input ``at``."""
    columns = states.amplitudes[:, :2].copy()
    if not course.num_axes[-1]:
        is_one = states.words & bit != 0
        columns = columns[:, :1] * np.stack((~is_one, is_one), axis=1)
    return columns.reshape(-1, 2, 1 << at, 2).transpose(0, 2, 3, 1).reshape(-1, 2, 2)
