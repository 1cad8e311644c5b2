"""What every search from a table does first: split it, and build its affine parts as such."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...core.bits import set_bits
from ...core.gates import swaps_to, toffoli
from ...core.network import Array, Network
from ...core.options import Options
from ...core.truth_table import moved_bits
from ...synthesis.output_permutation import best_output_order
from ...synthesis.table_structure import affine_map, independent_parts
from ..free_swaps import has_free_swaps, price_of, split_final_swaps
from ..linear.matrices import synthesize_matrix

_AFFINE_ORDERS = (2, 2, 6, 120)
# Where NOT gates count, a general search may place them better than linear synthesis does.
_MAX_SEARCHED_AFFINE = 4


def by_parts(
    values: Array, options: Options, build: Callable[[Array, list[int]], Network]
) -> Network:
    """Return a network for a permutation, from ``build(table, lines)`` for each nonlinear part.

    ``build`` returns its gates in their place, on the lines of the whole.
    """
    width = len(values).bit_length() - 1
    bodies, swaps = [Network.from_gates(width)], []
    for lines, table in independent_parts(values):
        if affine_map(table) is None:
            network = build(table, lines)
        else:
            network = _affine_network(table, options).relabelled(lines, width)
            if len(lines) <= _MAX_SEARCHED_AFFINE and not options.cost.lowers:
                network = min(network, build(table, lines), key=lambda n: price_of(n, options))
        body, last = split_final_swaps(network)
        bodies.append(body)
        swaps.append(last)
    return Network.concatenate(bodies + swaps)


def _affine_network(values: Array, options: Options) -> Network:
    width = len(values).bit_length() - 1

    def in_order(order: tuple[int, ...], effort: int) -> Network:
        matrix, offset = affine_map(moved_bits(values, order)) or ((), 0)
        network = synthesize_matrix(np.array(matrix), replace(options, effort=effort))
        return network + Network.from_gates(width, map(toffoli, set_bits(offset)))

    order = tuple(range(width))
    if has_free_swaps(options):
        trials = _AFFINE_ORDERS[options.effort] * width
        order = best_output_order(values, lambda order: len(in_order(tuple(order), 0)), trials)
    return in_order(order, options.effort) + Network.from_gates(width, swaps_to(order))
