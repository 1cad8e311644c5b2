"""From a truth table to a network: the named methods, and ``auto``, which compares them all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, permutations

from ...core.costs import GATES
from ...core.errors import LimitError
from ...core.gates import swaps_to
from ...core.masks import MaskBlock
from ...core.network import Array, Network
from ...core.truth_table import TruthTable, moved_bits
from ...lowering.cascades.merging import merged
from ...rewriting.cancellation import cancel_gates
from ...synthesis.embedding import as_permutation, completions, made_even
from ...synthesis.exact.four_lines import NUM_LINES, fewest_gates, fewest_gates_on_care
from ...synthesis.exact.three_lines import MAX_EXACT_LINES, exact_circuit
from ...synthesis.permutations.cascade import Cascade
from ...synthesis.permutations.reed_muller import reed_muller
from ...synthesis.permutations.transformation import mexor, transformation_based
from ...synthesis.permutations.young import MAX_YOUNG_LINES
from ...synthesis.pruning import pruned
from ..context import Context
from ..free_swaps import split_final_swaps
from ..lower import lower_gates
from .multiplexers import (
    MAX_MULTIPLEXED_LINES,
    cheapest_lowering,
    lower_by_multiplexers,
    young_cascades,
)
from .parts import by_parts
from .toffoli_networks import RowMethod, Table, bidirectional, esop_network, monomial_prices

REDUCING_METHODS: dict[str, Callable[..., MaskBlock]] = {
    "basic": transformation_based,
    "bidirectional": bidirectional,
}
_ROW_METHODS: dict[str, RowMethod] = {
    **REDUCING_METHODS,
    "mexor": mexor,
    "reed_muller": reed_muller,
}
METHODS = ("auto", "exact", "young", *_ROW_METHODS)

_MAX_REPLANNED_LINES = 10
_MAX_LINES_WITH_RIVALS = 13
_MAX_TIDIED_GATES = 20_000


def synthesize_table(table: TruthTable, context: Context, method: str = "auto") -> Network:
    """Return Toffoli gates for a permutation. No rewriting search runs on the result.

    Raises:
        InputError: If no permutation agrees with ``table``.
        LimitError: If the table is too wide for ``method``.
    """
    values, care = as_permutation(table)
    if method == "auto":
        return ranked_networks(values, care, context)[0]
    if method == "exact":
        return exact_network(values, care, context)[0]
    if method == "young":
        if table.num_inputs > MAX_YOUNG_LINES:
            raise LimitError(
                f"method 'young' serves at most {MAX_YOUNG_LINES} qubits, not {table.num_inputs}"
            )
        networks: Iterable[Network] = (
            esop_network(cascade, context)
            for filling in fillings(values, care, context)
            for cascade in young_cascades(
                filling, context, monomial_prices(context, table.num_inputs), spread=False
            )
        )
    else:
        by_rows = _ROW_METHODS[method]
        if (reduces := context.options.control_reduction) is not None:
            by_rows = partial(REDUCING_METHODS[method], reduce_controls=reduces)
        networks = (
            _by_rows(filling, care, context, by_rows) for filling in fillings(values, care, context)
        )
    networks = [pruned(network, values, care) for network in networks]
    return networks[0] if len(networks) == 1 else min(networks, key=context.score)


def lower_permutation(
    values: Array, context: Context, networks: Sequence[Network] | None = None
) -> Network:
    """Return CX and one-qubit gates that map ``x`` to ``values[x]``, with exact phase.

    Args:
        networks: The Toffoli networks to try beside the multiplexers, the cheapest first; by
            default ``ranked_networks``. They may have idle lines after the table's, to borrow.
    """
    width = len(values).bit_length() - 1
    lowered = []
    if context.gate_set.has_rotations and width <= MAX_MULTIPLEXED_LINES:
        lowered.append(lower_by_multiplexers(values, context))
    if networks is None:
        networks = (
            ()
            if lowered and not context.effort.lowers_both
            else ranked_networks(values, None, context)
        )
    for network in networks:
        # Lowering seldom beats the estimate threefold, and takes long on a large network.
        best = min((context.cost(other) for other in lowered), default=None)
        if best is not None and (context.budget.exhausted or context.cost(network) > 3 * best):
            break
        body, swaps = split_final_swaps(network)
        lowered.append(lower_gates(body, context) + swaps)
        if width <= _MAX_REPLANNED_LINES and body.wires.max(initial=0) < width:
            cascade = Cascade.from_network(network.relabelled(range(width), width), free_swaps=True)
            if context.gate_set.has_rotations:
                lowered.append(cheapest_lowering([merged(cascade)], context))
            elif body.sizes.max(initial=0) <= 3:  # wider gates would need finer rotations than T
                lowered.append(cheapest_lowering([cascade], context))
    result = min(lowered, key=context.score)
    return result.widened(max((n.num_lines for n in networks), default=width) - result.num_lines)


def ranked_networks(
    values: Array, care: Array | None, context: Context, num_lines: int = 0
) -> list[Network]:
    """Return the best few Toffoli networks that ``auto`` finds, the cheapest first.

    Args:
        num_lines: The width of the networks, if they have idle lines after the table's.
    """
    width = len(values).bit_length() - 1
    num_lines = max(num_lines, width)
    count = context.effort.networks
    rankings: dict[tuple[bytes, int], list[Network]] = {}

    def part_of_rank(rank: int, table: Array, lines: list[int]) -> Network:
        if (key := (table.tobytes(), lines[0])) not in rankings:
            found = Table(table, None, num_lines, context).networks()
            rankings[key] = _ranked((n.relabelled(lines, num_lines) for n in found), context)
        return rankings[key][min(rank, len(rankings[key]) - 1)]

    networks = []
    for filling in fillings(values, care, context):
        ranks = range(count if width <= _MAX_LINES_WITH_RIVALS else 1)
        networks += [by_parts(filling, context, partial(part_of_rank, rank)) for rank in ranks]
        if care is not None:
            networks += Table(filling, care, num_lines, context).networks()
    placed = (pruned(n, values, care).widened(num_lines - n.num_lines) for n in networks)
    return _ranked(placed, context)[:count]


def _ranked(networks: Iterable[Network], context: Context) -> list[Network]:
    """Return the networks tidied and sorted, without those that tie with another."""
    tidy = (_tidied(network, context) for network in networks)
    priced = {context.score(network): network for network in tidy}
    return [priced[price] for price in sorted(priced)]


def fillings(values: Array, care: Array | None, context: Context) -> Iterator[Array]:
    """Yield permutations that agree with ``values`` on the bits ``care``, itself first.

    For gates that cannot make an odd permutation, they are even wherever ``care`` permits.
    """
    if care is None:
        yield values
        return
    seen = set()
    for filling in chain([values], islice(completions(values, care), context.effort.fillings)):
        if not context.gate_set.makes_odd_permutations and len(values) > 8:
            filling = made_even(filling, care)
        if filling.tobytes() not in seen:
            seen.add(filling.tobytes())
            yield filling


def exact_network(values: Array, care: Array | None, context: Context) -> tuple[Network, int]:
    """Return the fewest Toffoli gates that we find, and how many are proved to be needed."""
    width = len(values).bit_length() - 1
    if width > NUM_LINES:
        raise LimitError(
            f"method 'exact' serves at most {NUM_LINES} qubits, not {width}; use 'auto'"
        )
    library = context.options.negative_controls
    orders = list(permutations(range(width)))[: None if context.has_free_swaps else 1]
    goals = [moved_bits(values, order) for order in orders]
    cares = [None if care is None else moved_bits(care, order) for order in orders]
    circuit: MaskBlock | None
    if width <= MAX_EXACT_LINES:
        circuits = [
            exact_circuit(goal, negative_controls=library, care=mask)
            for goal, mask in zip(goals, cares, strict=True)
        ]
        index = min(range(len(goals)), key=lambda index: len(circuits[index]))
        bound, circuit = len(circuits[index]), circuits[index]
    elif care is None:
        lookups = context.effort.exact_lookups
        bound, index, circuit = fewest_gates(goals, negative_controls=library, lookups=lookups)
    else:
        masked = [(goal, mask) for goal, mask in zip(goals, cares, strict=True) if mask is not None]
        bound, index, circuit = fewest_gates_on_care(masked, negative_controls=library)
    if circuit is None:
        return ranked_networks(values, care, context.using(cost=GATES))[0], bound
    return circuit.to_network() + Network.from_gates(width, swaps_to(orders[index])), bound


def _by_rows(values: Array, care: Array | None, context: Context, method: RowMethod) -> Network:
    if not context.has_free_swaps:
        return method(values, care).to_network()
    trials = min(
        context.effort.output_orders,
        max(context.effort.output_order_entries // len(values) ** 2, 2),
    )
    return Table(values, care, len(values).bit_length() - 1, context).in_best_order(method, trials)


def _tidied(network: Network, context: Context) -> Network:
    if len(network) > _MAX_TIDIED_GATES:
        return network
    body, swaps = split_final_swaps(network)
    tidy = cancel_gates(body, negative_controls=context.options.negative_controls)
    return min(tidy, body, key=context.prices.of) + swaps
