"""AND trees: the controls of a wide gate are joined in logarithmic depth, on clean lines."""

from collections import deque

from ..analysis.facts import Facts
from ..core.gates import PHASE, Z_ANGLE, Gate, toffoli
from ..core.network import Network

# A line, and the value at which it counts as true.
Literal = tuple[int, int]


def with_and_trees(network: Network, clean_lines: frozenset[int]) -> Network:
    """Return ``network`` with a tree around each gate of three or more controls.

    A tree takes one clean line for each control. With fewer, the controls that are joined become
    conditionally clean (Khattar and Gidney, arXiv:2407.17966), so each tree can be twice as large.
    """
    facts, gates = Facts(network.num_wires, clean_lines), list[Gate]()
    last_use = [0] * network.num_wires
    for gate in network:
        new = [gate]
        if gate.opaque is None and len(gate.controls) > 2 and (clean := facts.clean_beside(gate)):
            # Lines that have been idle longest are likely to be ready first.
            literals = [(line, int(line in gate.positive)) for line in gate.controls]
            literals.sort(key=lambda literal: last_use[literal[0]])
            clean.sort(key=last_use.__getitem__)
            width = 3 if gate.kind == PHASE and gate.angle == Z_ANGLE else 2
            compute, literals = _joined(literals, clean, width)
            new = [*compute, _under(gate, literals), *reversed(compute)]
        facts.step(gate)
        for each in new:
            gates.append(each)
            for wire in each.wires:
                last_use[wire] = len(gates)
    return network if len(gates) == len(network) else network.with_gates(gates)


def _joined(
    literals: list[Literal], clean: list[int], width: int
) -> tuple[list[Gate], list[Literal]]:
    """Return gates, and as few as ``width`` literals whose AND is then that of ``literals``."""
    gates, roots = list[Gate](), list[Literal]()
    # Each of these is true wherever all the roots are.
    free = [(line, 0) for line in clean]
    while len(literals) > 1 and len(roots) + len(literals) > width:
        is_last = len(roots) + len(literals) <= width + len(free)
        count = len(literals) if is_last else len(free) + 1
        level, literals = deque(literals[:count]), literals[count:]
        while len(level) > 1 and len(roots) + len(level) + len(literals) > width:
            (line, value), pair = free.pop(0), [level.popleft(), level.popleft()]
            gates += [*[toffoli(line)] * value, _under(toffoli(line), pair)]
            level.append((line, 1))
            free += pair
        roots += level
    return gates, roots + literals


def _under(gate: Gate, literals: list[Literal]) -> Gate:
    negative, positive = (sorted(line for line, value in literals if value == v) for v in (0, 1))
    return gate._replace(positive=tuple(positive), negative=tuple(negative))
