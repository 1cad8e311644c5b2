"""The window optimisers that we ship, by name."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...core.bits import set_bits
from ...core.costs import GATES, NCV, CostModel
from ...core.gates import VDG, V, toffoli
from ...core.network import Network
from ...core.options import Options
from ...lowering.ncv import is_ncv
from ...rewriting.templates.generator import ncv_gates
from ...rewriting.windows import WindowOptimizer, WindowSearch
from ...synthesis.exact import MAX_EXACT_LINES, exact_circuit
from ...synthesis.meet_in_the_middle import NUM_LINES, fewest_gates
from ...synthesis.ncv_exact import MAX_NCV_LINES, shortest_ncv
from ...synthesis.reed_muller import reed_muller
from ...synthesis.table_structure import restricted
from ...synthesis.toffoli_sat import circuit_within
from ...verification.simulation import truth_table
from ..tables.toffoli_networks import Candidates
from .ncv import simplify_ncv
from .templates import apply_templates

# By effort: the most sweeps.
_SWEEPS = (1, 2, 3, 16)
_RESYNTHESIS_LINES = 9
_RESYNTHESIS_SIZES = (3, 6, 12, 24, 48)
# A first circuit that costs this many times its window is not tried in other forms.
_HOPELESS = 4
# By effort: output orders to try, the longest 4-line circuit to look up, and SAT conflicts.
_ORDERS = (1, 2, 6, 120)
_LOOKUP_GATES = (2, 4, 6, 8)
_CONFLICTS = (30, 100, 300, 10_000)
_SAT_LINES = 5
_SAT_SIZES = (3, 5)
# Beyond this many shared controls, prices rise about evenly and one table serves.
_MAX_SHARED = 2


def optimize_windows(
    network: Network, options: Options, scheme: str, optimizers: Sequence[WindowOptimizer]
) -> Network:
    """Return ``network`` after each of ``optimizers`` in turn, swept again while that helps."""
    searches = [WindowSearch(each, options, network.num_lines) for each in optimizers]
    for _ in range(_SWEEPS[options.effort]):
        before = network
        for search in searches:
            network = search.sweep(network, scheme)
        if network is before:
            break
    return network


def named_optimizers(name: str, network: Network, options: Options) -> list[WindowOptimizer]:
    """Return what the name stands for on ``network``. NCV circuits stay NCV circuits."""
    has_roots = bool(((network.kinds == V) | (network.kinds == VDG)).any())
    if options.cost == NCV and all(map(is_ncv, network)):
        return _FOR_NCV[name](options)
    return _FOR_TOFFOLIS[name](options) + (_FOR_NCV[name](options) if has_roots else [])


def _resynthesis(options: Options) -> list[WindowOptimizer]:
    rewrite = partial(_by_reed_muller, options=options)
    return [WindowOptimizer(rewrite, _RESYNTHESIS_LINES, _RESYNTHESIS_SIZES)]


def _by_reed_muller(window: Network, shared: int, options: Options) -> Network:
    """Synthesise under a few orders and polarities of the lines; each gives another circuit."""
    values, width = truth_table(window), window.num_lines
    states = np.arange(len(values))
    moved = states[values != states]
    mostly_zero = sum(1 << i for i in range(width) if 2 * (moved >> i & 1).sum() < len(moved))
    flips = np.bincount(window.wires[window.starts[1:] - 1], minlength=width)
    by_flips = tuple(flips.argsort(kind="stable").tolist())
    variants = [(by_flips, 0), (by_flips, mostly_zero), (by_flips[::-1], 0)]
    variants += [(tuple(range(width))[::step], 0) for step in (1, -1)]
    prices = options.cost.toffoli_prices(width + shared + 1)[:, 0]
    hopeless = _HOPELESS * prices[window.sizes - 1 + shared].sum()
    found = []
    for order, negated in dict.fromkeys(variants[: 1 + 2 * options.effort]):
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


def _permuted_resynthesis(options: Options) -> list[WindowOptimizer]:
    """Synthesis with output permutation (Wille, Große, Dueck and Drechsler, VLSI Design 2009).
    A window must end with its lines in place, so it pays for the swaps."""
    paying = replace(options, allow=frozenset())

    def rewrite(window: Network, shared: int) -> Network:
        in_place = _by_reed_muller(window, shared, options)
        if options.cost.of(in_place) > _HOPELESS * options.cost.of(window):
            return in_place
        candidates = Candidates(truth_table(window), None, window.num_lines, paying)
        permuted = candidates.in_best_order(reed_muller, _ORDERS[options.effort])
        return min(in_place, permuted, key=options.cost.of)

    return [WindowOptimizer(rewrite, _RESYNTHESIS_LINES, _RESYNTHESIS_SIZES)]


def _cheapest_on_three_lines(options: Options) -> list[WindowOptimizer]:
    def rewrite(window: Network, shared: int) -> Network:
        cost = _under_controls(options.cost, min(shared, _MAX_SHARED))
        library = options.negative_controls
        return exact_circuit(truth_table(window), cost=cost, negative_controls=library).to_network()

    return [WindowOptimizer(rewrite, MAX_EXACT_LINES, (4, 64))]


def _exact(options: Options) -> list[WindowOptimizer]:
    library = options.negative_controls

    def by_table(window: Network, shared: int) -> Network | None:
        if window.num_lines < NUM_LINES:
            return None
        found = fewest_gates(
            [truth_table(window)],
            negative_controls=library,
            lookups=1 << 24,
            max_gates=min(len(window), _LOOKUP_GATES[options.effort]),
        ).circuit
        return None if found is None else found.to_network()

    def by_sat(window: Network, shared: int) -> Network | None:
        if window.num_lines <= MAX_EXACT_LINES:
            return None
        return circuit_within(
            truth_table(window),
            len(window) - (options.cost == GATES),
            None if options.cost == GATES else max(len(window.wires) - len(window) - 1, 0),
            negative_controls=library,
            conflicts=_CONFLICTS[options.effort],
        )

    return [
        *_cheapest_on_three_lines(options),
        WindowOptimizer(by_table, NUM_LINES, (4, 6, 9), 12),
        WindowOptimizer(by_sat, _SAT_LINES, _SAT_SIZES, max(_SAT_SIZES)),
    ]


def _exact_ncv(options: Options) -> list[WindowOptimizer]:
    def rewrite(window: Network, shared: int) -> Network | None:
        return shortest_ncv(window, ncv_gates(window.num_lines))

    return [
        WindowOptimizer(rewrite, lines, sizes, max(sizes), takes_roots=True, strips_controls=False)
        for lines, sizes in ((3, (9, 14)), (MAX_NCV_LINES, (7, 10)))
    ]


def _matching(
    match: Callable[[Network, Options], Network], options: Options, *, on_ncv: bool = False
) -> list[WindowOptimizer]:
    quick = replace(options, effort=min(options.effort, 1) if on_ncv else options.effort)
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


@cache
def _under_controls(cost: CostModel, shared: int) -> CostModel:
    """Return the model that prices each gate as if it had ``shared`` more controls."""
    if not shared or cost == GATES:
        return cost
    return CostModel(
        f"{cost.name}+{shared}", lambda controls, free: cost.toffoli(controls + shared, free + 1)
    )


_Optimizers = dict[str, Callable[[Options], list[WindowOptimizer]]]

_FOR_TOFFOLIS: _Optimizers = {
    "auto": lambda options: _cheapest_on_three_lines(options) + _resynthesis(options),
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
