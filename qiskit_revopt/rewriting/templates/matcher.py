"""The search that applies a rule table to a network.

Gates move one at a time from a stack of pending gates to a stack of finished ones. Each in turn
is the last gate of the patterns that are tried. The search walks down the Hasse diagram from it,
taking or skipping each earlier gate. A skipped gate that a taken one depends on hides all that
it depends on in turn, so the taken gates can always be brought together (Rahman, Dueck and
Horton, 2013, figures 4 to 8). The best replacement goes back among the pending gates.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...core.costs import CostModel
from ...core.gates import DIAGONAL, NEGATIVE, SWAP, VDG, X_TYPE, Gate, V
from ...core.network import Array, GateArrays, Network
from ...core.runtime.budget import Budget
from ...core.runtime.kernel import kernel
from .arcs import FIELD, FIRST_GATE, HASH_FACTOR, MAX_TEMPLATE_GATES, NEGATIVE_FIELD, TARGET_FIELD
from .rules import FIRST_LINE, NEW_KINDS, NEW_SIZE, NUM_SINGLES, PATTERN_KINDS, RuleTable

# The words of ``state``: progress, the match in hand, and the settings.
_NUM_GATES, _FINISHED, _PENDING, _UNSEEN, _WORK, _CUT_SHORT = range(6)
_FIRST_TAKEN, _BEST_SIZE, _BEST_RULE, _BOUND_LINES = range(6, 10)
_REACH, _GATE_WORK, _SPARE_WORK, _USED_LINES, _SPLIT, _NEGATIVES, _TIES = range(10, 17)

# The rows of ``by_wire``, and of ``by_depth``.
_SIGNATURE, _HIDDEN, _LINES, _NEW = range(4)
_POSITION, _NUM_LINES, _TRAIL, _UNREAD, _WEIGHT, _KINDS, _TARGETS, _SCRATCH = range(8)

# How hiding gates use a wire, and what became of a gate that the search passed.
_READ, _WRITTEN = 1, 2
_FREE, _HIDING, _TAKEN = range(3)

_WORK_BETWEEN_RETURNS = 1 << 22
_WIDEST_PRICED_ROOT = 64


@dataclass(frozen=True)
class Limits:
    """How hard to look for each match. Work is counted in gates looked at.

    Attributes:
        reach: The most gates from the first of a match to the last.
        gate_work: The work allowed for the matches that end in one gate.
        spare_work: Further work that any gate may draw on, while it lasts.
        split_patterns: Look out for patterns whose parts share no line, at any distance.
    """

    reach: int
    gate_work: int
    spare_work: int = 0
    split_patterns: bool = False


class Matched(NamedTuple):
    """A rewritten network, whether every search ran to its end, and each rule's applications."""

    network: Network
    is_exhaustive: bool
    uses: Array


class _Stacks(NamedTuple):
    """The gates in order, and the ``fates`` of finished ones: in this match, and in the best."""

    pending: Array
    finished: Array
    fates: Array


class _Match(NamedTuple):
    """The match in hand. The ``trail`` logs each change to a wire's hiding, to undo it.

    ``uses`` counts the applications of each rule so far.
    """

    by_wire: Array
    by_depth: Array
    trail: Array
    uses: Array


@lru_cache(maxsize=64)
def gate_weights(cost: CostModel, num_lines: int, count_controls: bool = True) -> Array:
    """Return ``weights[kind, controls, all negative]``: cost, then gates, then controls."""
    prices = np.tile(np.minimum(cost.toffoli_prices(num_lines), 1 << 32), (VDG + 1, 1, 1))
    for count in range(min(num_lines, _WIDEST_PRICED_ROOT)):
        lines = tuple(range(count))
        for column, gate in enumerate((Gate(V, (count,), lines), Gate(V, (count,), (), lines))):
            prices[[V, VDG], count, column] = min(cost.of_gate(gate, num_lines), 1 << 32)
    controls = 2 * np.arange(num_lines + 1)[:, None] + np.arange(2)  # negative ones are worse
    return (prices << 24) + (1 << 16) + controls * count_controls


