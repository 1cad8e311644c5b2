"""A flip of a line in the minus state is a sign, and a flip of one in the plus state is nothing."""

from collections.abc import Container, Iterable, Iterator

from ..analysis.facts import Facts
from ..core.gates import Z_ANGLE, Gate, H, X, hadamard, phase, toffoli
from ..core.network import Network


def with_phases_kicked_back(network: Network, constants: Iterable[tuple[int, int]]) -> Network:
    """Return a network that acts alike wherever the lines start at their ``(line, value)``.

    Such a line's H gate waits for its first other use. Until then the line is at zero, and so
    can be borrowed.
    """
    constants = list(constants)
    kicked = _kicked_back(network, constants, range(len(network)))[1]
    # Any other H gate stays where it is: if it waited, it could land inside a closed block.
    return network.with_gates(_kicked_back(network, constants, kicked)[0]) if kicked else network


def _kicked_back(
    network: Network, constants: list[tuple[int, int]], may_wait: Container[int]
) -> tuple[list[Gate], set[int]]:
    """Return the gates, and the positions of the H gates whose lines took a controlled flip."""
    facts, gates = Facts(network.num_wires, constants=constants), list[Gate]()
    signs: dict[int, int] = {}  # by line: 1 for the minus state, 0 for the plus state
    waiting: set[int] = set()
    prepared_at, kicked = dict[int, int](), set[int]()

    def prepared(lines: Iterable[int]) -> Iterator[Gate]:
        for line in sorted(waiting.intersection(lines)):
            waiting.remove(line)
            yield from [toffoli(line)] * signs[line] + [hadamard(line)]

    for position, gate in enumerate(network):
        line = gate.targets[0] if gate.targets else -1
        is_kick = gate.kind == X and line in signs
        is_known = gate.kind == H and line not in signs and facts.held[line] in (0, 1)
        used = gate.controls if is_kick else gate.wires
        new = list(prepared(used))
        for wire in used if signs and not (gate.opaque and gate.opaque.idle) else ():
            signs.pop(wire, None)
        if is_kick:
            new += [phase(Z_ANGLE, gate.positive, gate.negative)] * signs[line]
            kicked.update([prepared_at[line]] if gate.controls else [])
        elif is_known and position in may_wait:
            signs[line], prepared_at[line] = facts.held[line], position
            waiting.add(line)
            new += [toffoli(line)] * signs[line]
        else:
            new.append(gate)
        facts.after(new)
        gates += new
    return [*gates, *prepared(list(waiting))], kicked
