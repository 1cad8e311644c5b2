"""Rewrites of a cascade that shorten its multiplexers' walks."""

from collections.abc import Sequence

from ...synthesis.permutations.cascade import Cascade, SingleTarget, depends_on, line_tables
from .rotations import shape_of

_MERGE_REACH = 24


def walk_length(cascade: Cascade) -> int:
    """Return the CX count of a cascade before any pending phase is placed."""
    return sum(shape_of(gate, cascade.num_lines).walk.num_cx for gate in cascade.gates)


def merged(cascade: Cascade) -> Cascade:
    """Join gates on one target that can be moved together, unless that lengthens the walks."""
    width = cascade.num_lines
    gates: list[SingleTarget] = []
    for gate in cascade.gates:
        position = len(gates)
        while position > max(len(gates) - _MERGE_REACH, 0) and gate.function:
            position -= 1
            other = gates[position]
            if other.target == gate.target:
                both = SingleTarget(gate.target, gate.function ^ other.function)
                one, two, joined = (shape_of(g, width).walk.num_cx for g in (gate, other, both))
                if joined <= one + two and not _moves_past(gates[position + 1 :], other, width):
                    gates[position] = both
                    gate = gate._replace(function=0)
                elif joined <= one + two:
                    del gates[position]
                    gate = both
            elif depends_on(other.function, gate.target, width) or depends_on(
                gate.function, other.target, width
            ):
                break
        if gate.function:
            gates.append(gate)
    return cascade._replace(gates=tuple(gate for gate in gates if gate.function))


def sheared(cascade: Cascade) -> Cascade:
    """Put gates between CNOTs on their controls, wherever that shortens a walk by more than two."""
    width = cascade.num_lines
    lines = line_tables(width)
    gates: list[SingleTarget] = []
    for gate in cascade.gates:
        shears = []
        while (shear := shape_of(gate, width).best_shear) is not None:
            control, target = shear
            moved = (
                (gate.function ^ gate.function >> (1 << target)) & lines[control] & ~lines[target]
            )
            other = gate._replace(function=gate.function ^ moved ^ moved << (1 << target))
            if shape_of(other, width).walk.num_cx + 2 >= shape_of(gate, width).walk.num_cx:
                break
            gate = other
            shears.append(SingleTarget(target, lines[control]))
        gates += [*shears, gate, *shears[::-1]]
    return (
        cascade
        if len(gates) == len(cascade.gates)
        else merged(cascade._replace(gates=tuple(gates)))
    )


def _moves_past(later: Sequence[SingleTarget], gate: SingleTarget, width: int) -> bool:
    return not any(depends_on(gate.function, other.target, width) for other in later)
