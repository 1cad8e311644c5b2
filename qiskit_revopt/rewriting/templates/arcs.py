"""Every way to read a template.

A template is an identity circuit, so it is a cycle: it may be cut anywhere and read in either
direction (Maslov, Dueck and Miller, 2005, lemma 2), in any order that its Hasse diagram allows
(Rahman, Dueck and Horton, 2013, section 4). The gates read so far are an *arc*.

An arc knows a line only by its *signature*: the gates in which it is a positive control, a
negative control or the target. So one arc stands for all its placements on a circuit's lines.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...core.errors import LimitError
from ...core.gates import Gate, inverted
from ...core.network import Array

MAX_TEMPLATE_GATES = 20

# A signature is three fields of one bit a gate, at these offsets. Kinds take two bits a gate.
NEGATIVE_FIELD, TARGET_FIELD = MAX_TEMPLATE_GATES, 2 * MAX_TEMPLATE_GATES
FIELD = (1 << MAX_TEMPLATE_GATES) - 1
FIRST_GATE = 1 | 1 << NEGATIVE_FIELD | 1 << TARGET_FIELD
HASH_FACTOR = -0x61C8864680B583EB

_MAX_ARCS = 1 << 19
_BATCH = 128


class Template(NamedTuple):
    """An identity of X, V and V† gates. Each of ``sets`` stands for any number of controls."""

    gates: tuple[Gate, ...]
    sets: frozenset[int] = frozenset()

    @property
    def singles(self) -> list[int]:
        """The lines that stand for one line each."""
        return sorted({line for gate in self.gates for line in gate.wires} - self.sets)


class Arcs(NamedTuple):
    """Arcs of one length, a row each. ``taken`` is a mask of gates; ``weight`` is their sum."""

    cut: Array
    taken: Array
    kinds: Array
    signatures: Array
    weight: Array

    def where(self, rows: Array) -> "Arcs":
        return Arcs(*(column[rows] for column in self))


class Cycles:
    """Templates of one shape, each in one direction, with all their cuts.

    Attributes:
        origins: For each cycle, the template that it came from.
        roles: ``roles[cycle, gate, line]`` is a signature of that gate alone. Sets come last.
        cycle, order, before: For each cut its cycle, one order of the gates, and for each gate
            the mask of those that must precede it.
    """

    def __init__(self, templates: Sequence[tuple[int, Template]]) -> None:
        first = templates[0][1]
        self.num_singles, self.size = len(first.singles), len(first.gates)
        self.origins = np.array([origin for origin, _ in templates])
        self.kinds = np.array([[gate.kind for gate in t.gates] for _, t in templates])
        self.roles = np.array(
            [gate_roles(t.gates, [*t.singles, *sorted(t.sets)]) for _, t in templates]
        )
        self._bits = 1 << np.arange(self.size)
        self.cycle, self.order, self.before = self._cuts()

    def _cuts(self) -> tuple[Array, Array, Array]:
        both = self.roles[:, :, None] | self.roles[:, None]
        clash = ((both >> TARGET_FIELD != 0) & (both != 1 << TARGET_FIELD)).any(axis=3)
        exclusive = (both == 1 | 1 << NEGATIVE_FIELD).any(axis=3)
        blocks = (clash & ~exclusive) @ self._bits
        cycle = np.arange(len(blocks))
        new = cycle, np.tile(np.arange(self.size), (len(cycle), 1)), blocks & self._bits - 1
        found, seen = [], np.zeros(0, dtype=np.int64)
        while len(new[0]):
            keys, first = np.unique(row_hashes(np.column_stack(new[::2])), return_index=True)
            fresh = ~np.isin(keys, seen, assume_unique=True)
            seen = np.concatenate((seen, keys[fresh]))
            _check_count(len(seen))
            cycle, order, before = (column[first[fresh]] for column in new)
            found.append((cycle, order, before))
            # Move any gate that nothing precedes from the front to the back.
            row, gate = np.nonzero(before == 0)
            before = before[row] & ~self._bits[gate, None]
            before[np.arange(len(row)), gate] = blocks[cycle[row], gate]
            others = order[row][order[row] != gate[:, None]].reshape(len(row), self.size - 1)
            new = cycle[row], np.column_stack((others, gate)), before
        cycle, order, before = (np.concatenate(columns) for columns in zip(*found, strict=True))
        return cycle, order, before

    def empty_arcs(self) -> Arcs:
        cut = np.arange(len(self.cycle))
        signatures = np.zeros((len(cut), self.roles.shape[2]), dtype=np.int64)
        return Arcs(cut, 0 * cut, 0 * cut, signatures, 0 * cut)

    def extended(self, arcs: Arcs, length: int, gate_weights: Array | None = None) -> Arcs:
        """Return the ``arcs`` of ``length`` gates with one more gate, in every possible way."""
        waiting = (self.before[arcs.cut] | self._bits) & ~arcs.taken[:, None]
        row, gate = np.nonzero(waiting == self._bits)
        _check_count(len(row))
        cut, taken, kinds, signatures, weight = arcs.where(row)
        cycle = self.cycle[cut]
        return Arcs(
            cut,
            taken | self._bits[gate],
            kinds | self.kinds[cycle, gate] << 2 * length,
            signatures | self.roles[cycle, gate] << length,
            weight if gate_weights is None else weight + gate_weights[cycle, gate],
        )


def cycles_of(templates: Sequence[Template]) -> Iterator[Cycles]:
    """Yield ``templates`` in both directions, in batches of one shape."""
    groups = defaultdict(list)
    for origin, template in enumerate(templates):
        gates, sets = template
        shape = len(gates), len(template.singles), len(sets)
        # Reversal transposes the identity and inversion is its adjoint: both keep it.
        inverse = tuple(inverted(gates))
        for word in dict.fromkeys([gates, gates[::-1], inverse, inverse[::-1]]):
            groups[shape].append((origin, Template(word, sets)))
    for (size, _, _), group in groups.items():
        batch = max(_BATCH >> max(size - 11, 0), 1)  # each further gate may double the arcs
        for start in range(0, len(group), batch):
            yield Cycles(group[start : start + batch])


def gate_roles(gates: Sequence[Gate], lines: Sequence[int]) -> Array:
    """Return ``roles[gate, i]``: the signature of ``lines[i]`` in that gate alone."""
    column = {line: i for i, line in enumerate(lines)}
    roles = np.zeros((len(gates), len(lines)), dtype=np.int64)
    for row, gate in zip(roles, gates, strict=True):
        for line in gate.positive:
            row[column[line]] = 1
        for line in gate.negative:
            row[column[line]] = 1 << NEGATIVE_FIELD
        row[column[gate.targets[0]]] = 1 << TARGET_FIELD
    return roles


def scrambled(words: Array) -> Array:
    """The matcher does the same to one word at a time. Zero stays zero."""
    words = (words ^ words >> 29) * HASH_FACTOR
    words = (words ^ words >> 32) * HASH_FACTOR
    return words ^ words >> 32


def row_hashes(rows: Array) -> Array:
    hashes = np.zeros(len(rows), dtype=np.int64)
    for column in rows.T:
        hashes = scrambled(hashes + column + 1)
    return hashes


def _check_count(count: int) -> None:
    if count > _MAX_ARCS:
        raise LimitError(
            "the templates' gates commute in too many ways to list; use shorter templates"
        )
