"""Proves two networks equal if their rotations cancel, once the Clifford gates are moved aside.

A circuit is a Clifford operator after a list of rotations about Pauli operators. We run ``a`` and
then ``b`` backwards, and merge each rotation with the last one about its axis if all between them
commute with it. So it does not matter how gates that commute were ordered, how phases were folded,
or which CX, H, S and SWAP gates lead from one rotation to the next.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cache

from ...core.angles import Angle, FreeAngle
from ...core.gates import (
    DIAGONAL,
    PHASE,
    S_ANGLE,
    SWAP,
    T_ANGLE,
    TURN,
    X_TYPE,
    Z_ANGLE,
    Gate,
    H,
    Opaque,
    V,
    X,
    hadamard,
    phase,
    toffoli,
)
from ...core.network import Network
from ..numeric.rounding import TOLERANCE, Rounding
from ..path_sums.frames import rotation
from .clifford_frame import CliffordFrame, Pauli
from .global_phases import is_no_phase

# A phase on up to this many lines is spread over their parities, as a lowering spreads it.
_MAX_SPREAD = 3


def rotations_cancel(a: Network, b: Network) -> bool:
    """Whether that proves two networks on the same lines equal, global phase included."""
    word = _Word(a.num_lines)
    for gate in a:
        word.apply(gate, 1)
    for gate in reversed(b.gates):
        word.apply(gate, -1)
    angle = word.phase + word.frame.eighths * T_ANGLE + a.phase - b.phase
    is_identity = not word.live and word.frame.is_a_phase and is_no_phase(angle)
    return is_identity and word.drift <= TOLERANCE


class _Word(Rounding):
    """The operations that have not cancelled, and the Clifford operator that follows them.

    Each axis of an operation has a bit, and later ones have higher bits. The marks of a row of the
    frame are the axes that it anticommutes with.

    Attributes:
        live: The bits of the operations that are left.
    """

    def __init__(self, num_lines: int) -> None:
        super().__init__()
        self.frame = CliffordFrame(num_lines)
        self.live = 0
        self.phase: Angle = 0
        self._bits = 0
        # By axes: the first and the end of each operation's bits, its angle, and its sign.
        self._stacks: dict[Hashable, list[tuple[int, int, Angle, int]]] = defaultdict(list)
        self._spelled = cache(self._spell)

    def apply(self, gate: Gate, sign: int) -> None:
        """Apply ``gate``, or with a negative ``sign`` its inverse."""
        frame, (kind, targets, positive, negative, angle, opaque) = self.frame, gate
        if negative:
            for line in negative:
                frame.flip(line)
            self.apply(Gate(kind, targets, positive + negative, (), angle), sign)
            for line in negative:
                frame.flip(line)
        elif kind == PHASE:
            self._phase(positive, angle * sign)
        elif kind == X and len(positive) == 1:
            frame.cnot(positive[0], targets[0])
        elif kind == X and not positive:
            frame.flip(targets[0])
        elif kind == H and not positive:
            frame.hadamard(targets[0])
        elif kind == SWAP:
            frame.cnot(*targets)
            self.apply(Gate(X, targets[:1], positive + targets[1:]), sign)
            frame.cnot(*targets)
        elif opaque is None and kind != H:
            turn = Z_ANGLE if kind == X else S_ANGLE if kind == V else -S_ANGLE
            frame.hadamard(targets[0])
            self._phase(positive + targets, turn * sign)
            frame.hadamard(targets[0])
        elif opaque is not None and (body := self._spelled(opaque)) is not None:
            for part in body[::sign]:
                self.apply(part.on(targets), sign)
        else:
            self._carry(gate, sign)

    def _spell(self, opaque: Opaque) -> Sequence[Gate] | None:
        if opaque.body is not None:
            return opaque.body()
        if opaque.matrix is None or len(opaque.roles) != 1:
            return None
        angles, flips, global_phase, error = rotation(opaque.matrix())
        self.drift += error
        gates = [gate for angle in angles for gate in (hadamard(0), phase(angle, [0]))]
        return [phase(global_phase), *gates[1:], *[toffoli(0)] * flips]

    def _phase(self, lines: tuple[int, ...], angle: Angle) -> None:
        if not lines:
            self.phase += angle
        elif len(lines) == 1:
            self._rotate(lines[0], angle)
        elif len(lines) <= _MAX_SPREAD:
            # A product of two values is half of: one, plus the other, less their XOR.
            *others, first, second = lines
            half = angle >> 1
            self._phase((*others, first), half)
            self._phase((*others, second), half)
            self.frame.cnot(first, second)
            self._phase((*others, second), -half)
            self.frame.cnot(first, second)
        else:
            axes = [self.frame.z[line] for line in lines]
            key = frozenset(axis[:3] for axis in axes)
            earlier, _ = self._taken(key, axes)
            if total := self._rounded(earlier + angle):
                self._push(key, [(self.frame.x, line) for line in lines], total)

    def _rotate(self, line: int, angle: Angle) -> None:
        axis = self.frame.z[line]
        if not _is_clifford(angle):
            earlier, sign = self._taken(axis[:2], [axis])
            if sign != axis[2]:
                self.phase, earlier = self.phase + earlier, -earlier
            angle = self._rounded(earlier + angle)
        if _is_clifford(angle):
            self.frame.quarter_turns(line, angle % TURN // S_ANGLE)
        else:
            self._push(axis[:2], [(self.frame.x, line)], angle, axis[2])

    def _carry(self, gate: Gate, sign: int) -> None:
        """An operation that we cannot open cancels only against itself, on the same axes."""
        z, x = self.frame.z, self.frame.x
        axes, opposites = [], []
        for wire, role in zip(gate.wires, gate.roles, strict=True):
            for rows, others in [(z, x)] * (role != X_TYPE) + [(x, z)] * (role > DIAGONAL):
                axes.append(rows[wire])
                opposites.append((others, wire))
        key = gate.kind, gate.opaque, *(axis[:3] for axis in axes)
        if power := self._taken(key, axes)[0] + sign:
            self._push(key, opposites, power)

    def _rounded(self, angle: Angle) -> Angle:
        return angle if isinstance(angle, FreeAngle) else self.snapped(angle)

    def _taken(self, key: Hashable, axes: Sequence[Pauli]) -> tuple[Angle, int]:
        """Remove the last operation on these axes if none blocks it; return its angle and sign."""
        if not (stack := self._stacks.get(key)):
            return 0, 0
        first, end, angle, sign = stack[-1]
        later = self.live >> end
        if any(axis[3] >> end & later for axis in axes):
            return 0, 0
        stack.pop()
        self.live ^= (1 << end - first) - 1 << first
        return angle, sign

    def _push(
        self, key: Hashable, rows: Sequence[tuple[list[Pauli], int]], angle: Angle, sign: int = 0
    ) -> None:
        """Add an operation, each of whose axes anticommutes with just one of ``rows``."""
        first = self._bits
        self._bits += len(rows) or 1
        self.live |= (1 << self._bits - first) - 1 << first
        for bit, (side, line) in enumerate(rows, first):
            side[line] = (*side[line][:3], side[line][3] | 1 << bit)
        self._stacks[key].append((first, self._bits, angle, sign))


def _is_clifford(angle: Angle) -> bool:
    return isinstance(angle, int) and not angle % S_ANGLE
