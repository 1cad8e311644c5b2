"""Equivalence of two networks."""

from collections.abc import Iterable

import numpy as np

from ..core.network import Network
from .bit_parallel import all_states, run_in_place, to_states
from .verdict import Verdict, decided


def check_networks(
    a: Network,
    b: Network,
    *,
    clean_lines: Iterable[int] = (),
    constant_lines: Iterable[tuple[int, int]] = (),
    garbage_lines: Iterable[int] = (),
) -> Verdict:
    """Compare two networks. Lines that only the wider one has are clean."""
    width = max(a.num_lines, b.num_lines)
    fixed = dict.fromkeys([*clean_lines, *range(min(a.num_lines, b.num_lines), width)], 0)
    fixed.update(constant_lines)
    free = [line for line in range(width) if line not in fixed]
    if not (a.is_classical and b.is_classical) or len(free) > 24:
        return Verdict("unknown", "none")
    if a.phase != b.phase:
        return decided("exhaustive", sum(value << line for line, value in fixed.items()))
    kept = sorted(set(range(width)).difference(garbage_lines))
    for words in all_states(width, free):
        words[[line for line, value in fixed.items() if value]] = -1
        first, second = words.copy(), words.copy()
        run_in_place(a, first)
        run_in_place(b, second)
        wrong = np.bitwise_or.reduce((first ^ second)[kept])
        for column in np.flatnonzero(wrong)[:1]:
            word = int(wrong[column])
            states = to_states(words[:, column : column + 1])
            return decided("exhaustive", states[(word & -word).bit_length() - 1])
    return decided("exhaustive", None)
