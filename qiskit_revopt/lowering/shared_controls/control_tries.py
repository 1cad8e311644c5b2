"""Shares the controls that commuting gates have in common (unary iteration).

The gates are sorted into a trie of literals (Babbush et al., arXiv:1805.03662). Dynamic
programming then picks, at each node, the cheapest of four moves:

- pass the literals on to the children;
- hold their AND on a clean line;
- toggle a dirty line by their AND and run the subtree before and after. The subtree has the
  literals' own lines as conditionally clean helpers (Khattar and Gidney, arXiv:2407.17966);
- lower the subtree as multiplexers.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache

from ...core.gates import Z_ANGLE, Gate, cnot
from ...core.gf2.bits import set_bits
from ...core.goal import Goal
from ..literals import literals_of, narrowed, toggle, under, zeroed
from ..multi_controlled import controlled_phase, exact_toffoli, relative_toffoli
from .batches import sink_of
from .multiplexed_blocks import MAX_RUN_CONTROLS, run_of

MAX_TRIE_DEPTH = 100
_WIDEST_CLEAN_AND = 5
_WIDEST_ROOT = 9
_PASS, _HOLD, _TOGGLE, _MULTIPLEX = range(4)


@dataclass(slots=True, eq=False)
class _Node:
    edge: list[int]
    own: list[Gate] = field(default_factory=list)  # gates with no further literal
    children: list["_Node"] = field(default_factory=list)
    follows_sibling: bool = False  # its literal is the complement of the previous child's
    support: int = 0  # mask of the control lines below the edge
    sinks: frozenset[int] = frozenset()
    height: int = 0
    plans: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)


class ControlTrie:
    """Commuting X gates, or phase gates of one angle, rewritten to share their controls.

    Args:
        clean: Lines that are zero, and that none of the gates touches.
        rank: Orders literals where nothing else does; lower ones go nearer the root.
    """

    def __init__(
        self, gates: Sequence[Gate], num_lines: int, clean: Sequence[int], goal: Goal,
        rank: Callable[[int], tuple[int, int]],
    ) -> None:  # fmt: skip
        self._num_lines, self._clean, self._goal = num_lines, list(clean), goal
        self._angle = gates[0].angle
        self._counts_cx = goal.gate_set.has_rotations
        self._and_prices = [0, 0, *(_and_price(n, goal) for n in range(2, _WIDEST_ROOT + 1))]
        self._own_price = cache(self._price_own)
        by_cube = defaultdict(list)
        for gate in gates:
            by_cube[frozenset(literals_of(gate))].append(gate)
        self._cubes = list(by_cube.items())
        self._columns: dict[int, int] = defaultdict(int)
        for index, (cube, _) in enumerate(self._cubes):
            for literal in cube:
                self._columns[literal] |= 1 << index
        literals = sorted(self._columns, key=rank)
        self._root = self._grow([], (1 << len(self._cubes)) - 1, literals, 0)
        self.price = self._plan(self._root, 0, len(clean))[0]

    def gates(self) -> list[Gate]:
        return self._write(self._root, [], self._clean)

    def _grow(self, edge: list[int], members: int, literals: list[int], depth: int) -> _Node:
        node, columns = _Node(edge), self._columns
        while members & members - 1 and depth < MAX_TRIE_DEPTH:
            literals = [literal for literal in literals if columns[literal] & members]
            counts = [(columns[literal] & members).bit_count() for literal in literals]
            if not counts:
                break
            best = literals[counts.index(max(counts))]
            if max(counts) == 1 and best ^ 1 not in literals:
                break
            literals = [literal for literal in literals if literal >> 1 != best >> 1]
            for literal in (best, best ^ 1):
                if chosen := columns.get(literal, 0) & members:
                    node.children.append(self._grow([literal], chosen, literals, depth + 1))
                    node.children[-1].follows_sibling = literal != best
                    members ^= chosen
        for index in set_bits(members):
            cube, gates = self._cubes[index]
            if rest := [literal for literal in literals if literal in cube]:
                node.children.append(_Node(rest, gates, sinks=frozenset(map(sink_of, gates))))
            else:
                node.own = gates
        node.sinks = frozenset(map(sink_of, node.own)).union(*(c.sinks for c in node.children))
        for child in node.children:
            node.support |= child.support | sum(1 << (literal >> 1) for literal in child.edge)
            node.height = max(node.height, child.height + 1)
        return node

    def _plan(self, node: _Node, head: int, clean: int) -> tuple[int, int]:
        """Return the price and the move, with ``head`` literals pending and ``clean`` lines."""
        clean = min(clean, node.height + 1)
        plan = node.plans.get((head, clean))
        if plan is not None:
            return plan
        moves = []
        can_hold = clean and 2 <= head <= _WIDEST_CLEAN_AND
        if can_hold and (node.children or len(node.own) > 1 or self._angle % Z_ANGLE):
            moves.append((2 * self._and_prices[head] + self._below(node, 1, clean - 1), _HOLD))
        # With lines to spare, a wider AND at a fork saves nothing over holding this one.
        is_plentiful = clean > node.height and len(node.children) > 1
        if not moves or (head < _WIDEST_CLEAN_AND and not is_plentiful):
            moves.append((self._below(node, head, clean), _PASS))
        width = head + node.support.bit_count()
        if len(node.children) > 1:
            spare = self._num_lines - width - (0 if self._angle else len(node.sinks))
            if not clean and spare and 2 <= head <= _WIDEST_ROOT and self._angle % Z_ANGLE == 0:
                moves.append((2 * (self._and_prices[head] + self._below(node, 1, head)), _TOGGLE))
        if self._counts_cx and node.children and 3 <= width <= MAX_RUN_CONTROLS:
            walks = 1 + (0 if self._angle else len(node.sinks))
            moves.append(((walks << width) - 2, _MULTIPLEX))
        plan = node.plans[head, clean] = min(moves)
        return plan

    def _below(self, node: _Node, head: int, clean: int) -> int:
        total = self._own_price(len(node.own), head, clean) if node.own else 0
        previous = 0
        for index, child in enumerate(node.children):
            if child.children or len(child.own) > 1 or self._angle:
                price = self._plan(child, head + len(child.edge), clean)[0]
            else:  # most nodes are one gate, which leaves no choice
                price = self._own_price(1, head + len(child.edge), clean > 0)
            if child.follows_sibling and head == 1 and clean:
                both = self._sibling_price(node.children[index - 1], child, clean)
                price = min(price, both - previous)
            total, previous = total + price, price
        return total

    def _sibling_price(self, first: _Node, second: _Node, clean: int) -> int:
        """One CNOT turns the AND with a literal into the AND with its complement."""
        both = self._plan(first, 1, clean - 1)[0] + self._plan(second, 1, clean - 1)[0]
        return 2 * self._and_prices[2] + (self._counts_cx) + both

    def _price_own(self, count: int, head: int, clean: int) -> int:
        goal, free = self._goal, self._num_lines - head - (not self._angle)
        if self._angle % Z_ANGLE:
            if clean and head > 1:
                return 2 * (head - 1) * self._and_prices[2]
            return goal.cost(controlled_phase(head, self._angle, goal)) if head else 0
        controls = head - bool(self._angle)
        if controls < 2:
            return count * (controls == 1 and self._counts_cx)
        fan_out = 2 * (count - 1) * (self._counts_cx)
        if controls == 2 or clean:
            return fan_out + (6 * controls - 6 if self._counts_cx else 8 * controls - 9)
        return fan_out + _exact_price(controls, min(free, controls), goal)

    def _write(self, node: _Node, head: list[int], clean: list[int]) -> list[Gate]:
        move = self._plan(node, len(head), len(clean))[1]
        if move == _HOLD:
            compute = toggle(clean[0], head)
            return [compute, *self._write_below(node, [2 * clean[0]], clean[1:]), compute]
        if move == _TOGGLE:
            busy = {*(literal >> 1 for literal in head), *set_bits(node.support), *node.sinks}
            helper = min(set(range(self._num_lines)) - busy)
            body = self._write_below(node, [2 * helper], [literal >> 1 for literal in head])
            return [*zeroed(head), *body, *zeroed(head), toggle(helper, head)] * 2
        if move == _MULTIPLEX:
            runs = defaultdict(list)
            for gate in _flattened(node, head):
                runs[sink_of(gate)].append(gate)
            return [run_of(gates).as_gate() for gates in runs.values()]
        return self._write_below(node, head, clean)

    def _write_below(self, node: _Node, head: list[int], clean: list[int]) -> list[Gate]:
        gates = self._write_own(node.own, head, clean) if node.own else []
        children = node.children[::-1]
        while children:
            child = children.pop()
            if children and children[-1].follows_sibling and len(head) == 1 and clean:
                pair = child, children[-1]
                apart = sum(self._plan(each, 2, len(clean))[0] for each in pair)
                if self._sibling_price(*pair, len(clean)) < apart:
                    held = [2 * clean[0]]
                    gates += [toggle(clean[0], head + child.edge)]
                    gates += [*self._write(child, held, clean[1:]), toggle(clean[0], head)]
                    child = children.pop()
                    gates += self._write(child, held, clean[1:])
                    gates += [toggle(clean[0], head + child.edge)]
                    continue
            gates += self._write(child, head + child.edge, clean)
        return gates

    def _write_own(self, own: list[Gate], head: list[int], clean: list[int]) -> list[Gate]:
        if len(head) < 2 or (self._angle and not clean):
            return [under(gate, head) for gate in own]
        narrowest = 1 if self._angle % Z_ANGLE else 3 if self._angle else 2
        compute, literals = narrowed(head, clean, narrowest)
        if self._angle:
            return [*compute, *(under(gate, literals) for gate in own), *reversed(compute)]
        # Equal gates on one target cancel; the others copy the first one's flip.
        targets = [gate.targets[0] for gate in own]
        targets = [target for target in dict.fromkeys(targets) if targets.count(target) % 2]
        if not targets:
            return []
        compute += [cnot(targets[0], other) for other in targets[1:]]
        return [*compute, toggle(targets[0], literals), *reversed(compute)]


def _flattened(node: _Node, head: list[int]) -> list[Gate]:
    gates = [under(gate, head) for gate in node.own]
    for child in node.children:
        gates += _flattened(child, head + child.edge)
    return gates


@cache
def _and_price(controls: int, goal: Goal) -> int:
    return goal.cost(relative_toffoli(controls, goal))


@cache
def _exact_price(controls: int, free: int, goal: Goal) -> int:
    return goal.cost(exact_toffoli(controls, free, goal))
