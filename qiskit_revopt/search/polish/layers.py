"""The same T gates in fewer layers."""

from ...core.network import Network
from ...core.runtime.budget import MICROSECOND
from ...core.runtime.trail import step
from ...phases.t_count.layers import in_t_layers
from ...rewriting.cancellation import cancel_gates
from ..context import Context

WORK_A_GATE = 40 * MICROSECOND


@step("T layers")
def layered(lowered: Network, context: Context) -> Network:
    """Return the better of ``lowered`` and its T gates in layers."""
    # Only a cost that counts layers is worth a qubit.
    clean = context.options.clean_lines if context.goal.counts_t_layers else frozenset()

    def scheduled() -> Network:
        context.budget.spend(WORK_A_GATE * len(lowered))
        return cancel_gates(in_t_layers(lowered, clean), negative_controls=False)

    result = context.once(("T layers", lowered.key, clean), scheduled)
    return min(lowered, result, key=context.score)
