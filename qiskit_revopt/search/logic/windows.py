"""The window optimisers that we ship, by name."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...core.gates import VDG, V, toffoli
from ...core.gf2.bits import set_bits
from ...core.network import Network
from ...lowering.ncv import is_ncv
from ...rewriting.templates.generator import ncv_gates
from ...rewriting.windows import WindowOptimizer, WindowSearch
from ...synthesis.exact.four_lines import NUM_LINES, fewest_gates
from ...synthesis.exact.ncv import MAX_NCV_LINES, shortest_ncv
from ...synthesis.exact.sat import circuit_within
from ...synthesis.exact.three_lines import MAX_EXACT_LINES, exact_circuit
from ...synthesis.permutations.reed_muller import reed_muller
from ...synthesis.table_structure import restricted
from ...verification.simulation import truth_table
from ..context import Context
from ..effort import QUICK
from ..free_swaps import split_final_swaps
from ..tables.toffoli_networks import Table
from .ncv import simplify_ncv
from .templates import apply_templates

_RESYNTHESIS_LINES = 9
_RESYNTHESIS_SIZES = (3, 6, 12, 24, 48)
# A first circuit that costs this many times its window is not tried in other forms.
_HOPELESS = 4
_SAT_LINES = 5
_SAT_SIZES = (3, 5)
# Beyond this many shared controls, prices rise about evenly and one table serves.
_MAX_SHARED = 2


def optimize_windows(
    network: Network, context: Context, scheme: str, optimizers: Sequence[WindowOptimizer]
) -> Network:
    """Return ``network`` after each of ``optimizers`` in turn, swept again while that helps."""
    searches = [
        WindowSearch(each, context.prices, context.budget, network.num_lines) for each in optimizers
    ]
    for _ in range(context.effort.window_sweeps):
        before = network
        for search in searches:
            network = search.sweep(network, scheme)
        if network is before:
            break
    return network


def optimize_ncv_windows(network: Network, context: Context) -> Network:
    """Return an NCV circuit after exact synthesis of its windows and NCV templates, in turn."""
    if len(network) > context.effort.ncv_window_gates:
        return network
    body, swaps = split_final_swaps(network)
    shorter = optimize_windows(body, context, "shift", named_optimizers("exact", body, context))
    if shorter is body:
        return network
    return min(simplify_ncv(shorter, context), shorter, key=context.prices.of) + swaps


def named_optimizers(name: str, network: Network, context: Context) -> list[WindowOptimizer]:
    """Return what the name stands for on ``network``. NCV circuits stay NCV circuits."""
    has_roots = bool(((network.kinds == V) | (network.kinds == VDG)).any())
    if context.gate_set.has_roots and all(map(is_ncv, network)):
        return _FOR_NCV[name](context)
    return _FOR_TOFFOLIS[name](context) + (_FOR_NCV[name](context) if has_roots else [])


def _resynthesis(context: Context) -> list[WindowOptimizer]:
    rewrite = partial(_by_reed_muller, context=context)
    return [WindowOptimizer(rewrite, _RESYNTHESIS_LINES, _RESYNTHESIS_SIZES)]


def _by_reed_muller(window: Network, shared: int, context: Context) -> Network:
    """Synthesise under a few orders and polarities of the lines; each gives another circuit."""
    values, width = truth_table(window), window.num_lines
    states = np.arange(len(values))
    moved = states[values != states]
    mostly_zero = sum(1 << i for i in range(width) if 2 * (moved >> i & 1).sum() < len(moved))
    flips = np.bincount(window.wires[window.starts[1:] - 1], minlength=width)
    by_flips = tuple(flips.argsort(kind="stable").tolist())
    variants = [(by_flips, 0), (by_flips, mostly_zero), (by_flips[::-1], 0)]
    variants += [(tuple(range(width))[::step], 0) for step in (1, -1)]
    prices = context.prices.toffoli_prices(width + shared + 1)[:, 0]
    hopeless = _HOPELESS * prices[window.sizes - 1 + shared].sum()
    found = []
    for order, negated in dict.fromkeys(variants[: context.effort.window_line_orders]):
        circuit = reed_muller(restricted(values[states ^ negated] ^ negated, order))
        price = prices[np.bitwise_count(circuit.positive) + shared].sum()
        found.append((price + 2 * prices[0] * negated.bit_count(), order, negated, circuit))
        if min(found)[0] > hopeless:
            break
    _, order, negated, circuit = min(found)
    body = circuit.to_network().relabelled(order, width)
    if not negated:
        return body
    nots = Network.from_gates(width, map(toffoli, set_bits(negated)))
    return Network.concatenate([nots, body, nots])


def _permuted_resynthesis(context: Context) -> list[WindowOptimizer]:
    """Synthesis with output permutation (Wille, Große, Dueck and Drechsler, VLSI Design 2009).
    A window must end with its lines in place, so it pays for the swaps."""
    paying = context.using(allow=frozenset())

    def rewrite(window: Network, shared: int) -> Network:
        in_place = _by_reed_muller(window, shared, context)
        if context.prices.of(in_place) > _HOPELESS * context.prices.of(window):
            return in_place
        table = Table(truth_table(window), None, window.num_lines, paying)
        permuted = table.in_best_order(reed_muller, context.effort.window_output_orders)
        return min(in_place, permuted, key=context.prices.of)

    return [WindowOptimizer(rewrite, _RESYNTHESIS_LINES, _RESYNTHESIS_SIZES)]


def _cheapest_on_three_lines(context: Context) -> list[WindowOptimizer]:
    def rewrite(window: Network, shared: int) -> Network:
        cost = context.prices.under_controls(min(shared, _MAX_SHARED))
        library = context.options.negative_controls
        return exact_circuit(truth_table(window), cost=cost, negative_controls=library).to_network()

    return [WindowOptimizer(rewrite, MAX_EXACT_LINES, (4, 64))]


def _exact(context: Context) -> list[WindowOptimizer]:
    library = context.options.negative_controls

    def by_table(window: Network, shared: int) -> Network | None:
        if window.num_lines < NUM_LINES:
            return None
        found = fewest_gates(
            [truth_table(window)],
            negative_controls=library,
            lookups=1 << 24,
            max_gates=min(len(window), context.effort.window_lookup_gates),
        ).circuit
        return None if found is None else found.to_network()

    def by_sat(window: Network, shared: int) -> Network | None:
        if window.num_lines <= MAX_EXACT_LINES:
            return None
        return circuit_within(
            truth_table(window),
            len(window) - (context.prices.is_flat),
            None if context.prices.is_flat else max(len(window.wires) - len(window) - 1, 0),
            negative_controls=library,
            conflicts=context.effort.window_conflicts,
        )

    return [
        *_cheapest_on_three_lines(context),
        WindowOptimizer(by_table, NUM_LINES, (4, 6, 9), 12),
        WindowOptimizer(by_sat, _SAT_LINES, _SAT_SIZES, max(_SAT_SIZES)),
    ]


def _exact_ncv(context: Context) -> list[WindowOptimizer]:
    def rewrite(window: Network, shared: int) -> Network | None:
        return shortest_ncv(window, ncv_gates(window.num_lines))

    return [
        WindowOptimizer(rewrite, lines, sizes, max(sizes), takes_roots=True, strips_controls=False)
        for lines, sizes in ((3, (9, 14)), (MAX_NCV_LINES, (7, 10)))
    ]


def _matching(
    match: Callable[[Network, Context], Network], context: Context, *, on_ncv: bool = False
) -> list[WindowOptimizer]:
    quick = context.at(context.effort.eased(to=QUICK)) if on_ncv else context
    return [
        WindowOptimizer(
            lambda window, shared: match(window, quick),
            max_lines=8,
            sizes=(24,),
            takes_roots=on_ncv,
            by_function=False,
            strips_controls=not on_ncv,
        )
    ]


_Optimizers = dict[str, Callable[[Context], list[WindowOptimizer]]]

_FOR_TOFFOLIS: _Optimizers = {
    "auto": lambda context: _cheapest_on_three_lines(context) + _resynthesis(context),
    "resynthesis": _resynthesis,
    "permuted_resynthesis": _permuted_resynthesis,
    "exact": _exact,
    "templates": partial(_matching, apply_templates),
}
# The only windows of an NCV circuit that hold no V gate are linear, where both kinds of
# re-synthesis give NOT and CNOT gates.
_FOR_NCV: _Optimizers = {
    **_FOR_TOFFOLIS,
    "auto": _exact_ncv,
    "exact": _exact_ncv,
    "templates": partial(_matching, simplify_ncv, on_ncv=True),
}
OPTIMIZERS = tuple(_FOR_TOFFOLIS)
