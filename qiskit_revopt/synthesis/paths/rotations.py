"""Rotations under many controls on a path, with no spare line (Zindorf and Bose, arXiv:2506.00695).

Each target turns by a quarter of its angle between flips under the nearest control and under all
the others. A ladder of rungs carries the target's value down the path for the latter. It also
leaves signs on the controls, which the second ladder takes back.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from ...core.angles import Angle
from ...core.gates import Gate, cnot, hadamard, inverted, phase, toffoli
from ..diagonal.parity_phases import cz
from .rungs import rung


def rotation_along_path(
    turns: Mapping[int, Angle], controls: Sequence[int], bystanders: Collection[int] = ()
) -> list[Gate]:
    """Return gates that turn each line of ``turns`` about Z by its angle, under the controls.

    The path is the targets from the last to the first, and then two or more ``controls``. With
    k controls that takes 12k - 16 CX, and 8 more for each further target.

    Args:
        bystanders: Those of ``controls``, never the last, that only lie in the way: 4 CX each.
    """
    first = next(iter(turns))
    path = [first, *controls]
    ladder: list[Gate] = []
    for behind, line, ahead in zip(path, path[1:], path[2:-1], strict=False):
        ladder += [cnot(behind, line)] if ahead in bystanders else rung(behind, line, ahead)
    ladder.append(cnot(path[-3], path[-2]))
    far = [hadamard(first), *ladder, *cz(*path[-2:]), *inverted(ladder), hadamard(first)]
    near = [toffoli(first, [] if controls[0] in bystanders else controls[:1])]
    fan = [cnot(*pair) for pair in pairwise(turns)]
    gates: list[Gate] = []
    for flip, sign in [(far, -1), (near, 1)] * 2:
        gates += [*reversed(fan), *flip, *fan]
        gates += [phase((angle >> 2) * sign, [line]) for line, angle in turns.items()]
    return gates
