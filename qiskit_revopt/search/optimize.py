"""The whole search behind ``optimize`` and the init stage."""


from ..core.costs import NCV
from ..core.network import Network
from ..core.options import Options
from .functions import build_functions
from .logic import optimize_logic, optimize_ncv_windows
from .lower import lower
from .ncv import optimize_ncv


def optimize_network(network: Network, options: Options) -> Network:
    if options.cost.lowers:
        return lower(build_functions(network, options), options)
    logic = optimize_logic(build_functions(network, options), options)
    if options.cost == NCV:
        return optimize_ncv_windows(optimize_ncv(logic, options), options)
    return logic
