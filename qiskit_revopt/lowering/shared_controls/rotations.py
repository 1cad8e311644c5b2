"""Phases under shared controls, at a cost that is linear in the controls. Angles may be free.

With clean lines, the controls are first narrowed to a few. With none, each target turns by a
quarter of its angle between flips under one half of the controls and the other.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...core.angles import Angle, FreeAngle, centred, is_negligible
from ...core.gates import TURN, Z_ANGLE, Gate, cnot, inverted, phase, toffoli
from ...core.goal import Goal
from ...synthesis.diagonal.spectrum import on_parities, spectrum
from ..literals import literals_of, narrowed, under
from ..multi_controlled import MAX_LINES_WITHOUT_HELPER, half_flips, phased_flip


class Group(NamedTuple):
    """Phases on one line each, where all the ``controls``, which are literals, hold."""

    controls: tuple[int, ...]
    phases: list[Gate]

    def under(self, literals: Sequence[int]) -> list[Gate]:
        return [under(gate, [*literals, *literals_of(gate)]) for gate in self.phases]


def few_controls(goal: Goal) -> int:
    """Up to this many controls, a Gray path is cheaper than flips."""
    return 3 if goal.gate_set.has_rotations else 2


def groups_of(phases: Sequence[Gate]) -> list[Group]:
    """Give each phase the controls that it shares with the most others."""
    cubes = [frozenset(literals_of(gate)) for gate in phases]
    shared = Counter(cube - {literal} for cube in cubes for literal in cube)
    # A rotation is a pair of opposite phases, which must stay together.
    angles = {cube: gate.angle for cube, gate in zip(cubes, phases, strict=True)}
    members: dict[frozenset[int], list[Gate]] = defaultdict(list)

    def rank(cube: frozenset[int], own: int) -> tuple[bool, int, int]:
        twin = angles.get(cube ^ {own, own ^ 1})
        is_rotation = twin is not None and is_negligible(twin + angles[cube])
        return is_rotation, shared[cube - {own}], own >> 1

    for cube, gate in sorted(zip(cubes, phases, strict=True), key=lambda pair: -len(pair[0])):
        (is_rotation, *_), own = max((rank(cube, literal), literal) for literal in cube)
        if cube in members and not is_rotation:
            members[cube].append(phase(gate.angle))
        else:
            members[cube - {own}].append(under(gate, [own]))
    return [Group(tuple(sorted(controls)), gates) for controls, gates in members.items()]


def turns_of(group: Group) -> tuple[dict[int, Angle], Angle]:
    """Return the phases of ``group`` as a Z rotation of each line, and the phase that is left."""
    turns: dict[int, Angle] = defaultdict(int)
    mean: Angle = 0
    for gate in group.phases:
        angle = centred(gate.angle)
        mean += angle >> len(gate.wires)
        for line in gate.wires:
            turns[line] += angle if gate.positive else -angle
    turns = {line: angle for line, angle in turns.items() if angle}
    if turns and is_negligible(mean - Z_ANGLE):  # a whole turn of one target gives that sign
        turns[min(turns)] += TURN
        mean = 0
    return turns, mean


def with_clean_lines(group: Group, clean: Sequence[int], width: int) -> list[Gate]:
    """Return gates for ``group`` in which about ``width`` literals stand for its controls."""
    if len(group.phases) == 1:  # its own line is one more control
        (gate,) = group.under(group.controls)
        group, width = Group(tuple(literals_of(gate)), [phase(gate.angle)]), width + (width > 1)
    compute, literals = narrowed(list(group.controls), list(clean), width)
    return [*compute, *on_parities(spectrum(group.under(literals))), *reversed(compute)]


def with_flips(group: Group, dirty: Sequence[int], goal: Goal, *, halves: bool) -> list[Gate]:
    """Return gates for ``group`` that need no clean line.

    Args:
        halves: Flip four times under half the controls. Otherwise flip twice under all, which
            takes more CX gates and half the rotations.
    """
    turns, mean = turns_of(group)
    if len(group.phases) == 1 and _is_left_whole(group.phases[0].angle, group.controls):
        return group.under(group.controls)
    gates = list(_rotations(group.controls, turns, dirty, goal, halves)) if turns else []
    if is_negligible(mean):
        return gates
    *controls, last = group.controls
    rest = Group(tuple(controls), [under(phase(mean), [last])])
    if len(controls) <= few_controls(goal):
        return gates + on_parities(spectrum(rest.under(controls)))
    return gates + with_flips(rest, [*dirty, *turns], goal, halves=halves)


def _is_left_whole(angle: Angle, controls: Sequence[int]) -> bool:
    """Whether the lowering has its own constructions for such a phase gate."""
    if isinstance(angle, FreeAngle):
        return False
    return angle % TURN == Z_ANGLE or len(controls) < MAX_LINES_WITHOUT_HELPER


def _rotations(
    controls: Sequence[int], turns: dict[int, Angle], dirty: Sequence[int], goal: Goal, halves: bool
) -> Iterator[Gate]:
    first, *others = turns
    spare = [line for line in dirty if line not in turns][: len(controls)]
    lines = [*(literal >> 1 for literal in controls), first, *spare]
    if halves or not spare:
        templates = list(half_flips(len(controls), goal))
    else:
        templates = [phased_flip(len(controls), len(spare), goal)]
    flips = [[gate.on(lines) for gate in template] for template in templates]
    fan = [cnot(first, line) for line in others]
    nots = [toffoli(literal >> 1) for literal in controls if literal & 1]
    yield from nots
    for step, flip in enumerate([*flips, *map(inverted, flips)]):
        for line, angle in turns.items():
            share = angle >> len(flips)
            yield phase(-share if step % 2 else share, [line])
        yield from (*fan, *flip, *fan)
    yield from nots
