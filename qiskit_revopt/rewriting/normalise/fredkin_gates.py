"""Turn Toffoli gates and their neighbours into Fredkin gates.

Let T flip b under the controls Q and a, and let R flip a under b and some of Q. Then R T R is the
Fredkin gate F that swaps a and b under Q (Maslov, Dueck and Miller, "Fredkin/Toffoli templates for
reversible logic synthesis", ICCAD 2003). So also R T = F R and T R = R F.
"""

from collections.abc import Iterator

from ...core.costs import CostModel
from ...core.gates import Gate, X, fredkin
from ...core.network import Network

_REACH = 32


def with_fredkin_gates(network: Network, cost: CostModel) -> Network:
    """Return ``network`` with Fredkin gates wherever they lower ``cost``, or else save gates."""
    gates, is_changed = list(network), False

    def rank(some: list[Gate]) -> tuple[int, int]:
        return sum(cost.of_gate(gate, network.num_lines) for gate in some), len(some)

    # Whole triples go first, since a pair would take a gate from one.
    for partners in (2, 1):
        position = 0
        while position < len(gates):
            for taken, new in _rewrites(gates, position):
                if len(taken) > partners and rank(new) < rank([gates[each] for each in taken]):
                    before = [gates[p] for p in range(taken[0], position) if p not in taken]
                    after = [gates[p] for p in range(position, taken[-1]) if p not in taken]
                    gates[taken[0] : taken[-1] + 1] = *before, *new, *after
                    position, is_changed = taken[0], True
                    break
            else:
                position += 1
    return network.with_gates(gates) if is_changed else network


def _rewrites(gates: list[Gate], position: int) -> Iterator[tuple[list[int], list[Gate]]]:
    """Yield the positions of gates that can meet at ``position``, and gates equal to them."""
    middle = gates[position]
    if middle.kind != X:
        return
    lefts, rights = (_partners(gates, position, step) for step in (-1, 1))
    for outer in {**lefts, **rights}:
        others = set(middle.positive).difference(outer.targets)
        swap = fredkin(middle.targets[0], outer.targets[0], others, middle.negative)
        if outer in lefts and outer in rights:
            yield [lefts[outer], position, rights[outer]], [swap]
        if outer in lefts:
            yield [lefts[outer], position], [swap, outer]
        if outer in rights:
            yield [position, rights[outer]], [outer, swap]


def _partners(gates: list[Gate], position: int, step: int) -> dict[Gate, int]:
    """Return the gates R on one side that can move up to the gate T at ``position``."""
    middle, passed, found = gates[position], list[Gate](), dict[Gate, int]()
    for place in range(position + step, position + step * _REACH, step):
        if not 0 <= place < len(gates):
            break
        gate = gates[place]
        if (
            gate.kind == X
            and gate.targets[0] in middle.positive
            and set(gate.positive).difference(middle.positive) == set(middle.targets)
            and set(gate.negative).issubset(middle.negative)
            and all(map(gate.commutes_with, passed))
        ):
            found.setdefault(gate, place)
        passed.append(gate)
    return found
