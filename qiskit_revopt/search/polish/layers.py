"""The same T gates in fewer layers."""

from ...core.depth import full_depth
from ...core.network import Network
from ...core.runtime.budget import MICROSECOND
from ...core.runtime.trail import step
from ...phases.t_count.layers import in_t_layers
from ...rewriting.cancellation import cancel_gates
from ..context import Context
from ..portfolio import Candidate, Step

T_LAYERS = "T layers"

_WORK_A_GATE = 40 * MICROSECOND
# Where T-depth only breaks ties, the Clifford gates around the layers may add little depth.
_DEPTH_PERCENT = 125


@step(T_LAYERS)
def layered(lowered: Network, context: Context) -> Network:
    """Return the better of ``lowered`` and its T gates in layers."""
    # Only a cost that counts layers is worth a qubit.
    clean = context.options.clean_lines if context.goal.counts_t_layers else frozenset()

    def scheduled() -> Network:
        context.budget.spend(_WORK_A_GATE * len(lowered))
        return cancel_gates(in_t_layers(lowered, clean), negative_controls=False)

    result = context.once((T_LAYERS, lowered.key, clean), scheduled)
    return min(lowered, result, key=context.score)


def with_ties_broken(found: Candidate[Network], context: Context) -> Candidate[Network]:
    """Return a finished result in fewer layers, where those decide between equal T counts."""
    lowered, is_routed = found.result, context.options.coupled
    if not context.goal.prefers_few_t_layers or is_routed or context.has_free_swaps:
        return found
    if not 0 < len(lowered) <= context.effort.layered_gates or context.budget.is_late:
        return found
    result = layered(lowered, context) if context.runs("scheduling") else lowered
    if result is lowered or 100 * full_depth(result) > _DEPTH_PERCENT * full_depth(lowered):
        return found
    return Candidate(result, (*found.steps, Step(T_LAYERS)))
