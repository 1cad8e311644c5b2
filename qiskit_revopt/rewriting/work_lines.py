"""Multiplies out what a block computes through lines at zero, in case that is only quadratic.

An OR of two ANDs reads like a function of degree four. But a·b OR ā·c is a·b + ā·c, and takes one
Toffoli gate and no work line.
"""

from collections.abc import Iterable

from ..analysis.facts import Facts
from ..core.costs import TOFFOLI
from ..core.gates import Gate, X, toffoli
from ..core.network import Network
from ..core.runtime.trail import step
from .quadratic_forms import with_factored_quadratic_forms

# A sum of products, each a set of lines as they are at the start of a block.
_Polynomial = set[frozenset[int]]
_MAX_TERMS = 256


@step("work lines multiplied out")
def with_work_multiplied_out(network: Network, zeros: Iterable[int]) -> Network:
    """Return ``network`` with each block rebuilt where that more than halves its Toffoli gates.

    So it gains even against pairs of gates whose second is erased for nothing.
    """
    facts, block, gates = Facts(network.num_wires, zeros), _Block(), list[Gate]()
    for gate in network:
        if not block.add(gate, facts.clean):
            gates += block.cheapest()
            if not (block := _Block()).add(gate, facts.clean):
                gates.append(gate)
        facts.step(gate)
    gates += block.cheapest()
    return network if tuple(gates) == network.gates else network.with_gates(gates)


class _Block:
    """X gates that only read or only flip each line, unless it held zero when they met it."""

    def __init__(self) -> None:
        self._gates: list[Gate] = []
        self._added: dict[int, _Polynomial] = {}
        self._read, self._work, self._busy = set[int](), set[int](), set[int]()
        self._nests = False

    def add(self, gate: Gate, zeros: set[int]) -> bool:
        """Take the next gate, if it fits."""
        if gate.kind != X or (self._nests and not self._busy):
            return False
        target, product = gate.targets[0], {frozenset[int]()}
        if target in self._read:
            return False
        for line in gate.controls:
            if line in self._added and line not in self._work:
                return False
            factor = self._added.get(line, {frozenset([line])})
            factor = factor ^ {frozenset[int]()} if line in gate.negative else factor
            if len(product) * len(factor) > _MAX_TERMS:
                return False
            terms, product = product, set()
            for term in terms:
                for other in factor:
                    product ^= {term | other}
        if target in zeros and target not in self._added:
            self._work.add(target)
        self._added.setdefault(target, set()).symmetric_difference_update(product)
        self._busy.discard(target)
        if target in self._work and self._added[target]:
            self._busy.add(target)
        self._read.update(line for line in gate.controls if line not in self._work)
        self._nests |= len(gate.controls) > 1 and not self._work.isdisjoint(gate.controls)
        self._gates.append(gate)
        return True

    def cheapest(self) -> list[Gate]:
        if not self._nests or any(len(term) > 2 for each in self._added.values() for term in each):
            return self._gates
        sums = [
            toffoli(line, term)
            for line, each in self._added.items()
            for term in sorted(map(sorted, each))
        ]
        width = max(self._read.union(self._added)) + 1
        plain, lines = Network.from_gates(width, sums).compacted()
        fewest = with_factored_quadratic_forms(plain, TOFFOLI)
        is_halved = 2 * TOFFOLI.of(fewest) < sum(len(gate.controls) > 1 for gate in self._gates)
        return [gate.on(lines) for gate in fewest] if is_halved else self._gates
