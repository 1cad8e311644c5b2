"""Lower a cascade of single-target gates exactly, so that their relative phases cancel.

Each gate becomes a multiplexed rotation about Y, on an open walk: at most ``2**k - 1`` CX, and
right up to a sign on each state. The signs of the whole cascade add up to one Boolean function of
the input state, and clearing it is a linear problem over GF(2). These change it for free:

- a Z gate on any line at any time, and S gates on three values that sum to zero;
- adding twice an integer function to a gate's lift, if its walk visits that spectrum anyway;
- ending a walk over a whole cube at another corner.

These cost CX gates: a CZ anywhere, and rotating about X instead, which trades a gate's sign for a
diagonal on its controls alone. Terms of that diagonal are free where some line holds their parity.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import combinations

from ...core.gates import S_ANGLE, TURN, Z_ANGLE, Gate, cnot, phase, toffoli
from ...core.gf2.bits import set_bits
from ...core.gf2.span import Span
from ...core.network import Array, Network
from ...core.runtime.budget import Budget
from ...synthesis.diagonal.gray_paths import cube_path
from ...synthesis.diagonal.multiplexer import rotations
from ...synthesis.diagonal.parity_phases import count_cx, cz, parity_phases
from ...synthesis.permutations.cascade import Cascade, all_states, line_tables
from .decoding import cheapest_sum
from .rotations import Shape, shape_of

# What a T gate weighs against a CX, where T gates are the cost.
_T_WEIGHT = 16


class CascadeLowering:
    """The plan for one cascade. ``price`` is known before ``network()`` builds the gates.

    Attributes:
        price: About the CX count, plus 16 for each T gate if ``count_t``.
    """

    def __init__(
        self,
        cascade: Cascade,
        *,
        rounds: int = 12,
        count_t: bool = False,
        budget: Budget | None = None,
    ) -> None:
        self._cascade = cascade
        shapes = [shape_of(gate, cascade.num_lines) for gate in cascade.gates]
        self._plan = _Plan(shapes, cascade.num_lines, rounds, count_t)
        if not count_t:
            for wider in _with_full_walks(shapes):
                if budget is not None and budget.is_late:
                    break
                if sum(shape.walk.num_cx for shape in wider) + 1 < self._plan.price:
                    plan = _Plan(wider, cascade.num_lines, rounds, count_t)
                    self._plan = plan if plan.price < self._plan.price else self._plan
        self.price = self._plan.price

    def network(self) -> Network:
        gates = [*self._plan.gates(), *self._cascade.swaps]
        return Network.from_gates(self._cascade.num_lines, gates)


def _with_full_walks(shapes: list[Shape]) -> Iterator[list[Shape]]:
    """Yield the gates with a full walk for one wide gate on each line, and then for all."""
    chosen: dict[int, Shape] = {}
    for shape in sorted(shapes, key=lambda shape: (len(shape.stepped), len(shape.walk.steps))):
        chosen[shape.target] = shape
    some = [shape.full if chosen[shape.target] is shape else shape for shape in shapes]
    if some != shapes:
        yield some
    if (every := [shape.full for shape in shapes]) != some:
        yield every


@lru_cache(maxsize=1 << 12)
def _diagonal_cx(masks: frozenset[int]) -> int:
    width = max(masks, default=0).bit_length()
    if width > 6:  # an estimate will do
        return min(2 * len(masks), (1 << width) - 2)
    return count_cx(parity_phases(dict.fromkeys(masks, 1), range(width)))


@dataclass
class _Step:
    """One CNOT or rotation in its place, with the choices made for it.

    Attributes:
        held: The value of each line before the step, as a truth table over the input states.
    """

    target: int
    held: tuple[int, ...]
    fixed: list[Gate] = field(default_factory=list)
    shape: Shape | None = None
    about_x: bool = False
    last_corner: int = 0
    lifts: list[tuple[list[int], Array | None]] = field(default_factory=list)

    def parity(self, mask: int) -> int:
        total = 0
        for bit in set_bits(mask):
            total ^= self.held[self.shape.controls[bit]] if self.shape else 0
        return total


# A change of the signs, and what to do to bring it about.
_Remedy = tuple[int, Callable[[], object]]


class _Plan:
    def __init__(self, shapes: list[Shape], width: int, rounds: int, count_t: bool) -> None:
        self._width, self._everywhere, self._count_t = width, all_states(width), count_t
        self._steps: list[_Step] = []
        # Each value that a line ever holds, with a step before which it does, and the line.
        self._places: dict[int, tuple[int, int]] = {}
        # Phases on such values, and further gates before each step.
        self._turns: dict[int, int] = {}
        self._extra: dict[int, list[Gate]] = {}
        self._free: list[_Remedy] = []
        self._trades: list[tuple[int, _Step]] = []
        self._signs = 0
        self._held = list(line_tables(width))
        for shape in shapes:
            self._follow(shape)
        self._steps.append(_Step(-1, tuple(self._held)))
        for position, step in enumerate(self._steps):
            for line, value in enumerate(step.held):
                self._places.setdefault(value, (position, line))
        self.price = sum(shape.walk.num_cx for shape in shapes)
        if count_t:
            self.price += _T_WEIGHT * sum(len(s.walk.corners) for s in shapes if s.walk.steps)
        self._clear_signs(rounds)

    def _advance(self, step: _Step, flips: int) -> None:
        self._steps.append(step)
        self._held[step.target] ^= flips

    def _follow(self, shape: Shape) -> None:
        """Append the steps of one gate, and note its signs and what could change them."""
        held, target = self._held, shape.target
        for bit in set_bits(shape.walk.plain):
            control = shape.controls[bit]
            self._advance(_Step(target, tuple(held), [cnot(control, target)]), held[control])
        if not shape.walk.steps:
            if shape.ones:
                self._advance(_Step(target, tuple(held), [toffoli(target)]), self._everywhere)
            return
        minterms = [self._everywhere]
        for control in shape.controls:
            on = [minterm & held[control] for minterm in minterms]
            minterms = [*map(int.__xor__, minterms, on), *on]

        def where(rows: list[int]) -> int:
            return sum(map(minterms.__getitem__, rows))

        step = _Step(target, tuple(held), shape=shape, last_corner=shape.last_corner)
        flips = where(shape.ones)
        about_y = held[target] & flips
        self._advance(step, flips)
        self._signs ^= about_y ^ where(shape.negated)
        self._signs ^= held[target] & step.parity(shape.last_corner)
        self._trades.append((about_y ^ where(shape.negated_by_pending), step))
        if shape.is_cube:
            for bit in shape.stepped[1:]:
                move = 1 << shape.stepped[0] | 1 << bit
                self._free.append(
                    (held[target] & step.parity(move), partial(_move_end, step, move))
                )
        self._free += [(where(f[0]), partial(step.lifts.append, f)) for f in shape.free_lifts]

    def _place(self, value: int) -> tuple[int, int] | None:
        return self._places.get(value) or self._places.get(value ^ self._everywhere)

    def _turn(self, angle: int, *values: int) -> None:
        """Add a phase on the states where each value is 1; a line holds it or its complement."""
        for value in values:
            if value not in self._places and value != self._everywhere:
                self._turn(angle, self._everywhere)
                self._turn(-angle, value ^ self._everywhere)
            else:
                self._turns[value] = self._turns.get(value, 0) + angle

    def _negate_product(self, first: int, second: int) -> None:
        self._turn(S_ANGLE, first, second)
        self._turn(-S_ANGLE, first ^ second)

    def _phase_remedies(self) -> Iterator[_Remedy]:
        for value in (self._everywhere, *self._places):
            yield value, partial(self._turn, Z_ANGLE, value)
        for first, second in combinations(self._places, 2):
            if self._place(first ^ second):
                yield first & second, partial(self._negate_product, first, second)

    def _trade_price(self, step: _Step) -> int:
        pending = step.shape.pending if step.shape else {}
        unplaced = [
            mask for mask, angle in pending.items() if mask & (mask - 1) and angle != Z_ANGLE
        ]
        if len(unplaced) < 64:
            unplaced = [mask for mask in unplaced if not self._place(step.parity(mask))]
        t_gates = sum(1 for mask, angle in pending.items() if mask and angle % S_ANGLE)
        return _diagonal_cx(frozenset(unplaced)) + self._count_t * _T_WEIGHT * t_gates

    def _paid_remedies(self) -> Iterator[tuple[int, _Remedy]]:
        for signs, step in self._trades:
            yield self._trade_price(step), (signs, partial(setattr, step, "about_x", True))
        pairs = list(combinations(range(self._width), 2))
        for position, step in enumerate(self._steps):
            for a, b in pairs:
                yield 1, (step.held[a] & step.held[b], partial(self._add_cz, position, a, b))
            pairs = [(step.target, line) for line in range(self._width) if line != step.target]

    def _add_cz(self, position: int, first: int, second: int) -> None:
        self._extra.setdefault(position, []).extend(cz(first, second))

    def _clear_signs(self, rounds: int) -> None:
        span = Span()
        actions: list[Callable[[], object]] = []

        def admit(signs: int, action: Callable[[], object]) -> None:
            if not span.add(signs, 1 << len(actions)):
                actions.append(action)

        free = [*self._phase_remedies(), *self._free]
        if self._width > 6:  # sparse vectors first, since they stay sparse under elimination
            free.sort(key=lambda remedy: remedy[0].bit_count())
        for remedy in free:
            if len(actions) < (1 << self._width) - 1:  # free changes negate evenly many states
                admit(*remedy)
        if span.reduce(self._signs)[0]:
            paid = sorted(self._paid_remedies(), key=lambda offer: offer[0])
            offers: dict[int, tuple[int, _Remedy]] = {}
            for price, remedy in paid:
                if not price:
                    admit(*remedy)
                elif rest := span.reduce(remedy[0])[0]:
                    offers.setdefault(rest, (price, remedy))
            prices, remedies = [p for p, _ in offers.values()], [r for _, r in offers.values()]
            for index in cheapest_sum(span.reduce(self._signs)[0], list(offers), prices, rounds):
                self.price += prices[index]
                self._signs ^= remedies[index][0]
                remedies[index][1]()
        for index in set_bits(span.reduce(self._signs)[1]):
            actions[index]()

    def gates(self) -> list[Gate]:
        arising = self._arising()
        gates = [phase(self._turns.pop(self._everywhere, 0))]
        before = {position: list(extra) for position, extra in self._extra.items()}
        for value, angle in self._turns.items():
            if angle % TURN:
                position, line = self._places[value]
                before.setdefault(position, []).append(phase(angle, [line]))
        pending: dict[int, int] = {}
        for position, step in enumerate(self._steps):
            gates += before.get(position, ())
            # A phase waits for others on the same lines until one of its own is about to change.
            due = [mask for mask in pending if step.target < 0 or mask >> step.target & 1]
            if due:
                gates += parity_phases({m: pending.pop(m) % TURN for m in due}, range(self._width))
            for mask, angle in arising.get(position, ()):
                pending[mask] = pending.get(mask, 0) + angle
            gates += step.fixed if step.shape is None else _rotation(step, step.shape)
        return gates

    def _arising(self) -> dict[int, list[tuple[int, int]]]:
        """Settle the terms that some line holds. Return the rest by step, as masks of lines."""
        unplaced: dict[int, list[int]] = {}
        for position, step in enumerate(self._steps):
            if step.shape is not None and step.about_x:
                for mask, angle in step.shape.pending.items():
                    value = step.parity(mask) if mask else self._everywhere
                    if not mask or self._place(value):
                        self._turn(angle, value)
                    else:
                        lines = sum(1 << step.shape.controls[bit] for bit in set_bits(mask))
                        unplaced.setdefault(value, [position, lines, 0])[2] += angle
        arising: dict[int, list[tuple[int, int]]] = {}
        for position, lines, angle in unplaced.values():
            arising.setdefault(position, []).append((lines, angle))
        return arising


def _move_end(step: _Step, move: int) -> None:
    step.last_corner ^= move


def _rotation(step: _Step, shape: Shape) -> list[Gate]:
    half_turns, walk = shape.half_turns.copy(), shape.walk
    for rows, values in step.lifts:
        if values is None:
            half_turns[rows] += 2
        else:
            half_turns += 2 * values
    if step.last_corner != shape.last_corner:
        walk = walk._replace(steps=tuple(cube_path(shape.stepped, step.last_corner)))
    gates = rotations(walk, half_turns, shape.controls, shape.target)
    if step.about_x:
        return gates
    return [phase(-S_ANGLE, [shape.target]), *gates, phase(S_ANGLE, [shape.target])]
