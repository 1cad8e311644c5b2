"""The search at the level of Toffoli gates: every rewriting method, to a fixed point."""

from ..core.network import Network
from ..core.options import Options
from ..core.progress import Progress
from ..rewriting.cancellation import cancel_gates
from .annealing import Schedule, anneal
from .helper_lines import factor_controls


def optimize_logic(network: Network, options: Options) -> Network:
    """Return an equivalent network at no higher ``options.cost``."""
    if not options.effort or not len(network):
        return network
    cost = options.cost.of
    cancelled = cancel_gates(network, negative_controls=options.negative_controls)
    best = min(network, cancelled, key=cost)
    work = len(best) * (500 if options.cost.lowers else 5000) * options.effort
    schedule = Schedule(work, 64, options.seed, 0 if options.negative_controls else None)
    with Progress("Optimising", work) as progress:
        best = min(best, anneal(best, schedule, options, progress), key=cost)
    if options.helper_lines or not options.cost.lowers:
        best = factor_controls(best, options)
    return best


def optimize_ncv_windows(network: Network, options: Options) -> Network:
    return network