def match_rules(
    network: Network,
    table: RuleTable,
    weights: Array,
    limits: Limits,
    budget: Budget,
    *,
    negative_controls: bool = True,
    tie_seed: int | None = None,
) -> Matched:
    """Apply rules until none lowers the total of ``weights``.

    Args:
        negative_controls: Whether a new gate may have a negative control.
        tie_seed: If given, each gate may also end one replacement of equal weight, at random.
    """
    size, num_wires = len(network), network.num_wires
    state = np.zeros(_TIES + 1, dtype=np.int64)
    state[[_NUM_GATES, _PENDING, _UNSEEN]] = size
    state[_REACH:] = (
        limits.reach, limits.gate_work, limits.spare_work, len(network.used_lines()),
        limits.split_patterns, negative_controls,
        0 if tie_seed is None else tie_seed % (1 << 61) * 2 + 1,
    )  # fmt: skip
    kinds, starts, wires, roles, args = network.arrays
    pending, finished = np.arange(size)[::-1], np.zeros(0, dtype=np.int64)
    by_wire = np.zeros((4, num_wires), dtype=np.int64)
    by_depth = np.zeros((8, max(MAX_TEMPLATE_GATES, table.rules.shape[1]) + 2), dtype=np.int64)
    uses = np.zeros(len(table.rules), dtype=np.int64)
    match = _Match(by_wire, by_depth, np.zeros(2 * num_wires, dtype=np.int64), uses)
    is_full = True
    while state[_PENDING] and not budget.exhausted:
        if is_full:
            room = state[_NUM_GATES] * 3 // 2 + 4 * MAX_TEMPLATE_GATES
            slots = starts[state[_NUM_GATES]] * 3 // 2 + 2 * MAX_TEMPLATE_GATES * num_wires
            kinds, starts, args, pending, finished = (
                _grown(array, room) for array in (kinds, starts, args, pending, finished)
            )
            wires, roles = _grown(wires, slots), _grown(roles, slots)
            gates = GateArrays(kinds, starts, wires, roles, args)
            stacks = _Stacks(pending, finished, fates=np.zeros((2, room), dtype=np.int64))
        is_full = _rewrite(gates, stacks, state, table, weights, match)
    is_exhaustive = not (state[_CUT_SHORT] or state[_PENDING])
    if state[_NUM_GATES] == size and state[_FINISHED] + state[_PENDING] == size:
        return Matched(network, is_exhaustive, uses)
    count = state[_NUM_GATES]
    pool = Network(
        network.num_lines, kinds[:count], starts[: count + 1], wires, roles,
        args[:count], network.opaques,
    )  # fmt: skip
    order = np.concatenate((finished[: state[_FINISHED]], pending[: state[_PENDING]][::-1]))
    return Matched(replace(pool.take(order), phase=network.phase), is_exhaustive, uses)


def _grown(array: Array, size: int) -> Array:
    return np.concatenate((array, np.zeros(max(size - len(array), 0), dtype=np.int64)))


@kernel
def _rewrite(
    gates: GateArrays,
    stacks: _Stacks,
    state: Array,
    table: RuleTable,
    weights: Array,
    match: _Match,
) -> bool:
    """Work for a while. Return whether it stopped for want of room for new gates."""
    pending, finished, fates = stacks
    stop = state[_WORK] + _WORK_BETWEEN_RETURNS
    while state[_PENDING] and state[_WORK] < stop:
        count = state[_NUM_GATES]
        if count + MAX_TEMPLATE_GATES + 1 >= len(gates.kinds):
            return True
        if gates.starts[count] + MAX_TEMPLATE_GATES * match.by_wire.shape[1] > len(gates.wires):
            return True
        state[_PENDING] -= 1
        top = state[_FINISHED]
        finished[top] = pending[state[_PENDING]]
        state[_FINISHED] = top + 1
        least_gain = 1
        if state[_PENDING] < state[_UNSEEN]:  # one tie a gate, so that the loop ends
            state[_UNSEEN] = state[_PENDING]
            state[_TIES] *= HASH_FACTOR  # a multiplicative generator; zero means no ties
            least_gain -= state[_TIES] >> 62 & 1
        state[_BEST_SIZE] = -1
        _search(gates, stacks, state, least_gain, table, weights, match)
        if state[_BEST_SIZE] < 0:
            continue
        match.uses[state[_BEST_RULE]] += 1
        # The new order is: hiding gates, the replacement, free gates.
        first, height = state[_FIRST_TAKEN], state[_PENDING]
        for fate in (_FREE, _HIDING):
            for position in range(top, first, -1):
                if fates[1, position] == fate:
                    pending[height] = finished[position]
                    height += 1
            if fate == _FREE:
                for gate in range(count + state[_BEST_SIZE] - 1, count - 1, -1):
                    pending[height] = gate
                    height += 1
        state[_NUM_GATES] += state[_BEST_SIZE]
        state[_PENDING], state[_FINISHED] = height, first
    return False


