"""Lowering to CX and one-qubit gates: try the candidates, keep the cheapest."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, groupby

from ..core.costs import CX, T
from ..core.gates import SWAP, Gate
from ..core.network import Network
from ..core.options import Options
from ..lowering.whole_network import lower_network
from ..rewriting.hadamards import remove_hadamard_pairs
from ..rewriting.transpositions import without_full_width_gates
from .polish.rounds import polish
from .tables.dense_blocks import resynthesized, with_dense_blocks_lowered

# By effort: how many candidates are polished, if they have few enough gates in all.
_POLISHED = (1, 1, 3, 8)
_POLISHED_GATES = 6000
# Gates that cost this many times a fresh circuit for their function are not even lowered: if
# they are few, and if they are many.
_HOPELESS = (6, 3)
_MANY_GATES = 300


def lower_gates(network: Network, options: Options) -> Network:
    """Lower the gates as they are, without re-synthesis."""
    return polish(lower_roughly(network, options), options)


def lower_roughly(network: Network, options: Options) -> Network:
    """As ``lower_gates``, without the final polish: enough to compare candidates."""
    if options.cost == T:
        network = _with_few_full_width_gates(network)
    return lower_network(network, options.cost, options.clean_lines)


def lower_locally(network: Network, options: Options) -> Network:
    """Lower with no rewriting and no polish, both of which join lines that were apart."""
    plain = remove_hadamard_pairs(network)
    return lower_network(plain, options.cost, options.clean_lines, local=True)


def price(network: Network, options: Options) -> tuple[int, int]:
    """Return the cost of a lowered network, and the other count to break ties."""
    return options.cost.of(network), (T if options.cost == CX else CX).of(network)


def lower(network: Network, options: Options) -> Network:
    """Lower a network, with its dense blocks re-synthesised where that is cheaper."""
    plain = remove_hadamard_pairs(network)
    return lower_best(plain, [plain], options)


def lower_best(source: Network, forms: Iterable[Network], options: Options) -> Network:
    """Return the cheapest lowering that we find for the table of ``source`` or any of its forms."""
    key = partial(price, options=options)
    rough = sorted(_rough_candidates(source, iter(forms), options), key=key)
    # The polish can reverse a narrow lead, so the runners-up get it too while that is quick.
    count = max(min(_POLISHED[options.effort], _POLISHED_GATES // (len(rough[0]) + 1)), 1)
    close = [n for n in rough[:count] if 4 * key(n)[0] <= 5 * key(rough[0])[0] + 8]
    if options.effort < 3 or len(close) == 1:
        return min((polish(network, options) for network in close), key=key)
    quick = replace(options, effort=2)
    polished = sorted((polish(network, quick) for network in close), key=key)
    return min((polish(network, options) for network in polished[:2]), key=key)


def _rough_candidates(
    source: Network, forms: Iterator[Network], options: Options
) -> Iterator[Network]:
    first = next(forms)
    estimate = CX.of(first)
    fresh = resynthesized(source, options, estimate)
    if fresh is not None:
        yield fresh
        if _HOPELESS[len(first) > _MANY_GATES] * CX.of(fresh) < estimate:
            return
    tried: list[Network] = []
    for form in chain([first], forms):
        if form not in tried and not (tried and options.out_of_time):
            tried.append(form)
            yield lower_roughly(form, options)
    cheapest = min(tried, key=options.cost.of)
    if fresh is None:
        if (blocks := with_dense_blocks_lowered(cheapest, options)) is not None:
            yield lower_roughly(blocks, options)
    elif options.effort == 3 and cheapest is not source:
        if (again := resynthesized(cheapest, options, estimate)) is not None:
            yield again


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
