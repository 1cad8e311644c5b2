"""Fewest gates on 4 lines, by meet in the middle (Golubitsky and Maslov, arXiv:1103.2686).

A function fits one word, four bits an entry. Relabelling the lines or inverting keeps its size, so
a table holds the least of its 48 forms. A function ``f`` has ``a + b`` gates if, for some ``h`` of
size ``b``, the table gives ``h`` followed by ``f`` size ``a``. The table grows on demand, to 6
gates (1.6 million classes, 50 MB) or, with negative controls, 5 gates (7.5 million, 210 MB).
"""

import threading
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...core.gf2.bits import mix
from ...core.masks import MaskBlock
from ...core.network import Array
from ...core.runtime.kernel import kernel
from .three_lines import gate_tables, toffoli_library

NUM_LINES = 4

# By gate library (with negative controls or not): the deepest table, and a bound on its classes.
_DEPTH = {False: 6, True: 5}
_CLASSES = {
    False: (1, 5, 38, 463, 7_001, 108_984, 1_591_670),
    True: (1, 16, 512, 1 << 14, 1 << 18, 1 << 23),
}
_LOOKUPS_A_CALL = 1 << 20
# Exchanging these adjacent lines in turn runs through all 24 orders.
_EXCHANGES = np.array([2, 1, 0, 2, 0, 1, 2, 0] * 3)
# For lines i and i + 1: the entries, and the bits of an entry, that hold 1 on i and 0 on i + 1.
_ENTRIES = np.array([0x00F000F000F000F0, 0x0000FF000000FF00, 0x00000000FFFF0000])
_BITS = np.array([0x1111111111111111, 0x2222222222222222, 0x4444444444444444])
_IDENTITY = 0xFEDCBA9876543210 - (1 << 64)


class Outcome(NamedTuple):
    """No goal has fewer than ``lower_bound`` gates. ``circuit``, if found, has that many."""

    lower_bound: int
    goal: int = -1
    circuit: MaskBlock | None = None


