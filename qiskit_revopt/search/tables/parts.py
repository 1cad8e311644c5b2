"""What every search from a table does first: split it, and build its affine parts as such."""

from collections.abc import Callable

import numpy as np

from ...core.gates import swaps_to, toffoli
from ...core.gf2.bits import set_bits
from ...core.network import Array, Network
from ...core.truth_table import moved_bits
from ...synthesis.permutations.output_permutation import best_output_order
from ...synthesis.table_structure import affine_map, independent_parts
from ..context import Context
from ..effort import INSTANT, Effort
from ..free_swaps import split_final_swaps
from ..linear.matrices import synthesize_matrix

# Where NOT gates count, a general search may place them better than linear synthesis does.
_MAX_SEARCHED_AFFINE = 4


def by_parts(
    values: Array, context: Context, build: Callable[[Array, list[int]], Network]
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
            network = _affine_network(table, context).relabelled(lines, width)
            if len(lines) <= _MAX_SEARCHED_AFFINE and not context.gate_set.is_lowered:
                network = min(network, build(table, lines), key=context.score)
        body, last = split_final_swaps(network)
        bodies.append(body)
        swaps.append(last)
    return Network.concatenate(bodies + swaps)


def _affine_network(values: Array, context: Context) -> Network:
    width = len(values).bit_length() - 1

    def in_order(order: tuple[int, ...], effort: Effort) -> Network:
        matrix, offset = affine_map(moved_bits(values, order)) or ((), 0)
        network = synthesize_matrix(np.array(matrix), context.at(effort))
        return network + Network.from_gates(width, map(toffoli, set_bits(offset)))

    order = tuple(range(width))
    if context.has_free_swaps:
        trials = context.effort.affine_orders * width
        order = best_output_order(
            values, lambda order: len(in_order(tuple(order), INSTANT)), trials
        )
    return in_order(order, context.effort) + Network.from_gates(width, swaps_to(order))
