"""Proves two networks equal by walking both, while their difference stays a few small matrices.

After some gates ``A`` of one and ``B`` of the other, the difference is ``A·B†``. We keep it as a
product of *patches*, each a unitary from some lines of ``b`` to as many lines of ``a``. A line
leaves its patch as soon as it can. So a SWAP only renames lines, and it does not matter where
one-qubit gates were merged, or how a block on a few lines was rebuilt.
"""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ...core.angles import nearest_angle
from ...core.gates import DIAGONAL, X_TYPE, Gate
from ...core.network import Array, Network
from ..numeric.blocks import Block, Single, fused, target_matrix
from ..numeric.rounding import STEP_TOLERANCE, TOLERANCE
from .global_phases import is_no_phase, split_global_phase

_MAX_PATCH_LINES = 5
_X, _Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])

# Line ``n`` of ``a`` is the axis ``n`` of a patch, and line ``n`` of ``b`` is the axis ``~n``.
Axes = tuple[int, ...]


class _Move(NamedTuple):
    """A gate of either side. Its matrix has the highest bit first, and is conjugated for ``b``."""

    axes: Axes
    matrix: Array | None
    gate: Gate | None = None


@dataclass(eq=False)
class _Patch:
    axes: Axes
    tensor: Array

    def rows(self, axes: Axes) -> tuple[Array, Axes]:
        """Return the tensor as a matrix whose rows are ``axes``, and the axes of its columns."""
        others = tuple([axis for axis in self.axes if axis not in axes])
        order = [self.axes.index(axis) for axis in axes + others]
        return self.tensor.transpose(order).reshape(1 << len(axes), -1), others

    def times(self, axes: Axes, matrix: Array) -> "_Patch":
        rows, others = self.rows(axes)
        return _Patch(axes + others, (matrix @ rows).reshape(self.tensor.shape))

    def commutes(self, own: int, other: int, pauli: Array) -> bool:
        """Whether ``pauli`` on the line ``own`` of ``a`` is ``pauli`` on ``other`` of ``b``."""
        turned = self.times((own,), pauli).times((other,), pauli).rows(self.axes)[0]
        return bool(abs(turned.ravel() - self.tensor.ravel()).max() < STEP_TOLERANCE)


def walks_together(a: Network, b: Network) -> bool:
    """Whether that proves two networks on the same lines equal.

    A phase is ignored if only measured values decide it, and so a global one if there are any.
    """
    (a, first), (b, second) = split_global_phase(a), split_global_phase(b)
    if not (a.sizes.all() and b.sizes.all()):
        return False
    walk = _Walk(a.num_lines, [*_moves(a, is_second=False), *_moves(b, is_second=True)])
    if not walk.run() or (factor := walk.factor()) is None:
        return False
    is_measured = any(gate.opaque and gate.opaque.measures for gate in a)
    return is_measured or is_no_phase(first - second + nearest_angle(cmath.phase(factor)))


def _moves(network: Network, *, is_second: bool) -> Iterator[_Move]:
    if not len(network):
        return
    program = fused(network)
    matrices = program.matrices
    for step in program.steps:
        gate = None
        matrix: Array | None
        if isinstance(step, Single):
            lines, matrix = [step.line], matrices.values[step.matrix]
        elif isinstance(step, Block):
            whole = matrices.then(matrices.beside(*step.parts[0][:2]), step.matrix)
            lines, matrix = [step.high, step.low], matrices.values[whole]
        else:
            lines, matrix, gate = list(step.wires[::-1]), _matrix(step), step
        if is_second:
            lines, matrix = [~line for line in lines], None if matrix is None else matrix.conj()
        yield _Move(tuple(lines), matrix, gate)


def _matrix(gate: Gate) -> Array | None:
    if len(gate.wires) > _MAX_PATCH_LINES or (gate.opaque and gate.opaque.matrix is None):
        return None
    controls = len(gate.controls)
    acts = slice((1 << len(gate.positive)) - 1, None, 1 << controls)
    matrix = np.eye(1 << len(gate.wires), dtype=complex)
    matrix[acts, acts] = target_matrix(gate)
    return matrix


