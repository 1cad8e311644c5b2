"""From a truth table to a network: the named methods, and ``auto``, which compares them all."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice, permutations

from ...core.costs import CX, GATES, NCV, T
from ...core.errors import LimitError
from ...core.gates import swaps_to
from ...core.network import Array, Network
from ...core.options import Options
from ...core.truth_table import TruthTable, moved_bits
from ...core.window import Window
from ...lowering.reshaping import merged
from ...rewriting.cancellation import cancel_gates
from ...synthesis.cascade import Cascade
from ...synthesis.embedding import as_permutation, completions, made_even
from ...synthesis.exact import MAX_EXACT_LINES, exact_circuit
from ...synthesis.meet_in_the_middle import NUM_LINES, fewest_gates, fewest_gates_on_care
from ...synthesis.pruning import pruned
from ...synthesis.reed_muller import reed_muller
from ...synthesis.transformation import mexor, transformation_based
from ...synthesis.young import MAX_YOUNG_LINES
from ..free_swaps import has_free_swaps, price_of, split_final_swaps
from ..lower import lower_gates
from .multiplexers import (
    MAX_MULTIPLEXED_LINES,
    cheapest_lowering,
    lower_by_multiplexers,
    young_cascades,
)
from .parts import by_parts
from .toffoli_networks import Candidates, Method, bidirectional, esop_network, monomial_prices

_ROW_METHODS: dict[str, Method] = {
    "basic": transformation_based,
    "bidirectional": bidirectional,
    "mexor": mexor,
    "reed_muller": reed_muller,
}
METHODS = ("auto", "exact", "young", *_ROW_METHODS)

# By effort: the look-ups that `exact` may make on 4 lines, and the output orders to try.
_LOOKUPS = (1 << 20, 1 << 23, 1 << 27, 1 << 31)
_ORDERS = (2, 24, 120, 720)
_MAX_REPLANNED_LINES = 10
_MAX_LINES_WITH_RIVALS = 13
_MAX_TIDIED_GATES = 20_000


def synthesize_table(table: TruthTable, options: Options, method: str = "auto") -> Network:
    """Return Toffoli gates for a permutation. No rewriting search runs on the result.

    Raises:
        InputError: If no permutation agrees with ``table``.
        LimitError: If the table is too wide for ``method``.
    """
    values, care = as_permutation(table)
    if method == "auto":
        return ranked_networks(values, care, options)[0]
    if method == "exact":
        return exact_network(values, care, options)[0]
    if method == "young":
        if table.num_inputs > MAX_YOUNG_LINES:
            raise LimitError(
                f"method 'young' serves at most {MAX_YOUNG_LINES} qubits, not {table.num_inputs}"
            )
        networks: Iterable[Network] = (
            esop_network(cascade, options)
            for filling in fillings(values, care, options)
            for cascade in young_cascades(
                filling, options, monomial_prices(options, table.num_inputs), spread=False
            )
        )
    else:
        networks = (
            _by_rows(filling, care, options, _ROW_METHODS[method])
            for filling in fillings(values, care, options)
        )
    networks = [pruned(network, values, care) for network in networks]
    return networks[0] if len(networks) == 1 else min(networks, key=lambda n: price_of(n, options))


def lower_permutation(
    values: Array, options: Options, networks: Sequence[Network] | None = None
) -> Network:
    """Return CX and one-qubit gates that map ``x`` to ``values[x]``, with exact phase.

    Args:
        networks: The Toffoli networks to try beside the multiplexers, the cheapest first; by
            default ``ranked_networks``. They may have idle lines after the table's, to borrow.
    """
    width = len(values).bit_length() - 1
    lowered = []
    if options.cost == CX and width <= MAX_MULTIPLEXED_LINES:
        lowered.append(lower_by_multiplexers(values, options))
    if networks is None:
        networks = () if lowered and options.effort < 2 else ranked_networks(values, None, options)
    for network in networks:
        # Lowering seldom beats the estimate threefold, and takes long on a large network.
        best = min((price_of(other, options)[0] for other in lowered), default=None)
        if best is not None and (options.out_of_time or price_of(network, options)[0] > 3 * best):
            break
        body, swaps = split_final_swaps(network)
        lowered.append(lower_gates(body, options) + swaps)
        if width <= _MAX_REPLANNED_LINES and body.wires.max(initial=0) < width:
            cascade = Cascade.from_network(network.relabelled(range(width), width), free_swaps=True)
            if options.cost == CX:
                lowered.append(cheapest_lowering([merged(cascade)], options))
            elif body.sizes.max(initial=0) <= 3:  # wider gates would need finer rotations than T
                lowered.append(cheapest_lowering([cascade], options))
    result = min(lowered, key=lambda network: price_of(network, options))
    return result.widened(max((n.num_lines for n in networks), default=width) - result.num_lines)


def ranked_networks(
    values: Array, care: Array | None, options: Options, num_lines: int = 0
) -> list[Network]:
    """Return the best few Toffoli networks that ``auto`` finds, the cheapest first.

    Args:
        num_lines: The width of the networks, if they have idle lines after the table's.
    """
    width = len(values).bit_length() - 1
    num_lines = max(num_lines, width)
    count = 1 + options.effort
    rankings: dict[tuple[bytes, int], list[Network]] = {}

    def part_of_rank(rank: int, table: Array, lines: list[int]) -> Network:
        if (key := (table.tobytes(), lines[0])) not in rankings:
            candidates = Candidates(table, None, num_lines, options)
            rankings[key] = _ranked((n.relabelled(lines, num_lines) for n in candidates), options)
        return rankings[key][min(rank, len(rankings[key]) - 1)]

    networks = []
    for filling in fillings(values, care, options):
        ranks = range(count if width <= _MAX_LINES_WITH_RIVALS else 1)
        networks += [by_parts(filling, options, partial(part_of_rank, rank)) for rank in ranks]
        if care is not None:
            networks += Candidates(filling, care, num_lines, options)
    placed = (pruned(n, values, care).widened(num_lines - n.num_lines) for n in networks)
    return _ranked(placed, options)[:count]


def _ranked(networks: Iterable[Network], options: Options) -> list[Network]:
    """Return the networks tidied and sorted, without those that tie with another."""
    tidy = (_tidied(network, options) for network in networks)
    priced = {price_of(network, options): network for network in tidy}
    return [priced[price] for price in sorted(priced)]


def fillings(values: Array, care: Array | None, options: Options) -> Iterator[Array]:
    """Yield permutations that agree with ``values`` on the bits ``care``, itself first.

    For gates that cannot make an odd permutation, they are even wherever ``care`` permits.
    """
    if care is None:
        yield values
        return
    seen = set()
    for filling in chain([values], islice(completions(values, care), 1 + 2 * options.effort)):
        if options.cost in (T, NCV) and len(values) > 8:
            filling = made_even(filling, care)
        if filling.tobytes() not in seen:
            seen.add(filling.tobytes())
            yield filling


def exact_network(values: Array, care: Array | None, options: Options) -> tuple[Network, int]:
    """Return the fewest Toffoli gates that we find, and how many are proved to be needed."""
    width = len(values).bit_length() - 1
    if width > NUM_LINES:
        raise LimitError(
            f"method 'exact' serves at most {NUM_LINES} qubits, not {width}; use 'auto'"
        )
    library = options.negative_controls
    orders = list(permutations(range(width)))[: None if has_free_swaps(options) else 1]
    goals = [moved_bits(values, order) for order in orders]
    cares = [None if care is None else moved_bits(care, order) for order in orders]
    circuit: Window | None
    if width <= MAX_EXACT_LINES:
        circuits = [
            exact_circuit(goal, negative_controls=library, care=mask)
            for goal, mask in zip(goals, cares, strict=True)
        ]
        index = min(range(len(goals)), key=lambda index: len(circuits[index]))
        bound, circuit = len(circuits[index]), circuits[index]
    elif care is None:
        lookups = _LOOKUPS[options.effort]
        bound, index, circuit = fewest_gates(goals, negative_controls=library, lookups=lookups)
    else:
        masked = [(goal, mask) for goal, mask in zip(goals, cares, strict=True) if mask is not None]
        bound, index, circuit = fewest_gates_on_care(masked, negative_controls=library)
    if circuit is None:
        return ranked_networks(values, care, replace(options, cost=GATES))[0], bound
    return circuit.to_network() + Network.from_gates(width, swaps_to(orders[index])), bound


def _by_rows(values: Array, care: Array | None, options: Options, method: Method) -> Network:
    if not has_free_swaps(options):
        return method(values, care).to_network()
    trials = min(_ORDERS[options.effort], max((1 << 24 + options.effort) // len(values) ** 2, 2))
    return Candidates(values, care, len(values).bit_length() - 1, options).in_best_order(
        method, trials
    )


def _tidied(network: Network, options: Options) -> Network:
    if len(network) > _MAX_TIDIED_GATES:
        return network
    body, swaps = split_final_swaps(network)
    tidy = cancel_gates(body, negative_controls=options.negative_controls)
    return min(tidy, body, key=options.cost.of) + swaps
