"""Lift a circuit to a path sum, recovering the logic that it was lowered from.

A line that leaves the classical basis takes a summed variable. As soon as the phases on that
variable make the line classical again, the variable gives way to a function of other values.
So a relative-phase Toffoli or a multiplexer becomes one derived value and a few phases.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.errors import LimitError
from ...core.gates import PHASE, S_ANGLE, SWAP, VDG, Gate, H, V, X
from ..numeric.blocks import BASE_MATRICES, IDENTITY, Block, Program, Single, target_matrix
from ..numeric.rounding import to_angle
from .frames import Plan, Rotation, dyadic_rotation, is_dyadic, plan
from .path_sum import Form, PathSum
from .tables import monomials, parity_phases, permutation_of

if TYPE_CHECKING:
    from ..diagrams.running_sum import RunningSum

# A phase gate on up to this many open values is spread over parities, which keeps them open.
_MAX_SPREAD = 4


def lift(program: Program, fixed: dict[int, int]) -> PathSum:
    """Return the path sum of ``program``, whose ``fixed`` lines start with the given values.

    Raises:
        LimitError: If a wide gate's matrix is no permutation with phases.
    """
    total = PathSum(program.num_lines, fixed)
    lift_onto(total, program)
    return total


def lift_onto(total: "PathSum | RunningSum", program: Program, *, literally: bool = False) -> None:
    """Apply ``program`` to a sum of either kind.

    Args:
        literally: Let each H gate take a variable where it stands. That leaves more to sum out,
            but no frame at an odd angle where a line stays in superposition.
    """
    _Lifting(program, total, literally).run()


class _Lifting:
    def __init__(self, program: Program, total: Any, literally: bool) -> None:
        self.literally = literally
        self.program, self.matrices = program, program.matrices
        self.sum = total
        self.frames = [IDENTITY] * program.num_lines
        self.plans: dict[tuple[int, tuple[int, int], int], Plan | None] = {}
        self.rotations: dict[int, Rotation] = {}

    def run(self) -> None:
        self.sum.turn(self.sum.one, self.program.phase)
        for step in self.program.steps:
            if isinstance(step, Block):
                self._block(step)
            elif isinstance(step, Single):
                self._defer(step.line, step.matrix)
            else:
                self._wide(step)
        lines = range(self.program.num_lines)
        while sum(map(self._close, lines)):
            pass
        for line in lines:
            self._settle(line)

    def _defer(self, line: int, matrix: int) -> None:
        self.frames[line] = self.matrices.then(self.frames[line], matrix)

    def _close(self, line: int) -> bool:
        before = len(self.sum.variables)
        while closed := self.sum.close(line):
            frame = self.matrices.number(closed.frame)
            self.frames[line] = self.matrices.then(frame, self.frames[line])
        return len(self.sum.variables) < before

    def _rotation(self, matrix: int) -> Rotation:
        if matrix not in self.rotations:
            self.rotations[matrix] = dyadic_rotation(self.matrices.values[matrix])
        return self.rotations[matrix]

    def _rotate(self, line: int, matrix: int) -> None:
        """Apply a one-qubit unitary to the line's value."""
        phases, flip, global_phase, error = self._rotation(matrix)
        total = self.sum
        for position, angle in enumerate(phases):
            if position:
                total.branch(line)
            total.turn(total.value(line), angle)
        if flip:
            total.assign(line, total.value(line) ^ total.one)
        total.turn(total.one, global_phase)
        total.drift += error

    def _settle(self, line: int) -> Form:
        """Return the line's value in the computational basis."""
        if self.frames[line] != IDENTITY:
            self._close(line)
            self._rotate(line, self.frames[line])
            self.frames[line] = IDENTITY
        return self.sum.value(line)

    def _block(self, block: Block) -> None:
        for position, (on_low, on_high, gate) in enumerate(block.parts):
            self._defer(block.low, on_low)
            self._defer(block.high, on_high)
            if not position:
                is_literal = self.literally and self._is_as_written(block)
            if is_literal:
                for line in block.low, block.high:
                    if len(self._rotation(self.frames[line]).phases) > 1:
                        self._settle(line)
            elif not position and self._two_lines(block.low, block.high, block.matrix):
                return
            if not self._two_lines(block.low, block.high, gate):
                raise LimitError("a two-qubit matrix is no permutation in any basis")

    def _is_as_written(self, block: Block) -> bool:
        """Whether no resynthesis has left odd angles in a block, or before it."""
        singles = [self.frames[block.low], self.frames[block.high]]
        singles += (matrix for part in block.parts[1:] for matrix in part[:2])
        return all(is_dyadic(self._rotation(matrix).phases[1:-1]) for matrix in singles)

    def _plan(self, low: int, high: int, matrix: int) -> Plan | None:
        likely_control = int(bool(self.sum.open_in(self.sum.value(low))))
        key = matrix, (self.frames[low], self.frames[high]), likely_control
        if key not in self.plans:
            self.plans[key] = plan(self.matrices, *key)
        return self.plans[key]

    def _two_lines(self, low: int, high: int, matrix: int) -> bool:
        total = self.sum
        chosen = self._plan(low, high, matrix)
        if chosen is None:
            return False
        # Close a line before a change of basis, and before its table would grow.
        changing, closed = chosen.changes != (None, None), False
        for line, other in ((low, high), (high, low)):
            if changing or total.is_news(line, other):
                closed |= self._close(line)
        if closed and (chosen := self._plan(low, high, matrix)) is None:
            return False
        for line, change in zip((low, high), chosen.changes, strict=True):
            if change is not None:
                self._rotate(line, change)
        first, second = total.value(low), total.value(high)
        parities = (first, first, second, first ^ second, total.one)
        for mask, angle in chosen.phases:
            total.turn(parities[mask], angle)
        for line, mask, frame in zip((low, high), chosen.outputs, chosen.frames, strict=True):
            form = parities[mask & 3] ^ total.one if mask & 4 else parities[mask]
            if form is not (first if line == low else second):
                total.assign(line, form)
            self.frames[line] = frame
            if total.open_in(form):
                total.meet(line, (first, second, total.one))
        total.drift += chosen.error
        return True

    def _wide(self, gate: Gate) -> None:
        total = self.sum
        if gate.kind in (V, VDG):
            hadamard, (target,) = self.matrices.number(BASE_MATRICES[H]), gate.targets
            angle = S_ANGLE if gate.kind == V else -S_ANGLE
            self._defer(target, hadamard)
            self._wide(Gate(PHASE, (), (*gate.positive, target), gate.negative, angle))
            self._defer(target, hadamard)
            return
        for line in gate.wires:
            self._settle(line)
        controls = [total.value(line) for line in gate.positive]
        controls += (total.value(line) ^ total.one for line in gate.negative)
        targets = [total.value(line) for line in gate.targets]
        if gate.kind == PHASE:
            self._phase(controls, gate.angle)
        elif gate.kind in (X, SWAP):
            differ = [targets[0] ^ targets[1]] if gate.kind == SWAP else []
            change = total.product(controls + differ)
            for line, form in zip(gate.targets, targets, strict=True):
                total.assign(line, total.named(form ^ change) if total.variables else form ^ change)
            for line in gate.targets:
                self._close(line)  # between two H gates, the flip is a phase
        else:
            self._table(gate, targets)

    def _phase(self, controls: list[Form], angle: int) -> None:
        total = self.sum
        factors = [form for form in controls if total.open_in(form)]
        if len(factors) > _MAX_SPREAD:
            factors = []
        factors.append(total.product(form for form in controls if form not in factors))
        share = angle >> len(factors) - 1
        masks = range(1, 1 << len(factors))
        total.add_phases(factors, [(m, share if m.bit_count() % 2 else -share) for m in masks])

    def _table(self, gate: Gate, forms: list[Form]) -> None:
        matrix = target_matrix(gate)
        if (found := permutation_of(matrix)) is None:
            raise LimitError("a wide matrix is no permutation")
        images, slack = found
        phases, error = parity_phases(matrix[images, np.arange(len(matrix))])
        self.sum.add_phases(forms, phases)
        self.sum.turn(self.sum.one, to_angle(float(np.angle(matrix[images[0], 0]))))
        self.sum.drift += error + slack
        for bit, line in enumerate(gate.targets):
            self.sum.assign(line, self.sum.function(forms, monomials(images >> bit & 1)))
