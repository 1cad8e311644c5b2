"""How hard to match templates at each effort."""

from ..core.network import Network
from ..core.options import Options
from ..rewriting.templates.classes import class_rules
from ..rewriting.templates.matcher import Limits, gate_weights, match_rules

_LIMITS = (Limits(16, 64), Limits(48, 256), Limits(128, 1024), Limits(512, 8192))


def apply_templates(network: Network, options: Options) -> Network:
    """Return ``network`` after template matching, at no higher ``options.cost``."""
    table = class_rules(options.negative_controls)
    weights = gate_weights(options.cost, network.num_lines)
    result = match_rules(network, table, weights, _LIMITS[options.effort], options).network
    if result is network or options.cost.of(result) > options.cost.of(network):
        return network
    return result