@kernel
def _search(
    gates: GateArrays,
    stacks: _Stacks,
    state: Array,
    least_gain: int,
    table: RuleTable,
    weights: Array,
    match: _Match,
) -> None:
    """Find the best match that ends in the last finished gate.

    Its replacement is left after the existing gates, and what becomes of the gates that it
    spans in ``fates[1]``.
    """
    kinds, starts, wires, roles, _ = gates
    finished, fates = stacks.finished, stacks.fates
    buckets, entries, rules, max_targets, _ = table
    by_wire, by_depth, trail, _ = match
    top = state[_FINISHED] - 1
    floor = max(top - state[_REACH], 0)
    budget = state[_GATE_WORK] + (state[_SPARE_WORK] >> 4)
    position, unread = top, state[_USED_LINES]
    depth = trail_size = work = 0
    num_lines = by_depth[_NUM_LINES, 0]  # zero; a literal would compile each callee twice
    is_dead_end = False
    while True:
        is_hidden = False
        if is_dead_end or position < floor or work > budget:
            # Give up the gate that was taken last, and skip it instead.
            depth -= 1
            position, num_lines = by_depth[_POSITION, depth], by_depth[_NUM_LINES, depth]
            unread, gate = by_depth[_UNREAD, depth], finished[position]
            while trail_size > by_depth[_TRAIL, depth]:
                trail_size -= 1
                by_wire[_HIDDEN, trail[trail_size] >> 2] = trail[trail_size] & 3
            for slot in range(starts[gate], starts[gate + 1]):
                by_wire[_SIGNATURE, wires[slot]] &= ~(FIRST_GATE << depth)
            if depth == 0:
                break
            is_dead_end = False
        else:
            work += 1
            gate, shared = finished[position], 0
            for slot in range(starts[gate], starts[gate + 1]):
                shared |= by_wire[_SIGNATURE, wires[slot]]
                clashes = _WRITTEN if roles[slot] <= DIAGONAL else _READ
                if by_wire[_HIDDEN, wires[slot]] & (3 if roles[slot] > X_TYPE else clashes):
                    is_hidden = True
                    break
            can_take = not is_hidden and kinds[gate] <= VDG and kinds[gate] != SWAP
            if can_take and not shared and 2 * work > budget:
                # On a wide network such long shots abound. Keep half the work for the others.
                can_take = False
                state[_CUT_SHORT] = 1
            targets = by_depth[_TARGETS, depth]
            if can_take and by_wire[_SIGNATURE, wires[starts[gate + 1] - 1]] >> TARGET_FIELD == 0:
                targets += 1
            if can_take and targets <= max_targets and depth < MAX_TEMPLATE_GATES:
                by_depth[_POSITION, depth], by_depth[_NUM_LINES, depth] = position, num_lines
                by_depth[_TRAIL, depth], by_depth[_UNREAD, depth] = trail_size, unread
                seen_roles = 0
                for slot in range(starts[gate], starts[gate + 1]):
                    wire = wires[slot]
                    if by_wire[_SIGNATURE, wire] == 0:
                        by_wire[_LINES, num_lines] = wire
                        num_lines += 1
                    field = min(roles[slot], 2)
                    by_wire[_SIGNATURE, wire] |= 1 << field * NEGATIVE_FIELD + depth
                    seen_roles |= 1 << field
                controls = starts[gate + 1] - starts[gate] - 1
                weight = weights[kinds[gate], controls, 1 if seen_roles == 6 else 0]
                weight += by_depth[_WEIGHT, depth]
                word = by_depth[_KINDS, depth] | kinds[gate] << 2 * depth
                fates[0, position] = _TAKEN
                depth += 1
                by_depth[_WEIGHT, depth], by_depth[_KINDS, depth] = weight, word
                by_depth[_TARGETS, depth] = targets
                key = word + _key(by_wire, num_lines, by_depth, rules.shape[1] - FIRST_LINE >> 1)
                bucket = key & len(buckets) - 2
                is_dead_end = True
                for entry in range(buckets[bucket], buckets[bucket + 1]):
                    rule = entries[entry, 1]
                    if entries[entry, 0] != key:
                        continue
                    is_dead_end = False
                    if rule < 0 or rules[rule, PATTERN_KINDS] != word:
                        continue
                    new = _bind(rules, rule, by_wire, num_lines, weights, state)
                    if new >= 0 and weight - new >= least_gain:
                        least_gain = weight - new + 1
                        _write(gates, state, rules, rule, by_wire)
                        state[_FIRST_TAKEN], state[_BEST_RULE] = position, rule
                        for spanned in range(position, top + 1):
                            fates[1, spanned] = fates[0, spanned]
                position -= 1
                continue
            if depth == 0:
                break

        if not is_hidden:
            # Gates with opposite controls on a line commute, whatever else they do.
            clashing = exclusive = 0
            for slot in range(starts[gate], starts[gate + 1]):
                signature, role = by_wire[_SIGNATURE, wires[slot]], roles[slot]
                if role != X_TYPE:
                    clashing |= signature >> TARGET_FIELD
                if role > DIAGONAL:
                    clashing |= signature | signature >> NEGATIVE_FIELD
                elif role != DIAGONAL:
                    exclusive |= signature if role == NEGATIVE else signature >> NEGATIVE_FIELD
            is_hidden = clashing & ~exclusive & FIELD != 0
        fates[0, position] = _HIDING if is_hidden else _FREE
        position -= 1
        if not is_hidden:
            continue
        changes = trail_size
        for slot in range(starts[gate], starts[gate + 1]):
            wire, role = wires[slot], roles[slot]
            old = by_wire[_HIDDEN, wire]
            use = _READ if role <= DIAGONAL else _WRITTEN if role == X_TYPE else 3
            if use & ~old:
                trail[trail_size] = wire << 2 | old
                trail_size += 1
                by_wire[_HIDDEN, wire] = old | use
                if use & ~old & _READ and wire < weights.shape[1] - 1:
                    unread -= 1
        if trail_size > changes:
            is_dead_end = unread == 0 or _is_shut_in(
                by_wire, num_lines, by_depth[_TARGETS, depth] == max_targets, state[_SPLIT]
            )
    state[_WORK] += work
    state[_SPARE_WORK] -= min(max(work - state[_GATE_WORK], 0), state[_SPARE_WORK])
    state[_CUT_SHORT] |= work > budget


