"""How many helper lines a search is offered: all that may be added, and then fewer."""

from contextlib import suppress
from dataclasses import replace

from ..core.errors import LimitError
from ..core.functions.base import functions_in
from ..core.network import Network
from .components import Search
from .context import Context
from .effort import ANY
from .portfolio import Candidate


def with_helpers(network: Network, context: Context, search: Search) -> Candidate[Network]:
    """Return the best result on any number of added lines, which ``search`` finds clean."""
    width, wanted = network.num_lines, context.options.helper_lines
    found: dict[int, Candidate[Network]] = {}

    def adding(count: int) -> Candidate[Network]:
        clean = context.options.clean_lines.union(range(width, width + count))
        wider = network.widened(count) if count else network
        each = search(wider, context.using(helper_lines=0, clean_lines=clean))
        found[count] = replace(each, result=each.result.without_idle_lines(width))
        return found[count]

    def best() -> Candidate[Network]:
        return min((found[n] for n in sorted(found)), key=lambda c: context.routed_score(c.result))

    counts_ands = context.gate_set.counts_ands
    useful = [function.max_ands for function in functions_in(network) if counts_ands]
    limit = ANY if wanted == "auto" else wanted
    count = min(limit, max([2 * width, *useful]))
    latest = adding(count)  # first, as there may be time for one search only
    while latest is best() and count < min(limit, 2 * (latest.result.num_lines - width)):
        if context.budget.exhausted:
            break
        latest = adding(count := min(2 * count, limit))
    if count and not context.budget.is_late:
        with suppress(LimitError):  # it may have no circuit without helpers
            adding(0)
    # More lines can mislead, so fewer are tried too.
    bases = (1, 3) if counts_ands else (1,) if limit == ANY else ()
    for count in _fewer(latest.result.num_lines - width, bases):
        if count < max(found) and count not in found and not context.budget.exhausted:
            with suppress(LimitError):
                cost = context.cost(adding(count).result)
                if counts_ands and cost > context.cost(best().result):  # so the curve is regular
                    break
    return best()


def _fewer(used: int, bases: tuple[int, ...]) -> list[int]:
    """Return each base times the powers of two, below ``used``, highest first."""
    counts = {base << power for base in bases for power in range(used.bit_length() + 1)}
    return sorted((count for count in counts if count < max(used, 2)), reverse=True)
