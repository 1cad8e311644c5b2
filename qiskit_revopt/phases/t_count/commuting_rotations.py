"""Finds the largest sets of T gates that form one diagonal operator, and swaps in smaller ones.

A T gate is a rotation about a Pauli operator. We carry that operator forward through the Clifford
gates until it meets another gate that it does not commute with. The live T gates thus commute with
each other, and a few Clifford gates make them all parities. So a set spans H gates, where H-free
blocks would be cut short.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...core.gates import (
    DIAGONAL,
    PHASE,
    S_ANGLE,
    T_ANGLE,
    TURN,
    X_TYPE,
    Gate,
    cnot,
    hadamard,
    inverted,
    phase,
)
from ...core.gf2.bits import set_bits
from ...core.gf2.matrices import from_row_masks
from ...core.network import Network
from ...core.runtime.trail import Made, is_recording, noted
from .pauli_columns import PauliColumns, is_clifford, is_linear

# No fewer T gates than this can be reduced: the shortest identity has 15.
MIN_TERMS = 8


def reduce_rotations(
    network: Network,
    reduce: Callable[[list[int]], list[int]],
    build: Callable[[dict[int, int]], list[Gate]],
) -> Network:
    """Return an equivalent network with fewer T gates, or else ``network`` itself.

    Args:
        reduce: Takes distinct parities, as masks of lines, and returns as many or fewer whose
            T gates make the same operator up to Cliffords.
        build: Returns gates that put angles on parities and leave the lines as they were.
    """
    sweep = _Sweep(reduce=reduce)
    for layer in _layers(network):
        sweep.run(layer)
    sweep.replace()
    if not sweep.sites:
        return network
    gates: list[Gate] = []
    for position, gate in enumerate(sweep.gates):
        if gate is not None:
            gates.append(gate)
        elif position in sweep.sites:
            gates += build({p: angle for p, angle in sweep.sites[position].items() if angle})
    result = Network.from_gates(network.num_lines, gates, network.phase + sweep.phase)
    if is_recording():
        noted(Made, result, noted(Made, _with_identities(network, sweep), network, "TODD"), "TODD")
    return result


def _with_identities(network: Network, sweep: "_Sweep") -> Network:
    """Return ``network`` with an identity at each site: the new angles, less those taken out.

    From there, a proof reaches the result by merging rotations alone.
    """
    nothing, parts, run = network.take([]), list[Network](), list[Gate]()
    for position, gate in enumerate(sweep.gates):
        if position not in sweep.identities:
            run.append(gate or sweep.taken[position])
            continue
        identity = []
        for parity, angle in sweep.identities[position]:
            target, *others = set_bits(parity)
            gathering = [cnot(line, target) for line in others]
            identity += [*gathering, phase(angle, [target]), *gathering]
        block = noted(Made, nothing.with_gates(identity), nothing, "TODD")
        parts, run = [*parts, nothing.with_gates(run), block], []
    return Network.concatenate([*parts, network.with_gates(run)])


def _layers(network: Network) -> list[list[Gate]]:
    """Group the gates by how many H gates, or others that are not linear, must precede them."""
    levels: dict[int, int] = defaultdict(int)
    layers: list[list[Gate]] = []
    for gate in network:
        level = max(levels[wire] for wire in gate.wires)
        ends = not is_linear(gate) and max(gate.roles) > DIAGONAL
        levels.update(dict.fromkeys(gate.wires, level + ends))
        layers += ([] for _ in range(2 * level + 2 - len(layers)))
        layers[2 * level + ends].append(gate)
    return layers


@dataclass(kw_only=True)
class _Sweep(PauliColumns):
    """The operators are those of the live T gates.

    Attributes:
        gates: The output, with ``None`` for a removed gate and for each of ``sites``.
        sites: By position, new angles on parities of the lines as they are there.
        identities: By position, the angles that a site first had, and those that it took back.
        taken: The gates that were removed, by position.
        homes: For each live T gate: its position, and its parity there.
        grown: Whether a T gate has joined since the set was last reduced.
    """

    reduce: Callable[[list[int]], list[int]]
    gates: list[Gate | None] = field(default_factory=list)
    sites: dict[int, dict[int, int]] = field(default_factory=dict)
    identities: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    taken: dict[int, Gate] = field(default_factory=dict)
    homes: dict[int, tuple[int, int]] = field(default_factory=dict)
    live: int = 0
    grown: bool = False
    phase: int = 0

    def run(self, layer: list[Gate]) -> None:
        """Pass the gates, and reduce the set just before the first of them cuts into it."""
        is_whole = True
        for gate in layer:
            if is_clifford(gate):
                self._conjugate(gate)
                continue
            if is_whole and self._blocked_by(gate):
                self.replace()
                is_whole = False
            self._forget(self._blocked_by(gate))
            if gate.kind == PHASE and len(gate.wires) == 1 and gate.angle % T_ANGLE == 0:
                self._add(1 << gate.wires[0], bool(gate.negative))
                self.grown = True
            self.gates.append(gate)

    def _conjugate(self, gate: Gate) -> None:
        self.conjugate(gate)
        self.gates.append(gate)

    def _blocked_by(self, gate: Gate) -> int:
        terms = 0
        for wire, role in zip(gate.wires, gate.roles, strict=True):
            terms |= self.x[wire] * (role != X_TYPE) | self.z[wire] * (role > DIAGONAL)
        return terms

    def _add(self, parity: int, negated: bool = False) -> None:
        bit = ~self.live & (self.live + 1)
        self.homes[bit.bit_length() - 1] = len(self.gates), parity
        self.live |= bit
        self.negated |= bit * negated
        for line in set_bits(parity):
            self.z[line] |= bit

    def _forget(self, terms: int) -> None:
        if terms:
            self.live &= ~terms
            self.negated &= ~terms
            self.x, self.z = (
                defaultdict(
                    int, {line: rest for line, held in side.items() if (rest := held & ~terms)}
                )
                for side in (self.x, self.z)
            )

    def _rows(self, columns: dict[int, int]) -> dict[int, int]:
        rows = dict.fromkeys(set_bits(self.live), 0)
        for line, terms in columns.items():
            for term in set_bits(terms):
                rows[term] |= 1 << line
        return rows

    def replace(self) -> None:
        if not self.grown or self.live.bit_count() < MIN_TERMS:
            return
        self.grown, start, change = False, len(self.gates), []
        while any(self.x.values()):
            term, mask = min(
                (row for row in self._rows(self.x).items() if row[1]),
                key=lambda row: row[1].bit_count(),
            )
            pivot, *others = set_bits(mask)
            for line in others:
                change.append(cnot(pivot, line))
                self._conjugate(change[-1])
            turns = [phase(S_ANGLE, [pivot])] * (self.z[pivot] >> term & 1) + [hadamard(pivot)]
            for gate in turns:
                self._conjugate(gate)
            change += turns
        is_reduced = self._replace_parities()
        for gate in inverted(change):
            self._conjugate(gate)
        if not is_reduced:
            del self.gates[start:]

    def _replace_parities(self) -> bool:
        term_of = {parity: term for term, parity in self._rows(self.z).items()}
        reduced = set(self.reduce(list(term_of)))
        if len(reduced) >= len(term_of):
            return False
        # The T gates that are in both sets stay where they are.
        pending = {p: self._take_out(term_of[p]) for p in sorted(term_of.keys() - reduced)}
        self._forget(sum(1 << term_of[parity] for parity in pending))
        undone = [(parity, -angle) for parity, angle in pending.items()]
        site = defaultdict(int, dict.fromkeys(sorted(reduced - term_of.keys()), T_ANGLE))
        for parity in site:
            pending[parity] = TURN - T_ANGLE
            self._add(parity)
        for parity, angle in _clifford_terms(pending):
            site[parity] = (site[parity] + angle) % TURN
        self.sites[len(self.gates)] = site
        self.identities[len(self.gates)] = [*site.items(), *undone]
        self.gates.append(None)
        return True

    def _take_out(self, term: int) -> int:
        """Remove a live T gate, and return the angle that its parity now has pending."""
        position, parity = self.homes[term]
        if (gate := self.gates[position]) is not None:
            angle, self.gates[position], self.taken[position] = gate.angle, None, gate
        else:
            angle = self.sites[position].pop(parity)
        if self.negated >> term & 1:
            self.phase += angle
            return TURN - angle
        return angle


def _clifford_terms(terms: dict[int, int]) -> list[tuple[int, int]]:
    """Return a few S and Z gates on parities for T gates that add up to a Clifford operator."""
    width = max(terms).bit_length()
    bits = from_row_masks(list(terms), width)
    lines = np.flatnonzero(bits.any(axis=0))
    used = bits[:, lines].astype(np.int64)
    # In eighths of a turn: the diagonal is each line's angle, and a 2 (mod 4) elsewhere is a CZ.
    form = used.T @ (used * np.array([angle // T_ANGLE for angle in terms.values()])[:, None])
    result = []
    while (edges := (form % 4 != 0) & ~np.eye(len(lines), dtype=bool)).any():
        degrees = edges.sum(axis=1)
        pivot = np.argmin(np.where(degrees, degrees, len(lines)))
        star = edges[pivot].astype(np.int64)
        star[pivot] = 1
        form -= 2 * np.outer(star, star)
        result.append((sum(1 << line for line in lines[star == 1].tolist()), S_ANGLE))
    angles = (form.diagonal() % 8 * T_ANGLE).tolist()
    return result + [(1 << line, angle) for line, angle in zip(lines.tolist(), angles, strict=True)]
