"""The values that wires hold on one path through a circuit, by name.

A value is an XOR of names, as a mask whose bit 0 is the constant 1. A name is a free variable or a
product of earlier values. Equal masks are equal values; different masks may be equal too.
"""

from collections.abc import Iterable, MutableMapping, MutableSequence

from ...core.gates import SWAP, Gate

Held = MutableMapping[int, int] | MutableSequence[int]


class Names:
    """Gives out names in rising order.

    Attributes:
        factors: Those of each name that is a product, by the name's mask length.
    """

    def __init__(self) -> None:
        self.factors: dict[int, tuple[int, ...]] = {}
        self._products: dict[tuple[int, ...], int] = {}
        self._last = 1

    def fresh(self) -> int:
        self._last <<= 1
        return self._last

    def product(self, factors: Iterable[int]) -> int:
        kept, linear = sorted(set(factors) - {1}), 0
        if len(kept) < 2 or not kept[0]:
            return kept[0] if kept else 1
        if len(kept) == 2:  # multiply complements out, so that a·b and ā·b are related
            first, second = kept
            if first ^ second == 1:
                return 0
            kept = [first & ~1, second & ~1]
            linear = second * (first & 1) ^ kept[0] * (second & 1)
        if (key := tuple(kept)) not in self._products:
            self._products[key] = self.fresh()
            self.factors[self._last.bit_length()] = key
        return self._products[key] ^ linear

    def flip(self, held: Held, gate: Gate) -> list[int]:
        """Apply a Toffoli or Fredkin gate, and return the factors of what it adds."""
        factors = controls_of(held, gate)
        if gate.kind == SWAP:
            factors.append(held[gate.targets[0]] ^ held[gate.targets[1]])
        change = factors[0] if len(factors) == 1 else self.product(factors)
        for wire in gate.targets:
            held[wire] ^= change
        return factors


def controls_of(held: Held, gate: Gate) -> list[int]:
    """Return the values that must all be 1 for ``gate`` to act."""
    return [held[wire] for wire in gate.positive] + [held[wire] ^ 1 for wire in gate.negative]
