"""Single multi-controlled gates, as templates of CX and one-qubit gates.

Every template has its positive controls first, then its target, then any dirty helpers. Each
is the cheapest, for the cost model, of a few constructions that build on one another:

- relative-phase Toffolis and dirty ladders (Maslov, arXiv:1508.03273), here with rungs of any
  width, so that one helper serves 8 controls at the 8k-12 CX of a full ladder;
- conditionally clean lines (Khattar and Gidney, arXiv:2407.17966) where helpers run short;
- where there are none, rotations by Gray code or commutator (Barenco et al., quant-ph/9503016)
  with flips that may leave phases (Zindorf and Bose, arXiv:2404.02279), around an incrementer
  (da Silva and Park, arXiv:2203.11882), or as a Fourier-basis comparison.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache

from ..core.assembler import Assembler
from ..core.errors import LimitError
from ..core.gates import T_ANGLE, Z_ANGLE, Gate, cnot, hadamard, phase, toffoli
from ..core.goal import FEWEST_CX, Goal
from ..core.network import Network
from ..synthesis.arithmetic.fourier import fourier_comparator
from .literals import conditional_and

# Each further line halves the finest angle, and angles have 60 bits.
MAX_LINES_WITHOUT_HELPER = 56
# Past this, a relative-phase gate saves little over an exact one.
MAX_RELATIVE_CONTROLS = 12
_WIDEST_RUNG = 7
_WIDEST_GRAY_CODE = 4
# A gate with no spare line needs fine angles however it is built.
_FOURIER_BITS = 20
_KEPT_ANGLES = 2048
# Past this, a rotation for each line costs more than two increments.
_WIDEST_RECURSION = 16

Step = Gate | tuple[Network, Sequence[int]]


class NoSpareLineError(LimitError):
    """A gate spans all lines, and they are too many for exact angles."""


def _joined(num_lines: int, steps: Iterable[Step]) -> Network:
    out = Assembler(num_lines)
    for step in steps:
        if isinstance(step, Gate):
            out.add(step)
        else:
            out.place(*step)
    return out.network()


def _undone(steps: Sequence[Step]) -> list[Step]:
    return [
        step.inverse() if isinstance(step, Gate) else (step[0].inverse(), step[1])
        for step in reversed(steps)
    ]


def _cheapest(candidates: Iterable[Network], goal: Goal) -> Network:
    return min(candidates, key=goal.score)


@lru_cache(maxsize=_KEPT_ANGLES)
def controlled_rotation(controls: int, angle: int, goal: Goal) -> Network:
    """Return Rz(``angle``) on the target under the controls, exactly. It takes no helper."""
    target = controls

    def candidates() -> Iterator[Sequence[Step]]:
        if controls <= _WIDEST_GRAY_CODE:
            yield _gray_rotation(controls, angle)
        if 2 <= controls <= MAX_RELATIVE_CONTROLS:
            flip = [(relative_toffoli(controls, goal), range(controls + 1))]
            yield [
                phase(angle >> 1, [target]),
                *flip,
                phase(-(angle >> 1), [target]),
                *_undone(flip),
            ]
        if controls >= 3:
            first, second = ([(flip, range(controls + 1))] for flip in half_flips(controls, goal))
            ahead, back = phase(angle >> 2, [target]), phase(-(angle >> 2), [target])
            yield [ahead, *first, back, *second, ahead, *_undone(first), back, *_undone(second)]

    return _cheapest((_joined(controls + 1, steps) for steps in candidates()), goal)


def _gray_rotation(controls: int, angle: int) -> list[Gate]:
    gates = []
    for step in range(1, (1 << controls) + 1):
        changed = min((step & -step).bit_length(), controls) - 1
        share = angle >> controls
        gates += [phase(share if step % 2 else -share, [controls]), cnot(changed, controls)]
    return gates


@cache
def half_flips(controls: int, goal: Goal) -> tuple[Network, Network]:
    """Return two flips of the target, whose controls are together all. Each borrows the other's."""

    def split_at(middle: int) -> tuple[Network, Network]:
        low, high = range(middle), range(middle, controls)
        first, second = _flip(low, controls, high, goal), _flip(high, controls, low, goal)
        return _joined(controls + 1, first), _joined(controls + 1, second)

    middles = range(max(controls // 2 - 1, 1), controls // 2 + 1)
    return min(map(split_at, reversed(middles)), key=lambda pair: goal.score(pair[0] + pair[1]))


def _flip(controls: Sequence[int], target: int, dirty: Sequence[int], goal: Goal) -> list[Step]:
    borrowed = dirty[: len(controls)]
    return [(phased_flip(len(controls), len(borrowed), goal), [*controls, target, *borrowed])]


@cache
def phased_flip(controls: int, dirty: int, goal: Goal) -> Network:
    """Flip the target, up to a phase that depends on the other lines alone."""
    target, width = controls, controls + 1 + dirty
    if controls == 1:
        return Network.from_gates(width, [cnot(0, 1)])
    candidates = []
    for bottom in (2, 3) if goal.gate_set.has_rotations and controls > 2 else (2,):
        # In the X basis the flip is a sign. Rungs carry the target down to the last helper.
        rest = controls - bottom
        count = min(rest, dirty)
        if rest > count * 3:
            continue
        rungs: list[Step] = []
        held, used = target, bottom
        for rung in range(count):
            size, helper = (rest + rung) // count, target + 1 + rung
            lines = [*range(used, used + size), held, helper]
            rungs.append((relative_toffoli(size + 1, goal), lines))
            held, used = helper, used + size
        sign = Network.from_gates(bottom + 1, _gray_rotation(bottom, Z_ANGLE))
        steps = [*rungs, (sign, [*range(bottom), held]), *_undone(rungs)]
        candidates.append(_joined(width, [hadamard(target), *steps, hadamard(target)]))
    if goal.gate_set.has_rotations and controls == _WIDEST_GRAY_CODE:
        turn = hadamard(target)
        candidates.insert(0, _joined(width, [turn, *_gray_rotation(controls, Z_ANGLE), turn]))
    elif controls > 2:
        candidates.insert(0, _joined(width, [(exact_toffoli(controls, dirty, goal), range(width))]))
    return _cheapest(candidates, goal)


def _tilt(controls: Sequence[int], target: int, goal: Goal) -> list[Step]:
    """Turn the target so that a flip, and then the mirror of this, needs ``controls`` too."""
    flip = (relative_toffoli(len(controls), goal), [*controls, target])
    return [hadamard(target), phase(T_ANGLE, [target]), flip, phase(-T_ANGLE, [target])]


@cache
def relative_toffoli(controls: int, goal: Goal) -> Network:
    """Return a Toffoli times a diagonal on all its lines: 3, 6, 10, 14, 20 CX from 2 controls."""
    if controls == 1:
        return Network.from_gates(2, [cnot(0, 1)])

    def split_at(outer: int) -> Network:
        tilt = _tilt(range(outer), controls, goal)
        middle = _flip(range(outer, controls), controls, range(outer), goal)
        return _joined(controls + 1, [*tilt, *middle, *_undone(tilt)])

    return _cheapest(map(split_at, range(1, min(controls, 6))), goal)


def exact_toffoli(controls: int, dirty: int, goal: Goal) -> Network:
    """Return a Toffoli on three or more controls that borrows at most ``dirty`` lines."""
    return _exact_toffoli(controls, min(dirty, (controls - 1) // 2), goal)


@cache
def _exact_toffoli(controls: int, dirty: int, goal: Goal) -> Network:
    target = controls
    if not dirty:
        sign = (controlled_phase(controls + 1, Z_ANGLE, goal), range(controls + 1))
        return _joined(controls + 1, [hadamard(target), sign, hadamard(target)])
    candidates = []
    if (shape := _ladder_shape(controls, dirty, goal)) is not None:
        candidates.append(_ladder(controls, shape, goal))
    if controls > 7 and (shape is None or max(shape[2:], default=3) > 2 or shape[1] > 5):
        candidates += (_conditionally_clean(controls, root, goal) for root in (3, 5))
    return _cheapest(candidates, goal)


@cache
def _price(controls: int, goal: Goal) -> int:
    return goal.cost(relative_toffoli(controls, goal))


@cache
def _rung_price(controls: int, goal: Goal) -> int:
    return 2 * goal.cost(_joined(controls + 2, _rung(range(controls), controls, goal)))


def _ladder_shape(controls: int, dirty: int, goal: Goal) -> list[int] | None:
    """Return how many controls go to the top, the bottom and each rung."""
    shapes = []
    for top in range(min(3, controls - 1)):
        top_price = goal.cost(_joined(top + 2, _top(range(top), top, top + 1, goal)))
        for bottom in range(2, min(controls - top, _WIDEST_RUNG) + 1):
            rest = controls - top - bottom
            rungs = min(dirty - 1, (rest + 1) // 2)
            if rest > rungs * _WIDEST_RUNG:
                continue
            sizes = [(rest + i) // rungs for i in range(rungs)]
            price = top_price + _price(bottom, goal)
            price += sum(_rung_price(size, goal) for size in sizes)
            shapes.append((price, max(bottom, 3), [top, bottom, *sizes]))
    return min(shapes)[-1] if shapes else None


def _top(controls: Sequence[int], target: int, helper: int, goal: Goal) -> list[Step]:
    """Flip the target under the helper and the controls, up to a phase that ignores the helper."""
    if not controls:
        return [cnot(helper, target)]
    sign = (controlled_rotation(len(controls) + 1, Z_ANGLE, goal), [*controls, target, helper])
    return [hadamard(target), sign, hadamard(target)]


def _rung(controls: Sequence[int], helper: int, goal: Goal) -> list[Step]:
    """Return a relative-phase Toffoli onto the next helper, up to its last use of this one.

    The rest of it would cancel against the rung's mirror.
    """
    target = helper + 1
    read = cnot(helper, target)
    if len(controls) == 1:
        return [*_tilt(controls, target, goal), read]
    walk = [read, phase(-T_ANGLE, [target]), cnot(controls[-1], target), phase(T_ANGLE, [target])]
    return [*_tilt(controls[:-1], target, goal), hadamard(target), *walk, read]


def _ladder(controls: int, shape: list[int], goal: Goal) -> Network:
    top_size, bottom, *rungs = shape
    helper, used = controls + 1, bottom
    toggle: list[Step] = [(relative_toffoli(bottom, goal), [*range(bottom), helper])]
    for size in rungs:
        rung = _rung(range(used, used + size), helper, goal)
        toggle = [*rung, *toggle, *_undone(rung)]
        helper, used = helper + 1, used + size
    top = _top(range(used, used + top_size), controls, helper, goal)
    return _joined(helper + 1, [*top, *toggle, *_undone(top), *_undone(toggle)])


def _conditionally_clean(controls: int, root: int, goal: Goal) -> Network:
    helper = controls + 1
    beside = [controls - 1] if goal.gate_set.has_rotations else []
    gates, result = conditional_and(range(2 * root, 2 * (controls - len(beside)), 2), [0, 2])
    compute: list[Step] = [
        (relative_toffoli(2, goal), gate.wires) if gate.positive else gate for gate in gates
    ]
    body = [*compute, *_top([result >> 1, *beside], controls, helper, goal), *_undone(compute)]
    toggle = [(relative_toffoli(root, goal), [*range(root), helper])]
    return _joined(helper + 1, [*body, *toggle, *_undone(body), *_undone(toggle)])


@lru_cache(maxsize=_KEPT_ANGLES)
def controlled_phase(lines: int, angle: int, goal: Goal) -> Network:
    """Return a phase on the all-ones state, with no helper and so with ever finer angles."""
    if lines > MAX_LINES_WITHOUT_HELPER:
        raise NoSpareLineError(
            f"a gate on {lines} lines needs a spare line, as more than "
            f"{MAX_LINES_WITHOUT_HELPER} do; add one with helper_lines=1"
        )
    candidates = []
    if goal.gate_set.has_rotations and lines > _WIDEST_RUNG and angle == Z_ANGLE:
        target = lines - 1
        if (flip := fourier_comparator(target, (1 << target) - 1, _FOURIER_BITS)) is not None:
            return Network.from_gates(lines, [hadamard(target), *flip, hadamard(target)])
    if goal.gate_set.has_rotations and lines > _WIDEST_RUNG + 1:
        increment = _increment(lines - 1)
        candidates.append([*_on_carry(angle, lines - 1, increment), *_undone(increment)])
    if not candidates or lines <= _WIDEST_RECURSION:
        steps: list[Step] = [phase(angle >> lines - 1, [0])]
        for controls in range(1, lines):
            rotation = controlled_rotation(controls, angle >> lines - 1 - controls, goal)
            steps.append((rotation, range(controls + 1)))
        candidates.append(steps)
    return _cheapest((_joined(lines, each) for each in candidates), goal)


def _increment(lines: int) -> list[Step]:
    """Add one to the first lines, up to a diagonal."""
    steps: list[Step] = [toffoli(0)]
    for top in range(1, lines):
        if top < _WIDEST_RUNG:
            steps = [(relative_toffoli(top, FEWEST_CX), range(top + 1)), *steps]
        else:
            steps = [hadamard(top), *_on_carry(Z_ANGLE, top, steps), hadamard(top)]
    return steps


def _on_carry(angle: int, line: int, increment: list[Step]) -> list[Step]:
    """Increment the lines below ``line``, and turn it by ``angle`` where they overflow.

    The carry is ``(before + 1 - after) / 2**line``, which takes only two-line phases.
    """

    def weighted(bits: range, sign: int) -> Iterator[Gate]:
        for bit in bits:
            half = sign * (angle >> line - max(bit, 1) + 1)
            yield from (phase(half, [bit]), phase(half, [line]), cnot(bit, line))
            yield from (phase(-half, [line]), cnot(bit, line))

    return [*weighted(range(line), 1), *increment, *weighted(range(1, line), -1)]
