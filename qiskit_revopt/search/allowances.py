"""Optimising under ``allow``: constants and garbage around the search, and free final SWAPs."""

from ..core.network import Network
from ..core.options import Options
from ..core.peres import with_peres_gates
from ..rewriting.constants import propagate_constants
from ..rewriting.garbage import drop_dead_gates
from .free_swaps import has_free_swaps, without_final_swaps
from .pipeline import optimize_network


def optimize_allowed(network: Network, options: Options) -> tuple[Network, list[int]]:
    """Return the optimised network, and the line on which each output ends."""
    pruned = _pruned(network, options)
    best = _searched(pruned, options)
    # Pruning can break up the pairs and Peres gates that made a network cheap.
    if pruned is not network:
        is_worse = options.cost.of(best[0]) > options.cost.of(network)
        if is_worse or (options.effort >= 2 and not options.out_of_time):
            best = min(best, _searched(network, options), key=lambda it: options.cost.of(it[0]))
    return best


def _searched(network: Network, options: Options) -> tuple[Network, list[int]]:
    result = optimize_network(network, options)
    if not options.cost.lowers:
        result = min(_pruned(result, options), result, key=options.cost.of)
    if has_free_swaps(options):
        return without_final_swaps(result)
    return result, list(range(result.num_lines))


def _pruned(network: Network, options: Options) -> Network:
    result = network
    if options.constant_lines:
        result = propagate_constants(result, options.constant_lines)
    if options.garbage_lines:
        result = drop_dead_gates(result, options.garbage_lines)
    return with_peres_gates(result) if network.peres_gates and result is not network else result
