"""The Toffoli networks that ``auto`` chooses from, for one permutation, within its budget."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core.bits import random_below, random_state
from ...core.costs import T
from ...core.gates import swaps_to
from ...core.network import Array, Network
from ...core.options import Options
from ...core.truth_table import changed_lines, inverse_permutation, moved_bits
from ...core.window import Window
from ...rewriting.polarity import with_positive_controls
from ...synthesis import peeling
from ...synthesis.beam import MAX_BEAM_LINES, Library, beam_cascades
from ...synthesis.cascade import Cascade, local_table
from ...synthesis.esop import esop_gates, esop_of_table, reed_muller_cubes
from ...synthesis.exact import MAX_EXACT_LINES, exact_circuit
from ...synthesis.meet_in_the_middle import NUM_LINES, fewest_gates
from ...synthesis.output_permutation import best_output_order
from ...synthesis.reed_muller import reed_muller
from ...synthesis.table_structure import is_odd, restricted
from ...synthesis.transformation import transformation_based
from ..free_swaps import has_free_swaps, paid_swaps
from .multiplexers import young_cascades

Method = Callable[[Array, Array | None], Window]

bidirectional = partial(transformation_based, bidirectional=True, reduce_controls=True)
_ROW_METHODS: tuple[Method, ...] = (
    bidirectional,
    reed_muller,
    partial(transformation_based, reduce_controls=True),
    partial(reed_muller, bidirectional=False),
)

# By effort: the most runs of the row methods, and the table entries that they may visit in all.
_RUNS = (2, 8, 64, 1024)
_WORK = (0, 1 << 21, 1 << 25, 1 << 29)
# By effort: the beam's breadth on 5 lines, and the longest 4-line circuit to look up.
_BREADTH = (0, 2, 24, 400)
_LOOKUP_GATES = {False: (0, 6, 8, 12), True: (0, 4, 6, 8)}
_MAX_BEAM_PRICE = 160
_BEAM_WEIGHTS = (2, 0, 1, 1, 1)
_MAX_YOUNG_LINES = (0, 8, 10, 12)
_MAX_PEELED_LINES = (0, 7, 9, 11)


@dataclass(frozen=True)
class Candidates:
    """The search for ``values``, on the bits ``care``, in a network of ``num_lines`` lines."""

    values: Array
    care: Array | None
    num_lines: int
    options: Options

    def __iter__(self) -> Iterator[Network]:
        options, width = self.options, self._width
        if width <= MAX_EXACT_LINES:
            exact = partial(
                exact_circuit, cost=options.cost, negative_controls=options.negative_controls
            )
            yield self.in_best_order(lambda values, care: exact(values, care=care), 6)
            if width < MAX_EXACT_LINES or not options.cost.lowers:
                return
        windows = self._row_windows()
        yield from (window.to_network() for window in windows)
        if width == NUM_LINES and self.care is None and options.effort:
            found = fewest_gates(
                [self.values],
                negative_controls=options.negative_controls,
                lookups=1 << 24,
                max_gates=min(
                    _LOOKUP_GATES[options.negative_controls][options.effort], len(windows[0])
                ),
            ).circuit
            if found is not None:
                yield found.to_network()
                if options.cost.name == "gates" and not has_free_swaps(options):
                    return
        if self._runs(len(windows[0])) >= 2 * width and not options.out_of_time:
            yield self.in_best_order(bidirectional, self._runs(len(windows[0])) // 2)
        if width <= _MAX_YOUNG_LINES[options.effort] and not options.out_of_time:
            for cascade in young_cascades(
                self.values, options, monomial_prices(options, self.num_lines)
            ):
                yield esop_network(cascade, options)
        # Dense functions take fewer T gates as plain Toffoli gates than as wide ones.
        is_dense = len(windows[0]) > len(self.values) and options.cost == T
        if is_dense and peeling.MIN_LINES <= width <= _MAX_PEELED_LINES[options.effort]:
            if (network := peeling.peeled(self.values, options)) is not None:
                yield network
        if width <= MAX_BEAM_LINES and options.effort and not options.out_of_time:
            yield from (esop_network(cascade, options) for cascade in self._beam(windows[0]))

    @property
    def _width(self) -> int:
        return len(self.values).bit_length() - 1

    def _price(self, window: Window) -> int:
        controls = np.bitwise_count(window.positive | window.negative)
        prices = self.options.cost.toffoli_prices(self.num_lines)
        return 64 * int(prices[controls, 0].sum()) + int(controls.sum())

    def _runs(self, num_gates: int) -> int:
        """How many runs of a row method the budget allows, if each makes so many gates."""
        effort = self.options.effort
        return min(_WORK[effort] // (len(self.values) * (num_gates + 32)), _RUNS[effort])

    def in_best_order(self, method: Method, trials: int) -> Network:
        """Return ``method``'s circuit for the best order of the outputs, and swaps to sort them."""
        swap_price = 0 if has_free_swaps(self.options) else 3 * self._price(_CNOT)

        def circuit(order: Sequence[int]) -> Window:
            care = None if self.care is None else moved_bits(self.care, order)
            return method(moved_bits(self.values, order), care)

        def price(order: Sequence[int]) -> int:
            return self._price(circuit(order)) + (swap_price + 1) * len(swaps_to(order))

        order = best_output_order(self.values, price, trials)
        swaps = paid_swaps(swaps_to(order), self.options)
        return circuit(order).to_network() + Network.from_gates(self._width, swaps)

    def _row_windows(self) -> list[Window]:
        """Return the best circuits of the row methods, under other line orders and polarities."""
        width, options = self._width, self.options
        changed = changed_lines(self.values)
        controls_first = sorted(range(width), key=lambda line: changed >> line & 1)
        fixed = [list(range(width)), controls_first, list(range(width))[::-1]]
        state = random_state(options.seed)
        best = self._variant(bidirectional, fixed[0], 0, False)
        scored = [(self._price(best), 0, best)]
        lines, flips, method, backwards = fixed[0], 0, 0, False
        starts = [(order, 0, m, False) for m in range(2) for order in fixed][1:]
        for run in range(1, max(self._runs(len(best)), min(2, 1 + options.effort))):
            if options.out_of_time:
                break
            if run <= len(starts):
                trial = starts[run - 1]
            else:  # move one line, and perhaps change the rest
                order = list(lines)
                order.insert(random_below(state, width), order.pop(random_below(state, width)))
                flip = options.negative_controls and random_below(state, 2)
                afresh = random_below(state, 3) == 0
                trial = (
                    order,
                    flips ^ flip << random_below(state, width),
                    random_below(state, len(_ROW_METHODS)) if afresh else method,
                    self.care is None and random_below(state, 2) == 1 if afresh else backwards,
                )
            window = self._variant(_ROW_METHODS[trial[2]], trial[0], trial[1], trial[3])
            price = self._price(window)
            if price <= scored[0][0]:
                lines, flips, method, backwards = trial
            if all(price != other[0] for other in scored):
                scored = sorted([*scored, (price, run, window)])[: 1 + options.effort]
        return [window for _, _, window in scored]

    def _variant(self, method: Method, lines: list[int], flips: int, backwards: bool) -> Window:
        """Run ``method`` with the lines in this order, those in ``flips`` negated, or inverted."""
        values, care = inverse_permutation(self.values) if backwards else self.values, self.care
        if flips:
            states = np.arange(len(values)) ^ flips
            values, care = values[states] ^ flips, None if care is None else care[states]
        window = method(
            restricted(values, lines), None if care is None else restricted(care, lines)
        )
        step = -1 if backwards else 1
        controls = moved_bits(window.positive, lines)[::step]
        targets = np.array(lines)[window.targets][::step]
        return Window(self._width, targets, controls & ~flips, controls & flips)

    def _beam(self, known: Window) -> list[Cascade]:
        options, width = self.options, self._width
        prices = options.cost.toffoli_prices(self.num_lines)[:width, 0]
        if options.cost.lowers:  # most gates will lose their exact phase
            prices = np.array([0, 1, 5, 12, 24, 40])[:width]
            if options.cost == T and width == self.num_lines > 3 and not is_odd(self.values):
                prices = prices[:-1]
        prices //= prices[1]
        controls = np.bitwise_count(known.positive | known.negative)
        bound = int(prices[np.minimum(controls, len(prices) - 1)].sum()) + 2
        library = Library(
            tuple(prices.tolist()), 3 * options.negative_controls, False, has_free_swaps(options)
        )
        return beam_cascades(
            self.values,
            library,
            breadth=max(
                _BREADTH[options.effort]
                * 32
                // (len(self.values) * int(prices[2:3].sum() + 1) // 2),
                1,
            ),
            bound=min(bound, _MAX_BEAM_PRICE),
            weights=_BEAM_WEIGHTS,
            count=options.effort,
        )


_CNOT = Window.from_masks(2, [1], [1])


def monomial_prices(options: Options, num_lines: int) -> Array:
    """Return a price for each degree, in which no monomial is free."""
    return 4 * options.cost.toffoli_prices(num_lines)[:, 0] + 1


def esop_network(cascade: Cascade, options: Options) -> Network:
    """Return each gate of ``cascade`` as the Toffoli gates of a minimised ESOP."""
    width = cascade.num_lines
    parts = []
    for target, function in cascade.gates:
        controls, bits = local_table(function, width)
        cubes = esop_of_table(bits, cost=options.cost, effort=options.effort, seed=options.seed)
        network = Network.from_gates(width, esop_gates(cubes, controls, [target]))
        if not options.negative_controls:
            plain = network.with_gates(esop_gates(reed_muller_cubes(bits), controls, [target]))
            network = min(plain, with_positive_controls(network), key=options.cost.of)
        parts.append(network)
    return Network.concatenate([*parts, Network.from_gates(width, cascade.swaps)])
