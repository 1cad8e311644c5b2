"""The rewrites that a user asks for, around the whole search: own templates, and Fredkin gates.

They run on the input, since the search may break up their patterns, and on each result. The
search of the untouched input competes, so that asking for them never costs anything.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...core.gates import VDG, V, X
from ...core.goal import GateSet
from ...core.network import Network
from ...rewriting.normalise.fredkin_gates import with_fredkin_gates
from ...rewriting.normalise.peres_pairs import with_gathered_peres_gates
from ..context import Context
from ..free_swaps import followed_by, split_final_swaps
from ..portfolio import Candidate, best, rewrite
from .templates import apply_templates

Found = Candidate[Network]


def with_requested_rewrites(
    network: Network, context: Context, search: Callable[[Network, Context], Found]
) -> Found:
    """Return the best of ``search``, with and without the rewrites that the options name."""
    plain = context.using(templates=(), fredkin_gates=False)
    start = _rewritten(Candidate(network), context, is_final=False)
    found = [search(network, plain)]
    if start.steps:
        other = search(start.result, plain)
        found.append(replace(other, steps=start.steps + other.steps))
    results = [_rewritten(each, context, is_final=True) for each in found]
    return min(results, key=lambda each: context.score(each.result))


def _rewritten(found: Found, context: Context, *, is_final: bool) -> Found:
    for name, is_wanted, function in (
        ("your templates", context.options.templates, partial(_by_templates, is_final=is_final)),
        ("Fredkin gates", context.options.fredkin_gates, _by_fredkin_gates),
    ):
        if is_wanted:
            method = rewrite(name, partial(_on_body, function))
            better = best(found.result, [method], context, incumbent=found.result)
            found = replace(better, steps=found.steps + better.steps)
    return found


def _on_body(
    function: Callable[[Network, Context], Network], network: Network, context: Context
) -> Network:
    """Leave free SWAP gates at the end, and keep Peres gates together."""
    body, swaps = (
        split_final_swaps(network) if context.has_free_swaps else (network, network.take([]))
    )
    if (result := function(body, context)) is body:
        return network
    return followed_by(with_gathered_peres_gates(result) if body.peres_gates else result, swaps)


def _by_fredkin_gates(network: Network, context: Context) -> Network:
    return with_fredkin_gates(network, context.prices)


def _by_templates(network: Network, context: Context, *, is_final: bool) -> Network:
    gate_set = context.gate_set
    holds_roots = ((network.kinds == V) | (network.kinds == VDG)).any()
    takes_roots = gate_set.has_roots or (holds_roots and not gate_set.counts_toffolis)
    library = tuple(
        template
        for template in context.options.templates
        if takes_roots or all(gate.kind == X for gate in template.gates)
    )
    if not library:
        return network
    if is_final and not gate_set.has_wide_gates:
        context = context.using(negative_controls=False)
    result = apply_templates(network, context, library)
    return network if is_final and _strays(result, network, gate_set) else result


def _strays(result: Network, network: Network, gate_set: GateSet) -> bool:
    """Whether ``result`` has a kind of gate that is neither in ``network`` nor in the gate set."""
    most = 2 if gate_set.counts_toffolis else 1
    new = set(result.shapes).difference(network.shapes)
    return not gate_set.has_wide_gates and any(controls > most for _, controls, *_ in new)
