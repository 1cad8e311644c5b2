"""The layer of the pipeline that gains from ANDs onto lines at zero.

With ``measured_uncomputation`` they are erased by measurement, and without it an AND onto a known
zero still takes 4 T. Either way a few Toffoli-level forms of the network are lowered, and the best
competes with what the search finds by itself.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..core.functions.base import functions_in
from ..core.network import Network
from ..core.options import MEASURED_UNCOMPUTATION
from ..lowering.measured.zeros import scratch_lines, with_zeros_marked
from ..rewriting.cancellation import cancel_gates
from ..rewriting.normalise.hadamards import remove_hadamard_pairs
from .context import Context
from .diagonals import as_diagonals
from .functions.build import build_functions
from .lower import lower_measured, lower_roughly
from .polish.rounds import polish
from .portfolio import Candidate, Method, Race, rewrite
from .programs.marks import unmarked

Found = Candidate[Network]
Search = Callable[[Network, Context], Found]

MEASURED, ONTO_ZEROS = "measured uncomputation", "ANDs onto zeros"


def search_on_zeros(network: Network, context: Context) -> Search | None:
    """Return the search that competes with the unitary one, if any may gain."""
    gate_set, options = context.gate_set, context.options
    if gate_set.makes_odd_permutations or gate_set.has_roots:  # neither counts Toffoli or T gates
        return None
    if MEASURED_UNCOMPUTATION in options.allow:
        return _by_measurement if context.runs(MEASURED) else None
    knows_any = options.work_lines or any(opaque.resets for opaque in network.opaques)
    if knows_any and gate_set.is_lowered and context.runs(ONTO_ZEROS):
        if with_zeros_marked(network, options.work_lines) is not network:
            return _onto_zeros
    return None


def _by_measurement(network: Network, context: Context) -> Found:
    wide, site = _with_helpers(network, context)
    site = site.using(clean_lines=_zeros(wide, site), measures=True)

    def lowered(_: None, site: Context) -> Iterator[Found]:
        for form in _forms(wide, site):
            for shallow in (False,):
                result = lower_measured(form.result, site, shallow=shallow)
                yield replace(form, result=result.without_idle_lines(network.num_lines))

    return _polished(Race(site).run(None, [Method(MEASURED, lowered)]), site)


def _onto_zeros(network: Network, context: Context) -> Found:
    wide, site = _with_helpers(network, context)

    def lowered(_: None, site: Context) -> Iterator[Found]:
        for form in _forms(wide, site):
            marked = with_zeros_marked(form.result, site.options.work_lines)
            result = unmarked(lower_roughly(marked, site))
            yield replace(form, result=result.without_idle_lines(network.num_lines))

    return _polished(Race(site).run(None, [Method(ONTO_ZEROS, lowered)]), site)


def _with_helpers(network: Network, context: Context) -> tuple[Network, Context]:
    wanted, most = context.options.helper_lines, _useful_lines(network)
    wide = network.widened(most if wanted == "auto" else min(wanted, most))
    clean = context.options.clean_lines.union(range(network.num_lines, wide.num_lines))
    return wide, context.using(helper_lines=0, clean_lines=clean, allow=frozenset())


def _polished(race: Race[Network], context: Context) -> Found:
    if context.gate_set.is_lowered:
        race.narrow(2, bound=race.field[0].score.cost * 5 // 4)
        race.refine(partial(polish, context=context))
    return race.winner()


def _forms(network: Network, context: Context) -> list[Found]:
    start = Candidate(network)
    if context.gate_set.is_lowered and any(opaque.body for opaque in network.opaques):
        start = as_diagonals(network, context.using(measures=False))  # or they have no price
    built = build_functions(remove_hadamard_pairs(start.result), context)
    race: Race[Network] = Race(context)
    race.run(built.result, _FORMS)
    return [replace(each, steps=start.steps + built.steps + each.steps) for each in race.field]


def _zeros(network: Network, context: Context) -> frozenset[int]:
    """A line that is merely clean may be an input, on which logic must not be simplified."""
    options = context.options
    zeros = options.work_lines | {line for line, value in options.constant_lines if not value}
    zeros |= options.clean_lines.difference(network.used_lines())
    return zeros | scratch_lines(network) if options.starts_at_zero else zeros


def _useful_lines(network: Network) -> int:
    """Return a bound on the ANDs that may be held at once."""
    return (
        int(np.maximum(network.sizes - 2, 0).sum())
        + 1
        + sum(max(function.max_helpers, function.max_ands) for function in functions_in(network))
    )


_FORMS: list[Method[Network, Network]] = [
    rewrite("as written", lambda network, _: network),
    rewrite("cancellation", lambda network, _: cancel_gates(network, widest_merge=3)),
]