@kernel
def _is_shut_in(by_wire: Array, num_lines: int, has_all_targets: bool, may_split: int) -> bool:
    """Whether the hiding gates leave no way to complete a pattern from the taken ones."""
    taken = joinable = open_targets = 0
    for line in range(num_lines):
        signature = by_wire[_SIGNATURE, by_wire[_LINES, line]]
        hidden = by_wire[_HIDDEN, by_wire[_LINES, line]]
        by_wire[_NEW, line] = gates = (
            signature | signature >> NEGATIVE_FIELD | signature >> TARGET_FIELD
        ) & FIELD
        taken |= gates
        if hidden != _READ | _WRITTEN:
            joinable |= gates
        if not hidden & _READ:
            open_targets |= signature >> TARGET_FIELD
    if has_all_targets and not open_targets:
        return True
    # Each connected part needs a line on which a further gate can join it.
    known = 0
    while known != joinable and joinable != taken:
        known = joinable
        for line in range(num_lines):
            if by_wire[_NEW, line] & joinable:
                joinable |= by_wire[_NEW, line]
    return joinable != taken and not may_split


@kernel
def _upright(signature: int) -> int:
    """Reverse a line's polarity, if need be, so that its first control is positive."""
    negative = signature >> NEGATIVE_FIELD & FIELD
    controls = signature & FIELD | negative
    if controls & -controls & negative:
        return signature ^ (controls | controls << NEGATIVE_FIELD)
    return signature


