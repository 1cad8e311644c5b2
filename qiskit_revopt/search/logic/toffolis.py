"""The search for the fewest Toffoli gates, beside NOT and CNOT gates alone.

A wide gate's price assumes borrowed lines, and hides the ANDs that it shares with its neighbours.
So the gates are split before rewriting as well as after it.
"""

from collections.abc import Iterator
from dataclasses import replace

from ...core.gates import X
from ...core.network import Network
from ...lowering.toffolis import in_plain_toffolis, split_into_toffolis
from ...rewriting.cancellation import cancel_gates
from ...rewriting.normalise.hadamards import remove_hadamard_pairs
from ..context import Context
from ..effort import QUICK
from ..free_swaps import followed_by, split_final_swaps
from ..functions.build import build_functions
from ..helper_counts import with_helpers
from ..portfolio import Candidate, Method, Race
from .helper_lines import factor_controls
from .rounds import optimize_logic

Found = Candidate[Network]


def fewest_toffolis(network: Network, context: Context) -> Found:
    """Return X gates with up to two controls. A gate that leaves no line free stays wide."""
    if not context.options.helper_lines:
        return _searched(network, context)
    found = [with_helpers(network, context.using(allow=frozenset()), _searched)]
    if context.has_free_swaps or "dirty_helpers" in context.options.allow:
        found.append(_searched(network, context))
    return min(found, key=lambda each: context.score(each.result))


def as_toffolis(logic: Network, width: int, context: Context) -> Network:
    """Return the gates as they are, but split. Lines after the first ``width`` start at zero."""
    body, swaps = split_final_swaps(logic) if context.has_free_swaps else (logic, logic.take([]))
    clean = context.options.clean_lines.union(range(width, logic.num_lines))
    return followed_by(in_plain_toffolis(split_into_toffolis(body, clean)), swaps)


def _searched(network: Network, context: Context) -> Found:
    built = build_functions(network, context)
    start = min(built.result, remove_hadamard_pairs(built.result), key=context.score)
    width, was_split = network.num_lines, (start.sizes > 2 + (start.kinds == X)).any()

    def forms(start: Network, context: Context) -> Iterator[Found]:
        # A factor may take the clean line that would have halved its gate's Toffoli count.
        whole = context.using(clean_lines=frozenset(), helper_lines=0)
        for each in Candidate(start), optimize_logic(start, whole):
            for logic in each.result, factor_controls(each.result, context):
                yield replace(each, result=as_toffolis(logic, width, context))

    race = Race[Network](context).run(start, [Method("Toffoli gates", forms)])
    best = race.winner()
    if was_split and not context.budget.exhausted:
        quick = context.at(context.effort.eased(to=QUICK)).using(helper_lines=0)
        again = as_toffolis(optimize_logic(cancel_gates(best.result), quick).result, width, context)
        best = replace(best, result=min(best.result, again, key=context.score))
    return replace(best, steps=built.steps + best.steps[:-1])
