"""From templates to a table of rewriting rules.

A template is an identity circuit. Cut it anywhere, in either direction and in any order that
its Hasse diagram allows: the first gates are a pattern, and the inverse of the rest may replace
them (Maslov, Dueck and Miller, 2005, section IV; Rahman, Dueck and Horton, 2013, section 4).

A rule knows a line only by its *signature*: the gates in which it is a positive control, a
negative control or the target. So one lookup covers every placement of the rule, a set of
control lines is one signature, and a line may have its polarity reversed throughout.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.errors import LimitError
from ...core.gates import VDG, Gate, V, X, inverted
from ...core.network import Array

MAX_TEMPLATE_GATES = 20
MAX_TEMPLATE_LINES = 16

# A signature is three fields of one bit a gate, at these offsets. Kinds take two bits a gate.
NEGATIVE_FIELD, TARGET_FIELD = MAX_TEMPLATE_GATES, 2 * MAX_TEMPLATE_GATES
FIELD = (1 << MAX_TEMPLATE_GATES) - 1
FIRST_GATE = 1 | 1 << NEGATIVE_FIELD | 1 << TARGET_FIELD
HASH_FACTOR = -0x61C8864680B583EB

# The columns of ``RuleTable.rules``. Each line then has a pattern and a replacement signature.
PATTERN_KINDS, NEW_KINDS, NEW_SIZE, NUM_SINGLES, FIRST_LINE = range(5)

_MAX_CUTS = 1 << 22
_BATCH = 256


class Template(NamedTuple):
    """An identity of X, V and V† gates. Each of ``sets`` stands for any number of controls."""

    gates: tuple[Gate, ...]
    sets: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class RuleTable:
    """Rules, hashed by their patterns and by every beginning of a pattern.

    Attributes:
        buckets: The rows of ``entries`` for a key are from ``buckets[key & mask]`` to the next.
        entries: Pairs of a key and a row of ``rules``, or -1 for a mere beginning.
        max_targets: The most target lines in a pattern.
        has_split_patterns: Some pattern falls into parts that share no line.
    """

    buckets: Array
    entries: Array
    rules: Array
    max_targets: int
    has_split_patterns: bool


def rule_table(templates: Iterable[Template], weights: Array | None = None) -> RuleTable:
    """Return the rules of ``templates``.

    Args:
        weights: ``weights[kind, controls, all negative]``. If given, only the shortest patterns
            that outweigh their replacements become rules, each with its lightest replacement.
            That keeps large libraries small, but suits only templates without sets.
    """
    groups: dict[tuple[int, int, int], list[Template]] = defaultdict(list)
    for gates, sets in templates:
        singles = {line for gate in gates for line in gate.wires} - sets
        # Reversal transposes the identity and inversion is its adjoint: both keep it.
        for word in dict.fromkeys([gates, gates[::-1], *_inverses(gates)]):
            groups[len(gates), len(singles), len(sets)].append(Template(word, sets))
    width = max((singles + sets for _, singles, sets in groups), default=1)
    beginnings = [np.zeros(0, dtype=np.int64)]
    keys, owners, savings = beginnings[:], beginnings[:], beginnings[:]
    rules = [np.zeros((0, FIRST_LINE + 2 * width), dtype=np.int64)]
    count = 0
    for (_, num_singles, _), group in groups.items():
        for start in range(0, len(group), _BATCH):
            words = _Words(group[start : start + _BATCH], num_singles)
            for level_keys, ends, rows, saved in words.patterns(weights):
                beginnings.append(np.unique(level_keys))
                keys.append(level_keys[ends].ravel())
                owners.append(count + np.repeat(np.arange(len(rows)), level_keys.shape[1]))
                rules.append(np.pad(rows, ((0, 0), (0, rules[0].shape[1] - rows.shape[1]))))
                savings.append(saved)
                count += len(rows)
    all_rules, owner = np.concatenate(rules), np.concatenate(owners)
    kept, canonical = _distinct_rules(all_rules, np.concatenate(savings), weights is not None)
    return _hashed(
        all_rules[kept],
        np.concatenate(keys),
        canonical[owner],
        np.unique(np.concatenate(beginnings)),
    )


def _inverses(gates: Sequence[Gate]) -> list[tuple[Gate, ...]]:
    if all(gate.kind == X for gate in gates):
        return []
    inverse = tuple(inverted(gates))
    return [inverse, inverse[::-1]]


class _Words:
    """Templates of one shape, as arrays with a row for each."""

    def __init__(self, templates: Sequence[Template], num_singles: int) -> None:
        self.num_singles, self.size = num_singles, len(templates[0].gates)
        self.kinds = np.array([[gate.kind for gate in gates] for gates, _ in templates])
        # roles[template, gate, line] is a signature of that gate alone. Sets come last.
        width = num_singles + len(templates[0].sets)
        self.roles = np.zeros((len(templates), self.size, width), dtype=np.int64)
        for row, (gates, sets) in zip(self.roles, templates, strict=True):
            singles = {line for gate in gates for line in gate.wires} - sets
            column = {line: i for i, line in enumerate([*sorted(singles), *sorted(sets)])}
            for roles, gate in zip(row, gates, strict=True):
                for line in gate.positive:
                    roles[column[line]] = 1
                for line in gate.negative:
                    roles[column[line]] = 1 << NEGATIVE_FIELD
                roles[column[gate.targets[0]]] = 1 << TARGET_FIELD
        self.bits = 1 << np.arange(self.size)

    def _cuts(self) -> tuple[Array, Array, Array]:
        """Return each way to open the cycles: its template, gate order and precedence masks."""
        both = self.roles[:, :, None] | self.roles[:, None]
        clash = ((both >> TARGET_FIELD != 0) & (both != 1 << TARGET_FIELD)).any(axis=3)
        exclusive = (both == 1 | 1 << NEGATIVE_FIELD).any(axis=3)
        blocks = (clash & ~exclusive) @ self.bits
        word = np.arange(len(blocks))
        new = word, np.tile(np.arange(self.size), (len(word), 1)), blocks & self.bits - 1
        found, seen = [], np.zeros(0, dtype=np.int64)
        while len(new[0]):
            keys, first = np.unique(_row_hashes(np.column_stack(new[::2])), return_index=True)
            fresh = ~np.isin(keys, seen, assume_unique=True)
            seen = np.concatenate((seen, keys[fresh]))
            _check_count(len(seen))
            word, order, before = (column[first[fresh]] for column in new)
            found.append((word, order, before))
            # Move any gate that nothing precedes from the front to the back.
            row, gate = np.nonzero(before == 0)
            before = before[row] & ~self.bits[gate, None]
            before[np.arange(len(row)), gate] = blocks[word[row], gate]
            others = order[row][order[row] != gate[:, None]].reshape(len(row), self.size - 1)
            new = word[row], np.column_stack((others, gate)), before
        word, order, before = (np.concatenate(columns) for columns in zip(*found, strict=True))
        return word, order, before

    def patterns(self, weights: Array | None) -> Iterator[tuple[Array, Array, Array, Array]]:
        """Yield, for each length: all keys, which rows are rules, those rules and their savings."""
        word, order, before = self._cuts()
        gate_weights = np.zeros_like(self.kinds)
        if weights is not None:
            positive = (self.roles == 1).sum(axis=2)
            negative = (self.roles == 1 << NEGATIVE_FIELD).sum(axis=2)
            all_negative = ((positive == 0) & (negative > 0)).astype(np.int64)
            gate_weights = weights[self.kinds, positive + negative, all_negative]
        cut = np.arange(len(word))
        taken, kinds, saved = 0 * cut, 0 * cut, -gate_weights.sum(axis=1)[word]
        signatures = np.zeros((len(cut), self.roles.shape[2]), dtype=np.int64)
        for length in range(self.size):
            row, gate = np.nonzero((before[cut] | self.bits) & ~taken[:, None] == self.bits)
            _check_count(len(row))
            cut, taken = cut[row], taken[row] | self.bits[gate]
            kinds = kinds[row] | self.kinds[word[cut], gate] << 2 * length
            signatures = signatures[row] | self.roles[word[cut], gate] << length
            saved = saved[row] + 2 * gate_weights[word[cut], gate]
            ends = saved > 0 if weights is not None else np.full(len(cut), self._is_long(length))
            # A single line that the pattern never touches could be put nowhere.
            ends &= signatures[:, : self.num_singles].all(axis=1)
            rules = self._rules(
                word[cut[ends]], order[cut[ends]], taken[ends], kinds[ends], signatures[ends]
            )
            yield self._keys(kinds, signatures), ends, rules, saved[ends]
            if weights is not None:
                cut, taken, kinds, signatures, saved = (
                    column[~ends] for column in (cut, taken, kinds, signatures, saved)
                )

    def _is_long(self, length: int) -> bool:
        """Whether ``length + 1`` gates are worth pricing: at most one fewer than replace them."""
        return length > 0 and 2 * (length + 1) >= self.size - 1

    def _keys(self, kinds: Array, signatures: Array) -> Array:
        """Return the keys of each row: a column for each choice of the sets that are empty."""
        upright = _reversed_where(signatures, _starts_negative(signatures))
        columns = []
        for filled in range(1 << upright.shape[1] - self.num_singles):
            present = (filled + 1 << self.num_singles) - 1 >> np.arange(upright.shape[1]) & 1
            rows = np.sort(upright * present, axis=1)
            rows[:, 1:] *= rows[:, 1:] != rows[:, :-1]
            columns.append(_scrambled(rows).sum(axis=1) + kinds)
        return np.column_stack(columns)

    def _rules(
        self, word: Array, order: Array, taken: Array, kinds: Array, signatures: Array
    ) -> Array:
        """Patterns are read backwards in time, so the remaining gates keep their order."""
        new_kinds, new_size, new = 0 * word, 0 * word, 0 * signatures
        for gate in order.T:
            remains = ~taken >> gate & 1
            kind = self.kinds[word, gate]
            new_kinds |= np.where(kind == X, X, V + VDG - kind) * remains << 2 * new_size
            new |= self.roles[word, gate] * remains[:, None] << new_size[:, None]
            new_size += remains
        reverse = _starts_negative(signatures)
        old, new = _reversed_where(signatures, reverse), _reversed_where(new, reverse)
        # Where a line fits two sets, the one with fewer new controls comes first and wins.
        is_set = np.broadcast_to(np.arange(old.shape[1]) >= self.num_singles, old.shape)
        rank = np.lexsort((new, old, np.bitwise_count(new) * is_set, is_set))
        lines = np.stack([np.take_along_axis(side, rank, axis=1) for side in (old, new)], axis=2)
        head = (kinds, new_kinds, new_size, np.full(len(word), self.num_singles))
        return np.column_stack((*head, lines.reshape(len(word), 2 * old.shape[1])))


def _check_count(count: int) -> None:
    if count > _MAX_CUTS:
        raise LimitError(
            "the templates' gates commute in too many ways to list; use shorter templates"
        )


def _starts_negative(signatures: Array) -> Array:
    negative = signatures >> NEGATIVE_FIELD & FIELD
    controls = signatures & FIELD | negative
    return controls & -controls & negative != 0


def _reversed_where(signatures: Array, where: Array) -> Array:
    differing = (signatures ^ signatures >> NEGATIVE_FIELD) & FIELD
    return signatures ^ (differing | differing << NEGATIVE_FIELD) * where


def _scrambled(words: Array) -> Array:
    """The matcher does the same to one word at a time. Zero stays zero."""
    words = (words ^ words >> 29) * HASH_FACTOR
    words = (words ^ words >> 32) * HASH_FACTOR
    return words ^ words >> 32


def _row_hashes(rows: Array) -> Array:
    hashes = np.zeros(len(rows), dtype=np.int64)
    for column in rows.T:
        hashes = _scrambled(hashes + column + 1)
    return hashes


def _distinct_rules(rules: Array, savings: Array, best_only: bool) -> tuple[Array, Array]:
    """Return the rows to keep, and for every row the place of its stand-in among them."""
    identity = rules
    if best_only:
        identity = np.column_stack((rules[:, PATTERN_KINDS], rules[:, FIRST_LINE::2]))
    order = np.argsort(-savings, kind="stable")
    _, first, inverse = np.unique(
        _row_hashes(identity)[order], return_index=True, return_inverse=True
    )
    canonical = np.empty(len(rules), dtype=np.int64)
    canonical[order] = inverse
    return order[first], canonical


def _hashed(rules: Array, keys: Array, owners: Array, beginnings: Array) -> RuleTable:
    beginnings = beginnings[~np.isin(beginnings, keys)]
    entries = np.column_stack(
        (np.concatenate((keys, beginnings)), np.concatenate((owners, 0 * beginnings - 1)))
    )
    entries = entries[np.unique(_row_hashes(entries), return_index=True)[1]]
    size = 2 << len(entries).bit_length()
    slots = entries[:, 0] & size - 1
    patterns = rules[:, FIRST_LINE::2]
    return RuleTable(
        np.concatenate(([0], np.cumsum(np.bincount(slots, minlength=size)))),
        entries[np.argsort(slots, kind="stable")],
        rules,
        int((patterns >> TARGET_FIELD != 0).sum(axis=1).max(initial=0)),
        _any_split(patterns),
    )


def _any_split(patterns: Array) -> bool:
    touched = (patterns | patterns >> NEGATIVE_FIELD | patterns >> TARGET_FIELD) & FIELD
    joined = np.ones((len(touched), 1), dtype=np.int64)
    for _ in range(touched.shape[1]):
        joined = np.bitwise_or.reduce(touched * (touched & joined != 0), axis=1, keepdims=True)
    return bool((touched & ~joined).any())
