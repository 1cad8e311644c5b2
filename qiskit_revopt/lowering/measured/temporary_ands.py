"""Lowers Toffoli gates as temporary ANDs, with no search and in time about linear in the gates.

An AND onto a zero takes 4 T, and its erasure none (Gidney, arXiv:1709.06648). Any other Toffoli
gate passes through a line at zero, for the same price (Jones, arXiv:1212.5069).
"""

from collections.abc import Callable, Iterable

from ...core.gates import (
    S_ANGLE,
    SWAP,
    T_ANGLE,
    Gate,
    X,
    cnot,
    hadamard,
    phase,
    toffoli,
    without_fredkin,
)
from ...core.goal import Goal
from ...core.network import Network
from ...core.runtime.memory import collector_paused
from ..toffolis import in_plain_toffolis, split_into_toffolis
from ..whole_network import lower_network
from .erasure import erasing, multiplied_out
from .ladders import with_ladders
from .products import Use, planned_uses

# Takes two controls and a line at zero.
And = Callable[[int, int, int], list[Gate]]


@collector_paused()
def lower_with_measurement(
    network: Network, goal: Goal, zeros: Iterable[int], *, shallow: bool = False
) -> Network:
    """Return ``network`` in the goal's gates and erasures, on the same lines.

    Args:
        zeros: The lines that start at zero. Any of them is borrowed while it is back there.
        shallow: Spend lines on fewer layers of T gates.
    """
    if not goal.gate_set.is_lowered:
        ands = with_temporary_ands(network, zeros, None, shallow=shallow)
        return in_plain_toffolis(split_into_toffolis(ands, frozenset()))
    ands = with_temporary_ands(network, zeros, _flat_and, shallow=shallow)
    return lower_network(ands, goal, frozenset())


def with_temporary_ands(
    network: Network, zeros: Iterable[int], lowered_and: And | None = None, *, shallow: bool = False
) -> Network:
    """Return ``network`` with erasures. A gate that finds no line at zero stays as it is.

    Args:
        lowered_and: Writes each AND onto a zero. Without it they are Toffoli gates.
    """
    zeros = list(zeros)
    network = with_ladders(network, zeros, shallow=shallow)
    uses = planned_uses(network, zeros, spreads=shallow, needs_zero=lowered_and is not None)
    gates = list[Gate]()
    for position, gate in enumerate(network):
        if position in uses:
            gates += _written(gate, uses[position], lowered_and)
        elif gate.kind == X and gate.negative and len(gate.wires) == 2:
            gates += [cnot(*gate.wires), toffoli(gate.targets[0])]
        elif gate.kind == SWAP and not gate.controls:
            gates += without_fredkin(gate)
        else:
            gates.append(gate)
    return network.with_gates(gates)


def _written(gate: Gate, use: Use, lowered_and: And | None) -> list[Gate]:
    target, line = gate.targets[0], use.spare if use.keep is None else use.keep

    if line is None:
        if use.product is not None:
            return use.product.onto(target)
        if use.after is not None:
            rest = [(each,) for each in use.after.lines] + [()] * use.after.bit
            return erasing(target, multiplied_out(gate) + rest) + use.after.onto(target)
        if use.before is not None:
            return [
                *use.before.onto(target),
                *onto_zero(gate, target, lowered_and),
                *use.before.onto(target),
            ]
        return [gate]
    if line == target and use.change is None:  # it is due to hold zero, so it has the product
        return []
    if use.change is not None and use.spare is not None:
        gates = use.change.onto(use.spare)
        if use.spare == target:
            return gates if line == target else [*gates, cnot(target, line)]
        if line != use.spare:
            gates += [cnot(use.spare, line), cnot(line, use.spare)]
    elif use.product is not None:
        gates = use.product.onto(line)
    elif use.after is not None:
        gates = [cnot(target, line), *use.after.onto(line)]
    else:
        gates = onto_zero(gate, line, lowered_and)
    gates.append(cnot(line, target))
    return gates if use.keep is not None else gates + erasing(line, multiplied_out(gate))


def onto_zero(gate: Gate, line: int, lowered_and: And | None) -> list[Gate]:
    """Return gates that put the product of the two controls of ``gate`` on a line at zero."""
    if lowered_and is None:
        return [gate._replace(targets=(line,))]
    (first, second), flips = gate.controls, [toffoli(control) for control in gate.negative]
    return [*flips, *lowered_and(first, second, line), *flips]


def rung(first: int, second: int, line: int) -> list[Gate]:
    """Return an RCCX and an S†: the AND onto a zero in 3 CX, and 4 layers of T."""
    up, down, turn = phase(T_ANGLE, [line]), phase(-T_ANGLE, [line]), hadamard(line)
    outer, inner = cnot(second, line), cnot(first, line)
    return [turn, up, outer, down, inner, up, outer, down, turn, phase(-S_ANGLE, [line])]


def _flat_and(first: int, second: int, line: int) -> list[Gate]:
    """6 CX, and one layer of T beside one that need not wait for the controls."""
    up, turn = phase(T_ANGLE, [line]), hadamard(line)
    spread = [cnot(line, first), cnot(line, second)]
    layer = [phase(-T_ANGLE, [first]), phase(-T_ANGLE, [second]), up]
    gather = [cnot(first, line), cnot(second, line)]
    return [turn, up, *gather, *spread, *layer, *spread, turn, phase(S_ANGLE, [line])]