@kernel
def _key(by_wire: Array, num_lines: int, by_depth: Array, most: int) -> int:
    """Hash the distinct signatures of the taken gates. No rule has more than ``most``."""
    key = distinct = 0
    for line in range(num_lines):
        signature = _upright(by_wire[_SIGNATURE, by_wire[_LINES, line]])
        by_depth[_SCRATCH, distinct] = signature
        earlier = 0
        while by_depth[_SCRATCH, earlier] != signature:
            earlier += 1
        if earlier == distinct:
            word = (signature ^ signature >> 29) * HASH_FACTOR
            word = (word ^ word >> 32) * HASH_FACTOR
            key += word ^ word >> 32
            distinct += 1
            if distinct > most:
                break
    return key


@kernel
def _bind(
    rules: Array, rule: int, by_wire: Array, num_lines: int, weights: Array, state: Array
) -> int:
    """Give each line its part in the replacement. Return the new weight, or -1 if none fits.

    The hash only proposes a rule: this comparison decides.
    """
    singles = (1 << rules[rule, NUM_SINGLES]) - 1
    bound = 0
    for line in range(num_lines):
        signature = by_wire[_SIGNATURE, by_wire[_LINES, line]]
        upright = _upright(signature)
        part = 0
        while rules[rule, FIRST_LINE + 2 * part] != upright or bound >> part & 1:
            part += 1
            if FIRST_LINE + 2 * part == rules.shape[1]:
                return -1
        bound |= 1 << part & singles
        new = rules[rule, FIRST_LINE + 2 * part + 1]
        if upright != signature:
            controls = (new | new >> NEGATIVE_FIELD) & FIELD
            new ^= controls | controls << NEGATIVE_FIELD
        by_wire[_NEW, line] = new
    # A line that only the replacement uses may be any line outside the match.
    spare = 0
    for part in range(rules[rule, NUM_SINGLES]):
        if not bound >> part & 1:
            while spare < weights.shape[1] - 1 and by_wire[_SIGNATURE, spare]:
                spare += 1
            if rules[rule, FIRST_LINE + 2 * part] or spare == weights.shape[1] - 1:
                return -1
            by_wire[_LINES, num_lines] = spare
            by_wire[_NEW, num_lines] = rules[rule, FIRST_LINE + 2 * part + 1]
            num_lines, spare = num_lines + 1, spare + 1
    state[_BOUND_LINES] = num_lines
    weight = 0
    for gate in range(rules[rule, NEW_SIZE]):
        positive = negative = 0
        for line in range(num_lines):
            positive += by_wire[_NEW, line] >> gate & 1
            negative += by_wire[_NEW, line] >> NEGATIVE_FIELD + gate & 1
        if negative and not state[_NEGATIVES]:
            return -1
        kind = rules[rule, NEW_KINDS] >> 2 * gate & 3
        weight += weights[kind, positive + negative, 1 if negative and not positive else 0]
    return weight


@kernel
def _write(gates: GateArrays, state: Array, rules: Array, rule: int, by_wire: Array) -> None:
    """Put the bound replacement after the existing gates."""
    kinds, starts, wires, roles, _ = gates
    state[_BEST_SIZE] = rules[rule, NEW_SIZE]
    for index in range(state[_BEST_SIZE]):
        gate = state[_NUM_GATES] + index
        kinds[gate] = rules[rule, NEW_KINDS] >> 2 * index & 3
        slot = starts[gate]
        for field in range(3):
            for line in range(state[_BOUND_LINES]):
                if by_wire[_NEW, line] >> field * NEGATIVE_FIELD + index & 1:
                    wires[slot] = by_wire[_LINES, line]
                    roles[slot] = X_TYPE if field == 2 else field
                    slot += 1
        starts[gate + 1] = slot
