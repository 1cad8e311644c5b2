"""Two cubes on the same variables are one smaller cube, between CNOTs.

Besides being cheaper, this clears an even function of gates that span every line, which have
no exact Clifford+T form.
"""

from collections import defaultdict
from collections.abc import Iterable

from ...core.gates import Gate, cnot
from ...core.gf2.bits import set_bits
from .esop import Cube

_MIN_LITERALS = 3
_SEARCHED = 64


def paired_cubes(cubes: Iterable[Cube]) -> list[tuple[list[Gate], list[Cube]]]:
    """Return groups of cubes, each to be placed between two runs of its CNOTs on the inputs."""
    alike = defaultdict(list)
    for cube in cubes:
        alike[cube.positive | cube.negative, cube.outputs].append(cube)
    single: list[Cube] = []
    groups: list[tuple[list[Gate], list[Cube]]] = [([], single)]
    for (variables, outputs), members in alike.items():
        while len(members) > 1 and variables.bit_count() >= _MIN_LITERALS:
            ones = members.pop().positive
            mate = min(members[-_SEARCHED:], key=lambda cube: (cube.positive ^ ones).bit_count())
            members.remove(mate)
            pivot, *others = set_bits(ones ^ mate.positive)
            # The CNOTs move the cube in which the pivot is 1 next to the other.
            ones = mate.positive if ones >> pivot & 1 else ones
            merged = Cube(ones, variables ^ ones ^ 1 << pivot, outputs)
            groups.append(([cnot(pivot, other) for other in others], [merged]))
        single += members
    return groups
