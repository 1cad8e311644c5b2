"""A network as entanglers and rotations about axes, with no one-qubit Clifford gates between."""

from collections import defaultdict

import numpy as np

from ...core.gates import T_ANGLE, X_TYPE, Gate, H, X, cnot
from ...core.network import Array, Network
from .pauli_tables import MINUS, X_AXIS, Z_AXIS, clifford_words, cliffords

# A step is a row: its type, a line and an axis, and then another line and axis for an entangler.
# The others have the position of their gate there, or the number of their Clifford gate. A gate
# that stays in place has a step for each wire, and is written at the last.
ENTANGLER, ROTATION, LOCAL, FIXED = range(4)
TYPE, LINE, AXIS, OTHER, OTHER_AXIS = range(5)


def steps_of(network: Network) -> Array:
    """Return the steps of any network. Each one-qubit Clifford gate is still a step."""
    words = {tuple(word): number for number, word in enumerate(clifford_words())}
    steps: list[tuple[int, ...]] = []
    for position, gate in enumerate(network):
        line, size = gate.wires[-1], len(gate.wires)
        if gate.kind == X and size == 2:
            control = Z_AXIS + MINUS * bool(gate.negative)
            steps.append((ENTANGLER, gate.wires[0], control, line, X_AXIS))
        elif size == 1 and (number := words.get((_moved(gate, 0),))) is not None:
            steps.append((LOCAL, line, 0, number, 0))
        elif size == 1 and gate.roles[0] <= X_TYPE:
            steps.append((ROTATION, line, _own_axis(gate), position, 0))
        else:
            steps += [(FIXED, wire, 0, position if wire == line else -1, 0) for wire in gate.wires]
    return np.array(steps, dtype=np.int64).reshape(-1, 5)


def _own_axis(gate: Gate) -> int:
    return X_AXIS if gate.roles[0] == X_TYPE else Z_AXIS


def _moved(gate: Gate, line: int) -> Gate:
    targets, positive, negative = ((line,) * len(part) for part in gate[1:4])
    return Gate(gate.kind, targets, positive, negative, gate.angle, gate.opaque)


def network_of(network: Network, steps: list[list[int]], eighths: int) -> Network:
    """Turn steps into gates, with few H between them, so that phase polynomials stay long.

    Args:
        network: The network whose gates the steps refer to.
        eighths: A global phase to add, in eighths of a turn.
    """
    local = cliffords()
    products, phases, by_axes = (t.tolist() for t in (local.products, local.phases, local.by_axes))
    undo = [row.index(0) for row in products]
    prices = [len(word) + 4 * any(gate.kind == H for gate in word) for word in clifford_words()]
    # For each step and line: the next other axis on the line, and whether a rotation comes first.
    ahead: list[list[tuple[int, bool]]] = []
    upcoming: dict[int, tuple[int, int, bool]] = {}
    for kind, *ends in reversed(steps):
        ahead.append([])
        for line, axis in (ends[:2], ends[2:])[: 1 + (kind == ENTANGLER)]:
            following, other, rotates = upcoming.get(line, (0, 0, False))
            if following != axis & 3:
                other, rotates = following, False
            ahead[-1].append((other, rotates))
            upcoming[line] = axis & 3, other, rotates or kind == ROTATION
    ahead.reverse()

    # The lines are in these frames: the steps so far are the gates so far, and then their inverses.
    frame: dict[int, int] = defaultdict(int)
    gates: list[Gate] = []

    def cheapest(line: int, axis: int, role: int, other: int) -> tuple[int, int]:
        """Return the price and the number of a frame in which ``axis`` is the axis ``role``."""
        others = [a for a in (1, 2, 3, 5, 6, 7) if a & 3 != axis & 3 and other in (0, a & 3)]
        options = [by_axes[a][axis] if role == Z_AXIS else by_axes[axis][a] for a in others]
        return min((prices[products[u][undo[frame[line]]]], u) for u in options)

    def enter(line: int, new: int) -> int:
        """Write the change of frame; return the phase that the written word lacks."""
        old, frame[line] = frame[line], new
        gates.extend(_moved(gate, line) for gate in clifford_words()[products[new][undo[old]]])
        return -phases[products[new][undo[old]]][old]

    for (kind, line, axis, other, other_axis), looks in zip(steps, ahead, strict=True):
        if kind == ENTANGLER:
            pair, plans = [(line, axis, *looks[0]), (other, other_axis, *looks[1])], []
            for control, target in (pair, pair[::-1]):
                price, first = cheapest(control[0], control[1], Z_AXIS, control[2])
                more, second = cheapest(target[0], target[1], X_AXIS, target[2])
                plans.append((price + more + 5 * target[3], control[0], first, target[0], second))
            _, control_line, first, target_line, second = min(plans)
            eighths += enter(control_line, first) + enter(target_line, second)
            gates.append(cnot(control_line, target_line))
        elif kind == ROTATION:
            gate = network.gates[other]
            eighths += enter(line, cheapest(line, axis, _own_axis(gate), looks[0][0])[1])
            gates.append(_moved(gate, line))
        elif kind == LOCAL:
            eighths += enter(line, other)
            frame[line] = 0
        elif other >= 0 or frame[line]:
            eighths += enter(line, 0)
            gates += network.gates[other : other + 1] if other >= 0 else ()
    for line in list(frame):
        eighths += enter(line, 0)
    return Network.from_gates(network.num_lines, gates, network.phase + eighths * T_ANGLE)
