"""``PhasePolynomial``: a network's phases as terms on parities, apart from its CX gates.

In the sum over paths (Amy, Maslov and Mosca, arXiv:1303.2042) each line holds a parity of the
inputs and of one new variable for each gate that is not linear. A phase may sit wherever its
parity appears, so any CX gates will do that visit every term's parity and hand the other gates
the same values. A parity is known by a linear 128-bit signature: among N parities, the chance
that any two are confused is under N² / 2¹²⁹.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.gates import DIAGONAL, NEGATIVE, OPAQUE, PHASE, TURN, Z_ANGLE, H, X
from ..core.gf2.bits import random_state, random_word
from ..core.linear_networks import cnot_network, one_line_network
from ..core.network import Array, GateArrays, Network
from ..core.runtime.kernel import kernel

# A row of ``terms``: two words of signature (zero in a free row), then these. A pinned term
# has a remainder. The visits may be counted too low, never too high.
ANGLE, VISITS, PINNED = 2, 3, 4
# What a gate that stays in place does to one of its wires.
READS, REPLACES, HADAMARD = range(3)
# A CX step is ``control << CONTROL_SHIFT | target``.
CONTROL_SHIFT = 32
TARGET_MASK = (1 << CONTROL_SHIFT) - 1

_SPARE_TERMS = 1024


class _Arrays(NamedTuple):
    """The arrays of a ``PhasePolynomial``, in its order, for the kernel that fills them."""

    steps: Array
    terms: Array
    inputs: Array
    actions: Array
    ends: Array
    flips: Array
    remainders: Array
    final_flips: Array


@dataclass(eq=False)
class PhasePolynomial:
    """Parities with exact dyadic angles and symbolic remainders, and the steps that visit them.

    A slot is a position in ``source.wires``: one wire of one gate.

    Attributes:
        source: The network that this was read from.
        steps: In order, the CX gates and, as ``~slot``, the wires of the gates that stay.
        terms: A hash table of parities, with open addressing.
        inputs: The signature of each wire at the start.
        actions: For each slot that is a step: ``READS``, ``REPLACES`` or ``HADAMARD``.
        ends: For each such slot, the signature before the gate and the one after it.
        flips: For each slot, whether the gate sees the complement of its parity.
        remainders: For each slot, the term that carries this opaque one-line rotation, or -1.
        final_flips: The wires that end complemented.
    """

    source: Network
    steps: Array
    terms: Array
    inputs: Array
    actions: Array
    ends: Array
    flips: Array
    remainders: Array
    final_flips: Array
    phase: int

    @classmethod
    def from_network(cls, network: Network) -> "PhasePolynomial":
        """Read any network. Gates other than X, CX and one-line rotations stay in place."""
        slots, width = len(network.wires), network.num_wires
        values = width + int(network.sizes[network.kinds != PHASE].sum())
        values -= int(((network.kinds == X) & (network.sizes <= 2)).sum())
        rows = 1 << (values * 3 // 2 + _SPARE_TERMS).bit_length()
        arrays = _Arrays(
            steps=np.zeros(slots, dtype=np.int64),
            terms=np.zeros((rows, 5), dtype=np.int64),
            inputs=np.zeros((width, 2), dtype=np.int64),
            actions=np.zeros(slots, dtype=np.int8),
            ends=np.zeros((slots, 2, 2), dtype=np.int64),
            flips=np.zeros(slots, dtype=np.bool_),
            remainders=np.full(slots, -1),
            final_flips=np.zeros(width, dtype=np.bool_),
        )
        held = np.zeros_like(arrays.inputs)
        count, shift = _read(network.arrays, arrays, held, random_state(slots))
        return cls(network, *arrays._replace(steps=arrays.steps[:count]), network.phase + shift)

    def to_network(self) -> Network:
        """Return the network that has each term at the first visit of its parity."""
        source, steps, width = self.source, self.steps, len(self.inputs)
        # Times count the inputs first, then the steps.
        visited = np.empty(width + len(steps), dtype=np.int64)
        _trace(steps, source.wires, self.ends, self.terms, self.inputs.copy(), visited)
        cnots, others = np.flatnonzero(steps >= 0), np.flatnonzero(steps < 0)
        slots = ~steps[others]
        line_at = np.concatenate((np.arange(width), steps & TARGET_MASK))
        line_at[width + others] = source.wires[slots]
        first_visit = np.zeros(len(self.terms), dtype=np.int64)
        distinct, times = np.unique(visited, return_index=True)
        first_visit[distinct] = times
        times = times[self.terms[distinct, ANGLE] != 0]

        gate_of = np.repeat(np.arange(len(source)), source.sizes)
        gate_time = width + others - (slots - source.starts[gate_of[slots]])
        leading = slots == source.starts[gate_of[slots]]
        flipped = self.flips[slots]
        restored = flipped & (self.actions[slots] == READS)
        floating = np.flatnonzero(self.remainders >= 0)
        home = first_visit[self.remainders[floating]]
        rank, inverted = 4 * np.arange(len(floating)) + 4, self.flips[floating]
        rotations = source.take(gate_of[floating])
        rotations.wires[:] = line_at[home]
        last_flips = np.flatnonzero(self.final_flips)

        def nots(lines: Array) -> Network:
            return one_line_network(source.num_lines, X, lines)

        pairs = np.column_stack((steps[cnots] >> CONTROL_SHIFT, steps[cnots] & TARGET_MASK))
        angles = self.terms[visited[times], ANGLE]
        parts: list[
            tuple[Network, Array, int | Array]
        ] = [  # gates, their times, and their order within one time
            (nots(source.wires[slots[flipped]]), gate_time[flipped], 0),
            (source.take(gate_of[slots[leading]]), gate_time[leading], 1),
            (cnot_network(source.num_lines, pairs), width + cnots, 1),
            (nots(source.wires[slots[restored]]), gate_time[restored], 2),
            (one_line_network(source.num_lines, PHASE, line_at[times], angles), times, 3),
            (nots(line_at[home[inverted]]), home[inverted], rank[inverted]),
            (rotations, home, rank + 1),
            (nots(line_at[home[inverted]]), home[inverted], rank[inverted] + 2),
            (nots(last_flips), np.full(len(last_flips), len(visited)), 0),
        ]
        keys = np.concatenate([time * (4 * len(floating) + 4) + at for _, time, at in parts])
        pool = Network.concatenate([gates for gates, _, _ in parts])
        return pool.take(np.argsort(keys, kind="stable")).with_phase(self.phase)


@kernel
def find_term(terms: Array, low: int, high: int) -> int:
    """Return the row of a signature, or else the free row where it belongs."""
    mask = len(terms) - 1
    at = low & mask
    while (terms[at, 0] or terms[at, 1]) and (terms[at, 0] != low or terms[at, 1] != high):
        at = (at + 1) & mask
    return at


@kernel
def add_angle(terms: Array, low: int, high: int, angle: int) -> int:
    """Add to the term on a parity, which is entered if it is new, and return its row."""
    at = find_term(terms, low, high)
    terms[at, 0], terms[at, 1] = low, high
    terms[at, ANGLE] = (terms[at, ANGLE] + angle) & (TURN - 1)
    return at


@kernel
def _read(gates: GateArrays, arrays: _Arrays, held: Array, state: Array) -> tuple[int, int]:
    """Fill the arrays; return the number of steps and the change of global phase."""
    kinds, starts, wires, roles, args = gates
    steps, terms, inputs, actions, ends, flips, remainders, flipped = arrays
    count = shift = 0
    for line in range(len(held)):
        for word in range(2):
            inputs[line, word] = held[line, word] = random_word(state)
        terms[add_angle(terms, held[line, 0], held[line, 1], shift), VISITS] += 1
    for gate in range(len(kinds)):
        kind, first, size = kinds[gate], starts[gate], starts[gate + 1] - starts[gate]
        source, line = wires[first], wires[first + size - 1]
        negative = roles[first] == NEGATIVE
        if kind == X and size == 1:
            flipped[line] = not flipped[line]
        elif kind == PHASE and size == 1:
            angle = args[gate]
            if flipped[line] != negative:
                shift, angle = (shift + angle) & (TURN - 1), -angle
            add_angle(terms, held[line, 0], held[line, 1], angle)
        elif kind == OPAQUE and size == 1 and roles[first] == DIAGONAL:
            remainders[first] = find_term(terms, held[line, 0], held[line, 1])
            terms[remainders[first], PINNED] = 1
            flips[first] = flipped[line]
        else:
            is_cnot = kind == X and size == 2
            for slot in range(first + is_cnot, first + size):
                line, angle = wires[slot], 0
                steps[count] = source << CONTROL_SHIFT | line if is_cnot else ~slot
                count += 1
                if is_cnot:
                    flipped[line] ^= flipped[source] != negative
                    held[line, 0] ^= held[source, 0]
                    held[line, 1] ^= held[source, 1]
                else:
                    for word in range(2):
                        ends[slot, 0, word] = held[line, word]
                        if roles[slot] > DIAGONAL:
                            held[line, word] = random_word(state)
                        ends[slot, 1, word] = held[line, word]
                    if kind == H and size == 1:  # an X before it is a Z after it
                        actions[slot], angle = HADAMARD, Z_ANGLE * flipped[line]
                    else:
                        flips[slot] = flipped[line]
                        if roles[slot] <= DIAGONAL:
                            continue
                        actions[slot] = REPLACES
                    flipped[line] = False
                terms[add_angle(terms, held[line, 0], held[line, 1], angle), VISITS] += 1
    return count, shift


@kernel
def take_step(step: int, wires: Array, ends: Array, side: int, held: Array) -> int:
    """Update the signatures that the wires hold, and return the wire that the step leaves."""
    if step >= 0:
        line = step & TARGET_MASK
        held[line, 0] ^= held[step >> CONTROL_SHIFT, 0]
        held[line, 1] ^= held[step >> CONTROL_SHIFT, 1]
    else:
        line = wires[~step]
        held[line, 0], held[line, 1] = ends[~step, side, 0], ends[~step, side, 1]
    return line


@kernel
def _trace(
    steps: Array, wires: Array, ends: Array, terms: Array, held: Array, visited: Array
) -> None:
    for time in range(len(visited)):
        line = time
        if time >= len(held):
            line = take_step(steps[time - len(held)], wires, ends, min(time, 1), held)
        visited[time] = find_term(terms, held[line, 0], held[line, 1])
