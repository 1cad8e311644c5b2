"""Lowering to CX and one-qubit gates: try the candidates, keep the cheapest."""

from itertools import groupby

from ..core.costs import CX, T
from ..core.gates import SWAP, Gate
from ..core.network import Network
from ..core.options import Options
from ..lowering.whole_network import lower_network
from ..rewriting.hadamards import remove_hadamard_pairs
from ..rewriting.transpositions import without_full_width_gates
from .polish import polish


def lower_gates(network: Network, options: Options) -> Network:
    """Lower the gates as they are, without re-synthesis."""
    return polish(lower_roughly(network, options), options)


def lower_roughly(network: Network, options: Options) -> Network:
    """As ``lower_gates``, without the final polish: enough to compare candidates."""
    if options.cost == T:
        network = _with_few_full_width_gates(network)
    return lower_network(network, options.cost, options.clean_lines)


def price(network: Network, options: Options) -> tuple[int, int]:
    """Return the cost of a lowered network, and the other count to break ties."""
    return options.cost.of(network), (T if options.cost == CX else CX).of(network)


def lower(network: Network, options: Options) -> Network:
    return lower_gates(remove_hadamard_pairs(network), options)


def _with_few_full_width_gates(network: Network) -> Network:
    """Such gates have no Clifford+T circuit. Leave one only where the logic is odd."""
    width = network.num_lines
    if width < 4 or ((network.sizes == width) & (network.kinds <= SWAP)).sum() < 2:
        return network
    gates: list[Gate] = []
    for is_classical, group in groupby(network, key=lambda gate: gate.kind <= SWAP):
        run = list(group)
        full = [
            index for index, gate in enumerate(run) if is_classical and len(gate.wires) == width
        ]
        start = full[0] + 1 if len(full) % 2 else 0
        gates += run[:start]
        rest = Network.from_gates(width, run[start:])
        gates += without_full_width_gates(rest) if is_classical else rest
    return network.with_gates(gates)