class _Walk:
    def __init__(self, num_lines: int, moves: list[_Move]) -> None:
        self._moves, self._drift = moves, 0.0
        self._patches: dict[int, _Patch] = {}
        self._queues: dict[int, list[int]] = {}  # the moves on each axis, the next one last
        for line in range(num_lines):
            self._keep(_Patch((line, ~line), np.eye(2, dtype=complex)))
            self._queues[line], self._queues[~line] = [], []
        for index in range(len(moves) - 1, -1, -1):
            for axis in moves[index].axes:
                self._queues[axis].append(index)
        self._stirred = list(self._queues)  # axes whose next move may have become easy
        self._measured: set[int] = set()  # axes whose last move measured them

    def run(self) -> bool:
        while True:
            while self._stirred:
                if (index := self._next_on(self._stirred.pop())) is not None:
                    self._try(index)
            if not any(self._queues.values()):
                return True
            if not self._force():
                return False

    def factor(self) -> complex | None:
        """Return the difference, if it is just a number."""
        total = 1 + 0j
        for line in range(len(self._patches) // 2):
            if set((patch := self._patches[line]).axes) != {line, ~line}:
                return None
            total *= (corner := patch.tensor[0, 0])
            self._drift += abs(patch.tensor - corner * np.eye(2)).max()
        return total if self._drift <= TOLERANCE else None

    def _next_on(self, axis: int) -> int | None:
        """Return the next move on ``axis``, unless it waits for another."""
        if not (queue := self._queues[axis]):
            return None
        is_next = all(self._queues[each][-1] == queue[-1] for each in self._moves[queue[-1]].axes)
        return queue[-1] if is_next else None

    def _under(self, index: int) -> list[_Patch]:
        return list(dict.fromkeys(self._patches[axis] for axis in self._moves[index].axes))

    def _try(self, index: int) -> None:
        """Make a move that joins no patches, or only those that the other side joins too."""
        move, patches = self._moves[index], self._under(index)
        if move.matrix is not None and len(patches) == 1:
            self._make([index])
            return
        opposite = [axis for axis in patches[0].axes if (axis < 0) != (move.axes[0] < 0)]
        for other in dict.fromkeys(map(self._next_on, opposite)):
            if other is None or set(self._under(other)) != set(patches):
                continue
            if move.matrix is None:
                if self._pass(*sorted([index, other])):
                    return
            elif self._moves[other].matrix is not None and _width(patches) <= _MAX_PATCH_LINES:
                self._make([index, other])
                return

    def _force(self) -> bool:
        """Make the move of one side that leaves the smallest patch."""
        ready = sorted({at for at in map(self._next_on, self._queues) if at is not None})
        options = [
            (_width(self._under(at)), at) for at in ready if self._moves[at].matrix is not None
        ]
        if not options or min(options)[0] > _MAX_PATCH_LINES:
            return False
        self._make([min(options, key=lambda each: (not self._is_local(each[1]), *each))[1]])
        return True

    def _is_local(self, index: int) -> bool:
        """Whether a move on two lines at most swaps them, beside gates on one line."""
        matrix = self._moves[index].matrix
        if matrix is None or len(matrix) != 4 or _width(self._under(index)) > _MAX_PATCH_LINES:
            return False
        patch = _Patch((0, 1, 2, 3), matrix.reshape(2, 2, 2, 2))
        return any(_split(patch, pair) for pair in ((0, 2), (0, 3)))

    def _make(self, indices: list[int]) -> None:
        patch, *others = self._under(indices[0])
        for other in others:
            patch = _Patch(patch.axes + other.axes, np.multiply.outer(patch.tensor, other.tensor))
        moved: Axes = ()
        for index in indices:
            axes, matrix, _ = self._moves[index]
            patch, moved = patch.times(axes, np.asarray(matrix)), moved + axes
            self._advance(index)
        self._stirred += patch.axes
        while len(patch.axes) > 2:
            sides = [a for a in patch.axes if a >= 0], [a for a in patch.axes if a < 0]
            pairs = (pair for pair in product(*sides) if pair[0] in moved or pair[1] in moved)
            if not (found := next(filter(None, (_split(patch, pair) for pair in pairs)), None)):
                break
            single, patch, error = found
            self._keep(single)
            self._drift += error
        self._keep(patch)

    def _pass(self, first: int, second: int) -> bool:
        """Pass an operation that has no matrix, if the difference commutes with it."""
        (own, _, gate), (other, _, twin) = self._moves[first], self._moves[second]
        if gate is None or twin is None or _shape(gate) != _shape(twin):
            return False
        for axis, opposite, role in zip(own, other, gate.roles[::-1], strict=True):
            patch, paulis = self._patches[axis], [_Z] * (role != X_TYPE) + [_X] * (role > DIAGONAL)
            if opposite not in patch.axes or not all(
                patch.commutes(axis, opposite, pauli) for pauli in paulis
            ):
                return False
        self._advance(first)
        self._advance(second)
        if gate.opaque is not None and gate.opaque.measures:
            self._measured |= {own[-1], other[-1]}
            self._drop_phases(self._patches[own[-1]])
        return True

    def _drop_phases(self, patch: _Patch) -> None:
        """On lines that were all just measured, a patch that keeps their values does nothing."""
        own, other = [a for a in patch.axes if a >= 0], [a for a in patch.axes if a < 0]
        pairs = [pair for pair in product(own, other) if patch.commutes(*pair, _Z)]
        if self._measured.issuperset(patch.axes) and len(pairs) == len(own):
            for pair in pairs:
                self._keep(_Patch(pair, np.eye(2, dtype=complex)))
            self._stirred += patch.axes

    def _advance(self, index: int) -> None:
        for axis in self._moves[index].axes:
            self._queues[axis].pop()
            self._measured.discard(axis)
            self._stirred.append(axis)

    def _keep(self, patch: _Patch) -> None:
        self._patches.update(dict.fromkeys(patch.axes, patch))


def _width(patches: list[_Patch]) -> int:
    return sum(len(patch.axes) for patch in patches) // 2


def _shape(gate: Gate) -> tuple[object, ...]:
    return gate.kind, gate.angle, gate.opaque, gate.roles


def _split(patch: _Patch, pair: Axes) -> tuple[_Patch, _Patch, float] | None:
    """Return the patch of two axes, the rest and the error, if ``patch`` is their product."""
    rows, others = patch.rows(pair)
    column = rows[:, abs(rows).argmax() % rows.shape[1]]
    column = column * (2 / np.vdot(column, column).real) ** 0.5
    rest = column.conj() @ rows / 2
    if (error := float(abs(rows - column[:, None] * rest).max())) > STEP_TOLERANCE:
        return None
    return (
        _Patch(pair, column.reshape(2, 2)),
        _Patch(others, rest.reshape((2,) * len(others))),
        error,
    )
