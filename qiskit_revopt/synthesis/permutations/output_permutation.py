"""Synthesis with output permutation (Wille, Große, Dueck and Drechsler, VLSI Design 2009).

A function may be far cheaper with its outputs on other lines. Few lines try every order; more
lines are sifted, each output being tried in each other place while that helps.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, permutations
from math import factorial

import numpy as np

from ...core.gf2.spectra import parities
from ...core.network import Array


def best_output_order(
    values: Array, price: Callable[[Sequence[int]], int], trials: int
) -> tuple[int, ...]:
    """Return the line for each output that gives the least ``price``, within ``trials`` calls."""
    width = len(values).bit_length() - 1
    if factorial(width) <= trials:
        return min(permutations(range(width)), key=price)
    prices = {order: price(order) for order in {tuple(range(width)), _by_correlation(values)}}
    best, previous = min(sorted(prices), key=prices.__getitem__), None
    while best != previous:
        previous = best
        for first, second in combinations(range(width), 2):
            lines = list(best)
            lines[first], lines[second] = lines[second], lines[first]
            if (order := tuple(lines)) not in prices and len(prices) < trials:
                prices[order] = price(order)
                best = min(best, order, key=prices.__getitem__)
    return best


def _by_correlation(values: Array) -> tuple[int, ...]:
    """Match outputs with the inputs that they follow most closely, the clearest pairs first."""
    width, states = len(values).bit_length() - 1, np.arange(len(values))
    sample = states if width <= 12 else states[:4096] * 0x9E3779B1 >> 7 & len(values) - 1
    outputs, inputs = (
        1 - 2 * parities(column[:, None] & 1 << np.arange(width))
        for column in (values[sample], sample)
    )
    strength = 2 * abs(outputs.T @ inputs) + np.eye(width, dtype=np.int64)
    lines = [0] * width
    for _ in range(width):
        output, line = divmod(int(strength.argmax()), width)
        lines[output] = line
        strength[output] = strength[:, line] = -1
    return tuple(lines)
