"""Wide gates and phases under shared controls, each by its cheapest construction along a path.

Lines are taken in the order of their numbers, so that gates on the same lines share one path.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ..analysis.components import at_an_end
from ..analysis.facts import Facts
from ..core.angles import is_negligible
from ..core.functions.diagonal import phases_of, sealed
from ..core.gates import OPAQUE, TURN, Z_ANGLE, Gate, X, hadamard, inverted, phase, toffoli
from ..core.network import Network
from ..synthesis.diagonal.parity_phases import count_cx
from ..synthesis.diagonal.spectrum import spectrum
from ..synthesis.paths.chains import narrowed_to_three, narrowed_to_two
from ..synthesis.paths.gray_walks import MAX_WALK_LINES, gray_walk
from ..synthesis.paths.rotations import rotation_along_path
from .literals import under
from .shared_controls.rotations import Group, groups_of, turns_of

# With no helper, a phase takes quadratically many gates. Past this, other ways are far ahead.
_MAX_UNAIDED_CONTROLS = 24


def with_wide_gates_on_paths(
    network: Network, clean_lines: Collection[int], *, one_path: bool = False
) -> Network:
    """Return an equivalent network in which gates and diagonals on four or more lines are lowered.

    Args:
        one_path: Pass through the lines in between, which then need not make way.
    """
    is_last = at_an_end(network, -1)  # no line is borrowed after its measurement
    facts, used = Facts(network.num_wires, clean_lines), network.used_lines()
    gates: list[Gate] = []
    for gate in network.take(np.flatnonzero(~is_last)):
        if _is_wide(gate):
            clean = _nearest(facts.clean_beside(gate), gate.wires, used)
            dirty = _nearest(set(range(network.num_lines)).difference(gate.wires), gate.wires, used)
            gates += _lowered(gate, clean, dirty, used if one_path else ())
        else:
            gates.append(gate)
        facts.step(gate)
    return network.with_gates(gates) + network.take(np.flatnonzero(is_last))


def least_cx_on_paths(network: Network, has_clean_lines: bool) -> int:
    """Return about the fewest CX gates that the Toffoli gates and phases take, one by one."""
    controls = network.sizes[network.kinds != OPAQUE] - 1
    wide = 8 * controls - 8 if has_clean_lines else 12 * controls - 14
    return int(np.where(controls > 2, wide, controls * (controls + 1) // 2).sum())


def has_bystanders(network: Network) -> bool:
    """Whether a line that is in use lies between those of a wide gate."""
    used = network.used_lines()
    return any(len(_through(g.wires, used)) > len(g.wires) for g in network if _is_wide(g))


def phases_on_paths(
    phases: Sequence[Gate], clean: Sequence[int], dirty: Sequence[int], passed: Sequence[int] = ()
) -> list[Gate]:
    """Return gates for ``phases``, with a path for each set of shared controls.

    Args:
        dirty: Lines to borrow, the clean ones among them.
        passed: Lines that a path goes through if their numbers lie between those of its own.
    """
    gates: list[Gate] = []
    for group in groups_of(phases):
        nots = [toffoli(literal >> 1) for literal in group.controls if literal & 1]
        controls = [literal >> 1 for literal in group.controls]
        gates += nots + _cheapest(controls, group.phases, clean, dirty, passed) + nots
    return sealed(gates)


def walked(phases: Sequence[Gate], path: Sequence[int]) -> list[Gate] | None:
    """Return gates for ``phases`` that visit their parities along ``path``, if it is short."""
    if len(path) > MAX_WALK_LINES:
        return None
    position = {line: at for at, line in enumerate(path)}
    return gray_walk(spectrum([gate.on(position) for gate in phases]), path)


def _is_wide(gate: Gate) -> bool:
    return len(gate.wires) > 3 and (gate.kind == X or bool(phases_of(gate)))


def _lowered(
    gate: Gate, clean: Sequence[int], dirty: Sequence[int], passed: Sequence[int]
) -> list[Gate]:
    if gate.kind != X:
        return phases_on_paths(phases_of(gate) or [], clean, dirty, passed)
    sign = phase(Z_ANGLE, gate.positive + gate.targets, gate.negative)
    turn = hadamard(gate.targets[0])
    return [turn, *phases_on_paths([sign], clean, dirty, passed), turn]


def _nearest(lines: Collection[int], wires: Sequence[int], used: Sequence[int]) -> list[int]:
    """Put first the helpers beyond either end of ``wires``, and of those the idle and the near."""
    low, high, busy = min(wires), max(wires), set(used)
    return sorted(lines, key=lambda n: (low < n < high, n in busy, max(low - n, n - high), n))


def _cheapest(
    controls: list[int], phases: list[Gate], clean: Sequence[int], dirty: Sequence[int],
    passed: Sequence[int],
) -> list[Gate]:  # fmt: skip
    whole = Group(tuple(2 * line for line in controls), phases)
    options = filter(None, _constructions(whole, clean, dirty, passed))
    return min(options, key=count_cx, default=whole.under(whole.controls))


def _constructions(
    group: Group, clean: Sequence[int], dirty: Sequence[int], passed: Sequence[int]
) -> Iterator[list[Gate] | None]:
    """Yield the ways to build a group whose controls are all positive."""
    whole, (turns, mean) = group.under(group.controls), turns_of(group)
    targets = sorted({line for gate in group.phases for line in gate.wires})
    controls = _away_from(targets, [literal >> 1 for literal in group.controls])
    lines = sorted([*targets, *controls])
    is_alone = not passed or len(_through(lines, passed)) == len(lines)
    if is_alone or len(controls) < 2:
        is_even = len(whole) == 1 or len(targets) > 1
        yield walked(whole, lines if is_even else [*controls[:1], *targets, *controls[1:]])
    if len(lines) < 4 or len(controls) < 2:
        return
    nots = [toffoli(line) for line in whole[0].negative] if len(whole) == 1 else []
    if len(whole) == 1 and clean and is_alone:
        gates, three = narrowed_to_three(lines, clean)
        middle = walked([phase(whole[0].angle, three)], three)
        yield middle and nots + gates + middle + inverted(gates) + nots
    elif clean and len(controls) > 2 and is_alone:
        gates, (near, far) = narrowed_to_two(controls, clean)
        # A control that the chain leaves alone can be a target's second neighbour.
        path = [near, *targets, far] if near in controls else [*targets, near, far]
        if middle := walked(group.under([2 * near, 2 * far]), path):
            yield gates + middle + inverted(gates)
    if len(whole) == 1 and whole[0].angle == Z_ANGLE and dirty:
        # A whole turn of any line is a sign.
        yield nots + _rotation({dirty[0]: TURN}, lines, passed) + nots
    elif is_negligible(mean):
        yield _rotation(turns, controls, passed) if turns else None
    elif len(controls) <= _MAX_UNAIDED_CONTROLS:
        rest = [under(phase(mean), [2 * controls[0]])]
        rotations = _rotation(turns, controls, passed) if turns else []
        yield rotations + _cheapest(controls[1:], rest, clean, [*targets, *dirty], passed)


def _rotation(turns: dict[int, int], controls: Sequence[int], passed: Sequence[int]) -> list[Gate]:
    path = _through([*turns, *controls], passed)
    path = _away_from(list(turns), [line for line in path if line not in turns])
    while path[-1] not in controls:
        path.pop()
    ordered = {line: turns[line] for line in _away_from(path, list(turns))}
    return rotation_along_path(ordered, path, set(path).difference(controls))


def _through(lines: Sequence[int], passed: Sequence[int]) -> list[int]:
    low, high = min(lines), max(lines)
    return sorted({*lines, *(line for line in passed if low < line < high)})


def _away_from(start: Sequence[int], lines: list[int]) -> list[int]:
    """Sort ``lines`` so that the end that is nearer to ``start`` comes first."""
    return sorted(lines, reverse=bool(start and lines) and 2 * start[0] > min(lines) + max(lines))
