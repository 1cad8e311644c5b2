"""What each line holds, as an expression in XOR and AND over the inputs.

Every input and every distinct AND gets its own random 192-bit word, and a XOR of values is the
XOR of their words, with the complement in bit 0. Two different XORs share a word with
probability 2⁻¹⁹¹, whatever the circuit, so equal words are equal values.
"""

import random
from collections.abc import Sequence

from ..core.gates import DIAGONAL, SWAP, Gate, X
from .shared_controls.multiplexed_blocks import Run


class Values:
    """Follows a network gate by gate; ``held[line]`` is the line's current value."""

    def __init__(self, num_wires: int) -> None:
        self._random = random.Random(0).getrandbits
        self._products: dict[tuple[int, ...], int] = {}
        self.held = [self._fresh() for _ in range(num_wires)]

    def _fresh(self) -> int:
        return self._random(192) & ~1

    def controls(self, gate: Gate) -> list[int]:
        """Return the values that must be 1, in the order of ``gate.controls``."""
        held = self.held
        return [held[line] for line in gate.positive] + [held[line] ^ 1 for line in gate.negative]

    def product(self, factors: Sequence[int]) -> int:
        if len(factors) < 2:
            return factors[0] if factors else 1
        linear = 0
        if len(factors) == 2:  # multiply the complements out, so that a·b and ā·b are related
            a, b = factors
            linear = (b if a & 1 else 0) ^ (a & ~1 if b & 1 else 0)
            factors = a & ~1, b & ~1
        key = tuple(sorted(factors))
        if key not in self._products:
            self._products[key] = self._fresh()
        return self._products[key] ^ linear

    def step(self, gate: Gate) -> None:
        """Move past ``gate``. A line that it changes in any other way holds a new unknown."""
        held = self.held
        if gate.kind == X:
            held[gate.targets[0]] ^= self.product(self.controls(gate))
        elif gate.opaque is not None and isinstance(gate.opaque.source, Run):
            for part in gate.opaque.source.gates:
                self.step(part)
        elif gate.kind == SWAP and not gate.controls:
            a, b = gate.targets
            held[a], held[b] = held[b], held[a]
        else:
            for wire, role in zip(gate.wires, gate.roles, strict=True):
                if role > DIAGONAL:
                    held[wire] = self._fresh()


class MirrorPairs:
    """Finds the Toffoli that a later one exactly undoes: same values in, and out again."""

    def __init__(self) -> None:
        self._waiting: dict[tuple[tuple[int, ...], int], int] = {}

    def partner(self, position: int, factors: list[int], before: int, after: int) -> int | None:
        """Return the position of the gate that this one undoes, or remember this one."""
        controls = tuple(sorted(factors))
        earlier = self._waiting.pop((controls, before >> 1), None)
        if earlier is None:
            self._waiting[controls, after >> 1] = position
        return earlier
