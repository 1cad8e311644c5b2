"""Schedules the T gates of a lowered network into few layers.

A T gate is a rotation about a Pauli operator, and waits only for the earlier ones that it does not
commute with (Zhang and Chen, arXiv:1903.12456). Those that are ready share a layer as far as they
are independent, the ones with the longest chain behind them first. A dependent one can join on a
copy of its parity, on a line at zero (Selinger, arXiv:1210.0974).

The other gates keep their order, and run as soon as the T gates before them have. So a rotation
moves through few gates, and the Clifford gates around its layer are few too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush

import numpy as np

from ...analysis.facts import changed_lines
from ...core.gates import DIAGONAL, PHASE, S_ANGLE, X_TYPE, Gate, cnot, hadamard, inverted, phase
from ...core.gf2.bits import set_bits
from ...core.network import Array, Network
from .pauli_columns import PauliColumns, is_clifford

# Time and memory grow with the square of the gates that are scheduled together.
_BLOCK_GATES = 40_000


def in_t_layers(network: Network, clean_lines: Iterable[int] = ()) -> Network:
    """Return an equivalent network with the same rotations, and often more Clifford gates."""
    zeros, gates = set(clean_lines), list[Gate]()
    for start in range(0, len(network), _BLOCK_GATES):
        gates += _Schedule(network.gates[start : start + _BLOCK_GATES], zeros).gates()
    return network.with_gates(gates)


def _is_rotation(gate: Gate) -> bool:
    return gate.kind == PHASE and len(gate.wires) == 1 and gate.angle % S_ANGLE != 0


class _Schedule:
    """A *term* is a rotation's operator, or one that a gate which is not Clifford acts through.

    Args:
        zeros: The lines that hold zero. It is kept up to date.
    """

    def __init__(self, gates: Sequence[Gate], zeros: set[int]) -> None:
        self._gates, self._zeros, self._paulis = gates, zeros, PauliColumns()
        # For each gate: its terms, the next gates on its wires, and how many must run before it.
        self._terms: dict[int, list[int]] = defaultdict(list)
        self._next: list[list[int]] = [[] for _ in gates]
        self._ahead = [0] * len(gates)
        # For each term: its gate, and the later terms that it does not commute with.
        self._positions: list[int] = []
        self._later: list[int] = []
        self._read_backwards()
        count = len(self._later)
        self._is_pending = np.array([_is_rotation(gates[at]) for at in self._positions], dtype=bool)
        self._heights, self._waits = np.zeros((2, count), dtype=np.int32)
        for term, later in enumerate(self._later):
            behind = _indices(later)
            self._heights[term] = self._heights[behind].max(initial=0) + self._is_pending[term]
            self._waits[behind] += 1
        for position, gate in enumerate(gates):
            self._ahead[position] += _is_rotation(gate)  # it also waits for its layer
        self._front = [position for position, ahead in enumerate(self._ahead) if not ahead]

    def gates(self) -> Iterator[Gate]:
        while True:
            yield from self._advance()
            ready = np.flatnonzero(self._is_pending & (self._waits == 0))[::-1]
            if not len(ready):
                return
            yield from self._layer(ready[np.argsort(-self._heights[ready], kind="stable")].tolist())

    def _read_backwards(self) -> None:
        paulis, following = self._paulis, dict[int, int]()
        for position in reversed(range(len(self._gates))):
            gate = self._gates[position]
            for wire in gate.wires:
                if wire in following:
                    self._next[position].append(following[wire])
                    self._ahead[following[wire]] += 1
                following[wire] = position
            if is_clifford(gate):
                paulis.conjugate(gate.inverse())
                continue
            for wire, role in zip(gate.wires, gate.roles, strict=True):
                sides = [(paulis.z, paulis.x[wire])] * (role != X_TYPE)
                for own, later in sides + [(paulis.x, paulis.z[wire])] * (role > DIAGONAL):
                    term = len(self._later)
                    own[wire] |= 1 << term
                    paulis.negated |= bool(gate.negative) << term
                    self._terms[position].append(term)
                    self._positions.append(position)
                    self._later.append(later)

    def _advance(self) -> Iterator[Gate]:
        """Yield the gates that wait for no rotation."""
        while self._front:
            position = heappop(self._front)
            gate = self._gates[position]
            for other in self._next[position]:
                self._release(other)
            if _is_rotation(gate):
                continue
            if is_clifford(gate):
                self._paulis.conjugate(gate)
            for term in self._terms.get(position, ()):
                self._waits[_indices(self._later[term])] -= 1
            if gate.opaque is not None and gate.opaque.resets:
                self._zeros.update(gate.targets)
            elif gate.opaque is None or not gate.opaque.idle:
                self._zeros.difference_update(changed_lines(gate))
            yield gate

    def _release(self, position: int) -> None:
        self._ahead[position] -= 1
        if not self._ahead[position]:
            heappush(self._front, position)

    def _layer(self, ready: list[int]) -> list[Gate]:
        layer = _Layer(self._paulis, ready)
        self._zeros.difference_update(*layer.lines)
        spare = sorted(self._zeros, reverse=True)
        rotations = []
        for index, term in enumerate(ready):
            is_urgent = self._heights[term] == self._heights[ready[0]]
            if (line := layer.isolate(index, spare if is_urgent else [])) is None:
                continue
            angle = self._gates[self._positions[term]].angle
            if layer.paulis.negated >> index & 1:
                rotations.append(phase(angle))
                angle = -angle
            rotations.append(phase(angle, [line]))
            self._is_pending[term] = False
            self._waits[_indices(self._later[term])] -= 1
            self._release(self._positions[term])
        return [*layer.change, *rotations, *inverted(layer.change)]


class _Layer:
    """Clifford gates that turn commuting operators, one by one, into a Z on a line each.

    Attributes:
        lines: For each operator, lines outside which it does nothing.
    """

    def __init__(self, paulis: PauliColumns, terms: list[int]) -> None:
        self.change: list[Gate] = []
        self.paulis, self.lines = PauliColumns(), [set[int]() for _ in terms]
        self._taken: set[int] = set()
        chosen = sum(1 << term for term in terms)
        index_of = {term: index for index, term in enumerate(terms)}
        for whole, own in (paulis.x, self.paulis.x), (paulis.z, self.paulis.z):
            for line, column in whole.items():
                for term in set_bits(column & chosen) if column else ():
                    own[line] |= 1 << index_of[term]
                    self.lines[index_of[term]].add(line)
        self.paulis.negated = sum(1 << index_of[term] for term in set_bits(paulis.negated & chosen))

    def isolate(self, index: int, spare: list[int]) -> int | None:
        """Return the operator's own line, which is a ``spare`` one if it depends on the others."""
        x, z = self.paulis.x, self.paulis.z
        lines = sorted(line for line in self.lines[index] if (x[line] | z[line]) >> index & 1)
        if not (free := [line for line in lines if line not in self._taken]):
            if not spare:
                return None
            copy = spare.pop()
            self.change += (cnot(line, copy) for line in lines)
            return copy
        for line in free:
            if x[line] >> index & 1:
                self._apply(*[phase(S_ANGLE, [line])] * (z[line] >> index & 1), hadamard(line))
        own = min(free, key=lambda line: (x[line] | z[line]).bit_count())
        self._apply(*(cnot(line, own) for line in lines if line != own))
        self._taken.add(own)
        return own

    def _apply(self, *gates: Gate) -> None:
        for gate in gates:
            for control in gate.positive if gate.targets else ():
                for index in set_bits(self.paulis.x[control] | self.paulis.z[gate.targets[0]]):
                    self.lines[index].update(gate.wires)
            self.paulis.conjugate(gate)
            self.change.append(gate)


def _indices(mask: int) -> Array:
    raw = np.frombuffer(mask.to_bytes(mask.bit_length() + 7 >> 3, "little"), dtype=np.uint8)
    return np.flatnonzero(np.unpackbits(raw, bitorder="little").view(bool))
