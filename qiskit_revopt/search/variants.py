"""Equivalent forms of a network, for the lowering to choose from.

Rewriting steers by each gate's own price, and may break up pairs that would have lowered well.
So no form replaces another: each is lowered, the network as it came among them.
"""

from collections.abc import Iterator
from dataclasses import replace

from ..core.costs import T
from ..core.functions import functions_in
from ..core.network import Network
from ..core.options import Options
from ..rewriting.cancellation import cancel_gates
from ..rewriting.sums import with_minimised_sums
from ..synthesis.peeling import MIN_LINES, peeled
from ..verification.simulation import truth_table
from .functions.build import build_functions
from .linear.blocks import resynthesize_linear
from .logic.rounds import optimize_logic
from .tables.methods import ranked_networks

# Effort 3 rewrites afresh with this many further seeds, as far as their gates fit the quota.
_FURTHER_SEEDS = 8
_FURTHER_GATES = 4000
# Past this many gates, a form is lowered only if its estimate differs from the last one's.
_LARGE = 2000
# Below this many, both the gates as they came and their minimised sums are rewritten.
_SMALL = 200
_MAX_SEARCHED_LINES, _MAX_PEELED_LINES = 6, 12


def equivalent_forms(network: Network, options: Options) -> Iterator[Network]:
    """Yield the forms, in which no function is left unbuilt. They may hold marks."""
    built = build_functions(network, options, mark_returns=True)
    yield built
    if not options.effort or not len(built):
        return
    cost = options.cost.of
    is_found = built is not network and not functions_in(network)
    if is_found and 4 * cost(built) > cost(network):  # a close call: go on from the gates
        yield (built := network)

    starts = [built]
    if options.effort > 1 and (built.sizes > 3).sum() > 4:
        summed = with_minimised_sums(cancel_gates(built), options)
        if 20 * cost(summed) < 19 * cost(built):
            yield summed
            starts = [built, summed] if len(built) < _SMALL else [summed]
    for start in starts:
        rewritten = resynthesize_linear(optimize_logic(start, options), options)
        if len(start) < _LARGE or 50 * cost(rewritten) < 49 * cost(start):
            yield rewritten
    if options.effort == 3:
        for seed in range(min(_FURTHER_SEEDS, _FURTHER_GATES // len(built))):
            yield optimize_logic(built, replace(options, effort=2, seed=options.seed + seed + 1))
    if options.cost == T and options.effort > 1 and built.is_classical:
        yield from _fresh_toffoli_networks(built, options)


def _fresh_toffoli_networks(network: Network, options: Options) -> Iterator[Network]:
    """Multiplexers are not Clifford+T, so a dense function is built from Toffolis instead."""
    narrow, lines = network.with_phase(0).compacted()
    width = len(lines)
    fresh: list[Network | None] = []
    if 3 <= width <= _MAX_SEARCHED_LINES:
        fresh += ranked_networks(truth_table(narrow), None, options)
    if MIN_LINES <= width <= _MAX_PEELED_LINES and T.of(narrow) > 2 * width << width:
        fresh.append(peeled(truth_table(narrow), options))
    for each in fresh:
        if each is not None:
            yield each.relabelled(lines, network.num_lines).with_phase(network.phase)
