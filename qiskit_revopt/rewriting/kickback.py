"""A flip of a line in the minus state is a sign, and a flip of one in the plus state is nothing."""

from collections.abc import Iterable, Iterator

from ..analysis.facts import Facts
from ..core.gates import Z_ANGLE, Gate, H, X, hadamard, phase, toffoli
from ..core.network import Network


def with_phases_kicked_back(network: Network, constants: Iterable[tuple[int, int]]) -> Network:
    """Return a network that acts alike wherever the lines start at their ``(line, value)``.

    Such a line's H gate waits for its first other use. Until then the line is at zero, and so
    can be borrowed.
    """
    facts, gates = Facts(network.num_wires, constants=constants), list[Gate]()
    signs: dict[int, int] = {}  # by line: 1 for the minus state, 0 for the plus state
    waiting: set[int] = set()
    has_kicked = False

    def prepared(lines: Iterable[int]) -> Iterator[Gate]:
        for line in sorted(waiting.intersection(lines)):
            waiting.remove(line)
            yield from [toffoli(line)] * signs[line] + [hadamard(line)]

    for gate in network:
        line = gate.targets[0] if gate.targets else -1
        is_kick = gate.kind == X and line in signs
        is_known = gate.kind == H and line not in signs and facts.held[line] in (0, 1)
        used = gate.controls if is_kick else gate.wires
        new = list(prepared(used))
        for wire in used if signs and not (gate.opaque and gate.opaque.idle) else ():
            signs.pop(wire, None)
        if is_kick:
            new += [phase(Z_ANGLE, gate.positive, gate.negative)] * signs[line]
            has_kicked |= bool(gate.controls)
        elif is_known:
            signs[line] = facts.held[line]
            waiting.add(line)
            new += [toffoli(line)] * signs[line]
        else:
            new.append(gate)
        facts.after(new)
        gates += new
    return network.with_gates([*gates, *prepared(list(waiting))]) if has_kicked else network
