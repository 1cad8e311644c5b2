"""Fewer Toffoli gates for a sum of products of two lines.

Where a·b is a term, the sum is (a + B)(b + A) plus terms without a and b, if A is the sum of a's
other partners and B of b's (Dickson, Linear Groups, 1901). The two factors are formed in place.
So choosing, a·b + ā·c, and the majority, a·b + a·c + b·c, each take one Toffoli gate.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

from ..core.costs import CostModel
from ..core.gates import Gate, X, cnot, toffoli
from ..core.network import Network
from .sums import commuting_blocks

# A sum of products, each a set of at most two lines.
_Polynomial = set[frozenset[int]]
_MAX_TERMS = 64


def with_factored_quadratic_forms(network: Network, prices: CostModel) -> Network:
    """Return ``network`` with each target's sum factored, where that is cheaper by ``prices``."""

    def price(gates: list[Gate]) -> int:
        return sum(prices.of_gate(gate, network.num_lines) for gate in gates)

    gates: list[Gate] = []
    for block in commuting_blocks(network):
        sums = defaultdict(list)
        for gate in block if len(block) > 1 else ():
            if gate.kind == X and len(gate.controls) <= 2:
                sums[gate.targets[0]].append(gate)
        for target, terms in sums.items():
            if _shares_a_control(terms) and len(terms) <= _MAX_TERMS:
                if price(factored := list(_factored(terms, target))) < price(terms):
                    block = [gate for gate in block if gate not in terms] + factored
        gates += block
    return network if tuple(gates) == network.gates else network.with_gates(gates)


def _shares_a_control(terms: list[Gate]) -> bool:
    lines = [line for gate in terms if len(gate.controls) == 2 for line in gate.controls]
    return len(set(lines)) < len(lines)


def _factored(terms: list[Gate], target: int) -> Iterator[Gate]:
    rest: _Polynomial = set()
    for gate in terms:
        factors = [[(line,)] + [()] * (line in gate.negative) for line in gate.controls]
        _add(rest, (sum(choice, ()) for choice in product(*factors)))
    while pairs := sorted(sorted(term) for term in rest if len(term) == 2):
        a, b = pairs[0]
        with_a, with_b = (
            [line for pair in pairs[1:] if own in pair for line in pair if line != own]
            for own in (a, b)
        )
        _add(rest, product([a, *with_b], [b, *with_a]))
        sums = [cnot(line, a) for line in with_b] + [cnot(line, b) for line in with_a]
        yield from (*sums, toffoli(target, (a, b)), *sums)
    yield from (toffoli(target, term) for term in sorted(map(sorted, rest)))


def _add(polynomial: _Polynomial, products: Iterable[Iterable[int]]) -> None:
    for lines in products:
        polynomial.symmetric_difference_update([frozenset(lines)])
