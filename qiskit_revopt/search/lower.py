"""Lowering one network to CX and one-qubit gates, as it stands."""

from ..core.network import Network
from ..core.runtime.budget import MICROSECOND
from ..lowering.measured.temporary_ands import lower_with_measurement
from ..lowering.whole_network import lower_network
from ..rewriting.normalise.transpositions import with_few_full_width_gates
from .context import Context
from .polish.rounds import polish

_WORK_AN_OPERAND = 30 * MICROSECOND


def lower_gates(network: Network, context: Context) -> Network:
    """Lower the gates as they are, without re-synthesis."""
    return polish(lower_roughly(network, context), context)


def lower_roughly(network: Network, context: Context, *, local: bool = False) -> Network:
    """As ``lower_gates``, without the final polish: enough to compare candidates.

    Args:
        local: Keep each gate's CX gates among its own lines, which suits routing.
    """
    clean = context.options.clean_lines

    def lowered() -> Network:
        context.budget.spend(_WORK_AN_OPERAND * len(network.wires))
        is_free = context.gate_set.makes_odd_permutations
        logic = network if is_free else with_few_full_width_gates(network)
        return lower_network(logic, context.goal, clean, local=local)

    return context.once(("lowered", network.key, clean, local), lowered)


def lower_measured(network: Network, context: Context, *, shallow: bool | None = None) -> Network:
    """As ``lower_roughly``, with erasures by measurement. The clean lines count as zeros."""
    zeros = context.options.clean_lines
    is_flat = context.goal.counts_t_layers if shallow is None else shallow

    def lowered() -> Network:
        context.budget.spend(_WORK_AN_OPERAND * len(network.wires))
        return lower_with_measurement(network, context.goal, zeros, shallow=is_flat)

    return context.once(("measured", network.key, zeros, is_flat), lowered)