def fewest_gates(
    goals: Sequence[Array], *, negative_controls: bool, lookups: int, max_gates: int = 99
) -> Outcome:
    """Return the smallest circuit of any of these permutations, if it is found within the limits.

    >>> increment = np.roll(np.arange(16), -1)
    >>> len(fewest_gates([increment], negative_controls=False, lookups=10_000).circuit)
    4
    """
    table, depth = _table(negative_controls), _DEPTH[negative_controls]
    words = [_word(goal) for goal in goals]
    for length in range(min(max_gates, 2 * depth + 1) + 1):
        # Past twice the depth, one more gate comes off the front.
        fronts = table.gates.tolist() if length > 2 * depth else [_IDENTITY]
        near, far = min(length // 2, depth), min((length + 1) // 2, depth)
        starts = [_compose(front, word) for word in words for front in fronts]
        forms = np.array([_relabellings(start) for start in starts]).ravel()
        keys, sizes = table.reaching(far)
        stride = max(_LOOKUPS_A_CALL // (2 * len(forms)), 1)
        for first in range(0, len(table.levels[near]), stride):
            classes = table.levels[near][first : first + stride]
            if lookups <= 0:
                return Outcome(length)
            lookups -= 2 * len(forms) * len(classes)
            if (hit := _scan(classes, forms, keys, sizes, far)) >= 0:
                start = hit % len(forms) // 24
                goal, front = divmod(start, len(fronts))
                head = next(
                    form
                    for form in _forms(int(classes[hit // len(forms)]))
                    if _size(_compose(form, starts[start]), keys, sizes) <= far
                )
                parts = fronts[front], _inverse(head), _compose(head, starts[start])
                return Outcome(length, goal, table.circuit(parts))
    return Outcome(length + 1)


def fewest_gates_on_care(
    goals: Sequence[tuple[Array, Array]], *, negative_controls: bool
) -> Outcome:
    """Likewise for ``(values, care)`` pairs, among the circuits that the table holds."""
    table = _table(negative_controls)
    for length in range(_DEPTH[negative_controls] + 1):
        table.reaching(length)
        classes = table.levels[length]
        inverses = classes.copy()
        _invert_in_place(inverses)
        for functions in (classes, inverses):
            for goal, (values, care) in enumerate(goals):
                word, mask = _word(values), _word(care)
                for form, form_mask in zip(_relabellings(word), _relabellings(mask), strict=True):
                    for hit in functions[(functions ^ form) & form_mask == 0][:1].tolist():
                        match = next(f for f in _relabellings(hit) if not (f ^ word) & mask)
                        return Outcome(length, goal, table.circuit([match]))
    return Outcome(length + 1)


class _Table:
    """The classes of each size, and a hash table from class to size."""

    def __init__(self, negative_controls: bool) -> None:
        self._library = toffoli_library(NUM_LINES, negative_controls)
        self._bounds = _CLASSES[negative_controls]
        self._lock = threading.Lock()
        self.gates = np.array([_word(row) for row in gate_tables(self._library, NUM_LINES)])
        self.levels = [np.array([_IDENTITY])]
        self._hashed = self._rehashed(self.levels, 0)

    def reaching(self, size: int) -> tuple[Array, Array]:
        """Return the hash table's keys and sizes, complete up to ``size`` gates."""
        with self._lock:
            while len(self.levels) <= size:  # built aside, so that an interrupt harms nothing
                depth, last = len(self.levels), self.levels[-1]
                keys, sizes = self._rehashed(self.levels, depth)
                stride = _LOOKUPS_A_CALL // (2 * len(self.gates))
                for first in range(0, len(last), stride):
                    _grow(last[first : first + stride], self.gates, keys, sizes, depth)
                self._hashed, self.levels = (keys, sizes), [*self.levels, keys[sizes == depth]]
            return self._hashed

    def _rehashed(self, levels: list[Array], depth: int) -> tuple[Array, Array]:
        slots = 2 << (self._bounds[depth] - 1).bit_length()
        keys, sizes = np.zeros(slots, dtype=np.int64), np.full(slots, 127, dtype=np.int8)
        for size, level in enumerate(levels):
            _grow(level, np.array([_IDENTITY]), keys, sizes, size)
        return keys, sizes

    def circuit(self, parts: Sequence[int]) -> MaskBlock:
        """Return the gates of these tabulated functions, one after another."""
        chosen = []
        for word in parts:
            while word != _IDENTITY:
                rests = [_compose(gate, word) for gate in self.gates.tolist()]
                sizes = [_size(rest, *self._hashed) for rest in rests]
                chosen.append(sizes.index(min(sizes)))
                word = rests[chosen[-1]]
        return MaskBlock.of_toffolis(NUM_LINES, *self._library[chosen].T)


_table = cache(_Table)


def _word(entries: Array) -> int:
    return int(np.bitwise_or.reduce(entries << 4 * np.arange(16)))


def _relabellings(word: int) -> list[int]:
    words = [word]
    for line in _EXCHANGES[:23].tolist():
        words.append(_exchanged(words[-1], line))
    return words


def _forms(word: int) -> list[int]:
    return _relabellings(word) + _relabellings(_inverse(word))


@kernel
def _exchanged(word: int, line: int) -> int:
    moved = (word ^ word >> (4 << line)) & _ENTRIES[line]
    word ^= moved ^ moved << (4 << line)
    moved = (word ^ word >> 1) & _BITS[line]
    return word ^ moved ^ moved << 1


@kernel
def _compose(first: int, second: int) -> int:
    word = 0
    for entry in range(16):
        word |= (second >> 4 * (first >> 4 * entry & 15) & 15) << 4 * entry
    return word


@kernel
def _inverse(word: int) -> int:
    inverse = 0
    for entry in range(16):
        inverse |= entry << 4 * (word >> 4 * entry & 15)
    return inverse


@kernel
def _invert_in_place(words: Array) -> None:
    for index in range(len(words)):
        words[index] = _inverse(words[index])


@kernel
def _least_form(word: int) -> int:
    inverse = _inverse(word)
    least = min(word, inverse)
    for _ in range(3):
        for step in range(8):
            word, inverse = (
                _exchanged(word, _EXCHANGES[step]),
                _exchanged(inverse, _EXCHANGES[step]),
            )
            least = min(least, min(word, inverse))
    return least


@kernel
def _slot(key: int, keys: Array) -> int:
    slot = mix(key) & (len(keys) - 1)
    while keys[slot] != 0 and keys[slot] != key:
        slot = (slot + 1) & (len(keys) - 1)
    return slot


@kernel
def _size(word: int, keys: Array, sizes: Array) -> int:
    """Return the fewest gates of a function, or 127 if it is not in the table."""
    slot = _slot(_least_form(word), keys)
    return sizes[slot] if keys[slot] else 127


@kernel
def _grow(classes: Array, gates: Array, keys: Array, sizes: Array, size: int) -> None:
    """Enter, with this size, each new class that a gate at either end of ``classes`` gives."""
    for word in classes:
        for start in (word, _inverse(word)):
            for gate in gates:
                key = _least_form(_compose(gate, start))
                slot = _slot(key, keys)
                if keys[slot] == 0:
                    keys[slot], sizes[slot] = key, size


@kernel
def _scan(classes: Array, forms: Array, keys: Array, sizes: Array, limit: int) -> int:
    """Return ``class * len(forms) + form`` for a pair that leaves ``limit`` gates, or -1."""
    for index in range(len(classes)):
        for head in (classes[index], _inverse(classes[index])):
            for form in range(len(forms)):
                if _size(_compose(head, forms[form]), keys, sizes) <= limit:
                    return index * len(forms) + form
    return -1
