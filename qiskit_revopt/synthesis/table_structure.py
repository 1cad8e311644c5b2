"""What a permutation's table shows at a glance: independent parts, affine maps, its parity."""

from collections.abc import Sequence

import numpy as np

from ..core.gf2.bits import set_bits
from ..core.network import Array
from ..core.truth_table import changed_lines, states_of


def influences(values: Array) -> list[int]:
    """Return, for each input line, the mask of the outputs that depend on it."""
    halves = (values.reshape(-1, 2, 1 << line) for line in range(len(values).bit_length() - 1))
    return [int(np.bitwise_or.reduce(both[:, 0] ^ both[:, 1], axis=None)) for both in halves]


def independent_parts(values: Array) -> list[tuple[list[int], Array]]:
    """Return the groups of lines that act apart, each with its table. Idle lines are in none."""
    groups: list[int] = []
    for line, outputs in enumerate(influences(values)):
        group = outputs | 1 << line
        joined = [other for other in groups if other & group]
        groups = [other for other in groups if not other & group] + [group | sum(joined)]
    changed = changed_lines(values)
    parts = [list(set_bits(group)) for group in sorted(groups) if group & changed]
    return [(lines, restricted(values, lines)) for lines in parts]


def restricted(values: Array, lines: Sequence[int]) -> Array:
    """Return the table on just ``lines``, renumbered in that order, with the others at zero."""
    states = states_of(lines)
    if np.array_equal(states, np.arange(len(values))):
        return values
    renumbered = np.zeros(len(values), dtype=np.int64)
    renumbered[states] = np.arange(len(states))
    return renumbered[values[states] & states[-1]]


def affine_map(values: Array) -> tuple[Array, int] | None:
    """Return the binary matrix and the offset that ``values`` tabulates, if it is affine."""
    lines = np.arange(len(values).bit_length() - 1)
    columns = values[1 << lines] ^ values[0]
    for line, column in enumerate(columns.tolist()):
        if (values[1 << line : 2 << line] != values[: 1 << line] ^ column).any():
            return None
    return columns >> lines[:, None] & 1, int(values[0])


def is_odd(values: Array) -> bool:
    """Whether a permutation is odd. Pointer doubling finds the least member of each cycle."""
    least, jump = np.arange(len(values)), values
    for _ in range(len(values).bit_length()):
        least, jump = np.minimum(least, least[jump]), jump[jump]
    return bool((len(values) - np.count_nonzero(least == np.arange(len(values)))) % 2)
