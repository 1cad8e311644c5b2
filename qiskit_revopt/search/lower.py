"""Lowering to CX and one-qubit gates: try the candidates, keep the cheapest."""

from ..core.network import Network
from ..core.options import Options
from ..lowering.whole_network import lower_network
from .polish import polish


def lower_gates(network: Network, options: Options) -> Network:
    """Lower the gates as they are, without re-synthesis."""
    return polish(lower_network(network, options.cost, options.clean_lines), options)


def lower(network: Network, options: Options) -> Network:
    return lower_gates(network, options)
