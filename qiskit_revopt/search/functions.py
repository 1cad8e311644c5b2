"""Replaces each recognised function in a network by its cheapest candidate."""

from ..core.functions import function_of
from ..core.gates import Gate, phase
from ..core.network import Network
from ..core.options import Options
from ..core.workspace import CleanLines
from .builders.registry import Site


def build_functions(network: Network, options: Options) -> Network:
    """Return an equivalent network with no function left among its opaque gates."""
    if not any(map(function_of, network)):
        return network
    site = Site(network.num_lines, 0, 0, options)
    clean = CleanLines(options.clean_lines)
    gates: list[Gate] = [phase(0)]
    for gate in network:
        function = function_of(gate)
        gates += (
            [gate] if function is None else site.cheapest(function, gate.wires, clean.beside(gate))
        )
        clean.step(gate)
    return network.with_gates(gates)
