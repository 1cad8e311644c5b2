"""A dense permutation from Toffoli and CNOT gates, at a low quantum cost.

As in the Young subgroup decomposition (De Vos and Van Rentergem, 2008), a single-target gate
at each end makes the rest leave one line alone. Here those gates come from a product walk.
The walk need not be undone on lines that are still to come, since the rest absorbs it, and
the free colouring of each cycle goes into the walk's linear system as slack.
"""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from ...core.costs import CostModel
from ...core.gates import Gate, cnot, toffoli
from ...core.gf2.bits import random_below, random_state
from ...core.gf2.spectra import packed
from ...core.network import Array, Network
from ...core.runtime.budget import Budget
from ...core.runtime.kernel import kernel
from ..table_structure import is_odd
from .product_walk import MIN_INPUTS, add_functions

MIN_LINES = MIN_INPUTS + 1
# How often a level tries a random Toffoli gate to make both of its functions even.
_MAX_SHAKES = 16


def peeled(
    values: Array, cost: CostModel, seed: int, budget: Budget, tries: int = 1
) -> Network | None:
    """Return positive Toffoli gates that map ``x`` to ``values[x]``, on ``MIN_LINES`` or more.

    The quantum cost is about ``2.3 * n * 2**n``. An odd permutation takes one full-width gate.
    Each single-target gate is the cheapest of ``tries`` walks. Returns ``None`` if the budget ends.
    """
    width = len(values).bit_length() - 1
    generator = random_state(seed)
    rest = _Rest(values)
    free = list(range(width))
    if is_odd(values):
        rest.apply(0, [toffoli(0, free[1:])])

    def walked(line: int, function: int, slack: Sequence[int] = ()) -> list[Gate]:
        inputs = [other for other in range(width) if other != line]
        walks = (
            add_functions({line: function}, inputs, generator, loose=free, slack=slack)
            for _ in range(tries)
        )
        return min(walks, key=lambda gates: sum(cost.of_gate(g, width) for g in gates))

    while len(free) > 1:
        if budget.exhausted:
            return None
        line = _prepare(rest, free, generator)
        free.remove(line)
        colours, cycles = (_where_clear(line, each) for each in _colouring(rest.tables, line))
        slack = [packed(cycles == cycle) for cycle in range(cycles.max() + 1)]
        function = packed(colours)
        if odd := next((each for each in slack if each.bit_count() % 2), 0):
            function ^= odd * (function.bit_count() % 2)
            slack = [each ^ odd * (each.bit_count() % 2) for each in slack]
        rest.apply(0, walked(line, function, slack))
        rest.apply(1, walked(line, packed(_where_clear(line, rest.tables[1]) >> line & 1)))
    line = free.pop()
    middle = walked(line, packed(_where_clear(line, rest.tables[0]) >> line & 1))
    return Network.from_gates(width, [*rest.ends[0], *middle, *reversed(rest.ends[1])])


def _where_clear(line: int, table: Array) -> Array:
    """Return the entries whose index has ``line`` at 0."""
    return table.reshape(-1, 2, 1 << line)[:, 0].ravel()


class _Rest:
    """What is left between the gates at the input (end 0) and the output (end 1)."""

    def __init__(self, values: Array) -> None:
        self.tables = np.stack((values, np.argsort(values))).astype(np.int64)
        self.ends: tuple[list[Gate], list[Gate]] = ([], [])

    def after(self, end: int, gates: list[Gate]) -> Array:
        """Return the table and its inverse, were ``gates`` added at ``end``."""
        tables = self.tables.copy()
        states = tables[1 - end]
        for gate in gates:
            mask = sum(1 << line for line in gate.positive)
            states ^= (states & mask == mask) << gate.targets[0]
        tables[end, states] = np.arange(len(states))
        return tables

    def apply(self, end: int, gates: list[Gate]) -> None:
        self.tables = self.after(end, gates)
        self.ends[end].extend(gates)


def _prepare(rest: _Rest, free: list[int], generator: Array) -> int:
    """Choose the next line, adding CNOT gates for as long as each makes more cycles."""
    width = rest.tables.shape[1].bit_length() - 1
    line = max(free, key=lambda line: _merit(rest.tables, line))
    for _ in range(_MAX_SHAKES):
        merit = _merit(rest.tables, line)
        moves = [
            (end, [cnot(line, target)]) for end in (0, 1) for target in free if target != line
        ] + [
            (end, [cnot(control, line), cnot(line, target)])
            for end in (0, 1)
            for control, target in permutations(range(width), 2)
            if control != line != target and target in free
        ]
        move = max(moves, key=lambda move: _merit(rest.after(*move), line) - len(move[1]))
        if _merit(rest.after(*move), line) - len(move[1]) < merit:
            if merit > 0:
                break
            target = next(other for other in free if other != line)
            others = [other for other in range(width) if other not in (line, target)]
            move = 0, [toffoli(target, (line, others[random_below(generator, len(others))]))]
        rest.apply(*move)
    return line


def _merit(tables: Array, line: int) -> int:
    """Return the number of cycles, or far less if one of the two functions must be odd."""
    colours, cycles = _colouring(tables, line)
    first, last = (_where_clear(line, each).sum() for each in (colours, colours[tables[1]]))
    sizes = np.bincount(cycles) // 2
    is_even = (first + last) % 2 == 0 and (first % 2 == 0 or (sizes % 2).any())
    return len(sizes) - (0 if is_even else len(colours))


def _colouring(tables: Array, line: int) -> tuple[Array, Array]:
    colours = np.zeros(tables.shape[1], dtype=np.int64)
    cycles = np.full(tables.shape[1], -1, dtype=np.int64)
    _colour(tables, 1 << line, colours, cycles)
    return colours, cycles


@kernel
def _colour(tables: Array, bit: int, colours: Array, cycles: Array) -> None:
    """Colour inputs so that two differ if they, or their outputs, differ only in ``bit``."""
    count = 0
    for start in range(len(colours)):
        state = start
        while cycles[state] < 0:
            cycles[state] = cycles[state ^ bit] = count
            colours[state ^ bit] = 1
            state = tables[1, tables[0, state ^ bit] ^ bit]
        count += cycles[start] == count
