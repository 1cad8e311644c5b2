"""The order in which gates must stay (Rahman, Dueck and Horton, 2013, section 3).

The matcher walks this diagram without building it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...core.gates import Gate


def hasse_edges(steps: Sequence[Sequence[Gate]]) -> Iterator[tuple[int, int]]:
    """Yield each pair of steps that must keep their order, unless other pairs imply it."""
    ancestors: list[int] = []
    on_wire: dict[int, int] = defaultdict(int)
    for later, gates in enumerate(steps):
        below = unknown = 0
        for wire in {wire for gate in gates for wire in gate.wires}:
            unknown |= on_wire[wire]
            on_wire[wire] |= 1 << later
        while unknown:
            earlier = unknown.bit_length() - 1
            if not all(one.commutes_with(other) for one in steps[earlier] for other in gates):
                yield earlier, later
                below |= ancestors[earlier] | 1 << earlier
            unknown &= ~(below | 1 << earlier)
        ancestors.append(below)
