"""Constant propagation: simplify gates given that some lines start at known values.

Each line's value is an exclusive OR of numbered terms, and equal products get equal numbers
(value numbering; Cocke and Schwartz, 1970). So a line that is computed and uncomputed is
known to be constant again, and two controls that hold copies of one value count once.
"""

from collections.abc import Iterable
from itertools import count

from ..core.gates import DIAGONAL, PHASE, SWAP, Gate, X
from ..core.network import Network

_Value = frozenset[int]
_ZERO: _Value = frozenset()
_ONE: _Value = frozenset([0])
# A longer sum becomes one new term, which keeps the time linear.
_LONGEST_SUM = 64


def propagate_constants(network: Network, constants: Iterable[tuple[int, int]]) -> Network:
    """Drop the gates that never act and the controls that always hold.

    The result acts exactly as ``network`` does, phase included, on every state in which each
    ``(line, value)`` of ``constants`` holds.
    """
    numbers = count(1)
    products: dict[frozenset[_Value], _Value] = {}

    def unknown() -> _Value:
        return frozenset([next(numbers)])

    def product(factors: frozenset[_Value]) -> _Value:
        if len(factors) < 2:
            return next(iter(factors), _ONE)
        if factors not in products:
            products[factors] = unknown()
        return products[factors]

    values = [unknown() for _ in range(network.num_wires)]
    for line, value in constants:
        values[line] = _ONE if value else _ZERO
    kept = []
    for gate in network:
        simplified = _simplified(gate, values)
        if simplified is None:
            continue
        gate, factors = simplified
        kept.append(gate)
        if gate.kind == X:
            flipped = values[gate.targets[0]] ^ product(factors)
            values[gate.targets[0]] = flipped if len(flipped) <= _LONGEST_SUM else unknown()
        elif gate.kind == SWAP and not factors:
            first, second = gate.targets
            values[first], values[second] = values[second], values[first]
        elif gate.kind != PHASE:
            for wire, role in zip(gate.wires, gate.roles, strict=True):
                if role > DIAGONAL:
                    values[wire] = unknown()
    return network if tuple(kept) == network.gates else network.with_gates(kept)


def _simplified(gate: Gate, values: list[_Value]) -> tuple[Gate, frozenset[_Value]] | None:
    """Return the gate without needless controls, and what the rest test; ``None`` if it idles."""
    if gate.kind == SWAP and values[gate.targets[0]] == values[gate.targets[1]]:
        return None
    needed: dict[_Value, int] = {}
    for line in gate.controls:
        factor = values[line] ^ _ONE if line in gate.negative else values[line]
        if factor == _ZERO or factor ^ _ONE in needed:
            return None
        if factor != _ONE:
            needed.setdefault(factor, line)
    if len(needed) < len(gate.controls):
        lines = set(needed.values())
        gate = gate._replace(
            positive=tuple(line for line in gate.positive if line in lines),
            negative=tuple(line for line in gate.negative if line in lines),
        )
    return gate, frozenset(needed)
