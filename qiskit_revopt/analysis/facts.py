"""What each line holds before each gate, which lines are clean, and which gates undo each other.

Values are numbered (Cocke and Schwartz, 1970). Every input and every distinct AND gets a random
192-bit word, and a XOR of values is the XOR of their words, with the complement in bit 0. Two
different XORs share a word with probability 2⁻¹⁹¹, whatever the circuit, so among 2⁴⁰ values
equal words are equal values but for a chance below 2⁻¹¹¹.
"""

import random
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..core.functions.base import Function, function_of
from ..core.gates import DIAGONAL, SWAP, Gate, X, without_fredkin
from ..core.network import Network


def changed_lines(gate: Gate) -> Sequence[int]:
    if gate.opaque is None:
        return gate.targets
    return [wire for wire, role in zip(gate.targets, gate.roles, strict=True) if role > DIAGONAL]


class Values:
    """Follows gates from any state, and forgets at barriers. ``held[line]`` is a line's value."""

    def __init__(self, num_wires: int) -> None:
        self._random = random.Random(0).getrandbits
        self._products: dict[tuple[int, ...], int] = {}
        self._images: dict[Hashable, list[int]] = {}
        self._computed: dict[Hashable, int] = {}
        self.held = [self._unknown() for _ in range(num_wires)]

    def controls(self, gate: Gate) -> list[int]:
        """Return the values that must be 1, in the order of ``gate.controls``."""
        held = self.held
        return [held[line] for line in gate.positive] + [held[line] ^ 1 for line in gate.negative]

    def step(self, gate: Gate) -> None:
        """Move past ``gate``. A line that it changes in no classical way holds a new unknown."""
        held = self.held
        if gate.kind == X:
            held[gate.targets[0]] ^= self._product(self.controls(gate))
        elif gate.kind == SWAP:
            for part in without_fredkin(gate):
                held[part.targets[0]] ^= self._product(self.controls(part))
        elif (function := function_of(gate)) is not None:
            self._apply(function, gate.targets)
        else:
            for wire in changed_lines(gate):
                held[wire] = self._unknown()

    def partner(self, position: int, gate: Gate) -> int | None:
        """Return where the X gate just passed was computed, if it uncomputes; or else note it."""
        factors, after = tuple(sorted(self.controls(gate))), self.held[gate.targets[0]]
        earlier = self._computed.pop((factors, (after ^ self._product(factors)) >> 1), None)
        if earlier is None:
            self._computed[factors, after >> 1] = position
        return earlier

    def _unknown(self) -> int:
        return self._random(192) & ~1

    def _product(self, factors: Sequence[int]) -> int:
        if len(factors) < 2:
            return factors[0] if factors else 1
        key, linear = tuple(sorted({*factors} - {1})), 0
        if len(key) < 2 or not key[0]:
            return key[0] if key else 1
        if len(key) == 2:  # multiply the complements out, so that a·b and ā·b are related
            a, b = key
            key, linear = (a & ~1, b & ~1), (b if a & 1 else 0) ^ (a & ~1 if b & 1 else 0)
        if key not in self._products:
            self._products[key] = key[0] if key[0] == key[-1] else self._unknown()
        return self._products[key] ^ linear

    def _apply(self, function: Function, lines: Sequence[int]) -> None:
        before = [self.held[line] for line in lines]
        if (after := self._images.get((function, *before))) is None:
            roles = zip(before, function.roles, strict=True)
            after = [self._unknown() if role > DIAGONAL else value for value, role in roles]
            self._images[(function, *before)] = after
            self._images[(function.power(-1), *after)] = before
        for line, value in zip(lines, after, strict=True):
            self.held[line] = value


class Facts(Values):
    """Values from a partly known state, through barriers and resets.

    Args:
        clean_lines: Each is clean whenever it is back at its first value. That this value is zero
            decides nothing else, so a program is not run just because all its qubits start clean.
        constants: Lines and their first values, 0 or 1, which do propagate.

    Attributes:
        clean: The lines that hold zero now. Until one does or is constant, no gate is followed.
        flipped: The lines that hold one now, and so are clean between two NOT gates.
    """

    def __init__(
        self,
        num_wires: int,
        clean_lines: Iterable[int] = (),
        constants: Iterable[tuple[int, int]] = (),
    ) -> None:
        super().__init__(num_wires)
        for line, value in constants:
            self.held[line] = value
        self._zeros = {0, *(self.held[line] for line in clean_lines if line < num_wires)} - {1}
        self.clean = {line for line, value in enumerate(self.held) if value in self._zeros}
        self.flipped = {line for line, value in enumerate(self.held) if value == 1}
        self._knows_any = bool(self.clean or self.flipped)

    def clean_beside(self, *gates: Gate) -> list[int]:
        """Return the clean lines that ``gates``, which come next, do not touch."""
        return sorted(self.clean.difference(*(gate.wires for gate in gates)))

    def step(self, gate: Gate) -> None:
        if gate.opaque is not None and gate.opaque.resets:
            self._knows_any = True
            for line in gate.targets:
                self.held[line] = 0
        elif self._knows_any and not (gate.opaque and gate.opaque.idle):
            super().step(gate)
        else:
            return
        for line in gate.targets:
            for lines, bit in (self.clean, 0), (self.flipped, 1):
                (lines.add if self.held[line] ^ bit in self._zeros else lines.discard)(line)

    def after(self, gates: Iterable[Gate]) -> "Facts":
        for gate in gates:
            self.step(gate)
        return self


class Rest(NamedTuple):
    """No gate from ``start`` up to ``stop`` touches ``line``, which holds ``value``, 0 or 1."""

    start: int
    stop: int
    line: int
    value: int


def rests(network: Network, facts: Facts) -> Iterator[Rest]:
    """Yield where each line is known and idle, given the ``facts`` ahead of ``network``."""
    since = [0] * network.num_wires

    def ending(stop: int, lines: Iterable[int]) -> Iterator[Rest]:
        for line in lines:
            if since[line] < stop and (line in facts.clean or line in facts.flipped):
                yield Rest(since[line], stop, line, int(line in facts.flipped))
            since[line] = stop + 1

    for position, gate in enumerate(network):
        yield from ending(position, gate.wires)
        facts.step(gate)
    yield from ending(len(network), range(network.num_lines))
