"""The search for a permutation's cheapest cascade of multiplexers, lowered with exact phase."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...core.network import Array, Network
from ...core.options import Options
from ...lowering.cascades import CascadeLowering
from ...lowering.reshaping import merged, sheared, walk_length
from ...synthesis.beam import MAX_BEAM_LINES, Library, beam_cascades
from ...synthesis.cascade import Cascade
from ...synthesis.young import young_cascade
from ..free_swaps import has_free_swaps, price_of, split_final_swaps
from ..polish.rounds import polish
from .parts import by_parts

MAX_MULTIPLEXED_LINES = 14

# By effort: the runs of the Young search, the table entries that each may visit, and its most
# trials for each row of the table.
_YOUNG_RUNS = (1, 1, 2, 8)
_YOUNG_WORK = (0, 10_000, 400_000, 3_000_000)
_TRIALS_A_ROW = (0, 1, 2, 12)
_MAX_RERUN_LINES = 10
# By effort: the beam's breadth on 5 lines, the measures that it runs with, and the dearest cascade
# that it looks for. A beam's gate prices include a share of the phases to repay.
_BREADTH = (0, 1, 3, 60)
_NUM_MEASURES = (0, 1, 1, 4)
_MAX_BEAM_PRICE = (0, 40, 64, 140)
_MEASURES = ((1, 0, 1, 1, 1), (1, 1, 4, 4, 2), (1, 0, 2, 2, 3), (1, 1, 1, 0, 2))
_BEAM_PRICES = (0, 1, 4, 8, 16)
# By effort: how many cascades have their phases planned, and how many plans are polished.
_PLANS = (1, 2, 4, 48)
_POLISHES = (0, 0, 2, 24)


def lower_by_multiplexers(values: Array, options: Options, known: Network | None = None) -> Network:
    """Return CX and one-qubit gates that map ``x`` to ``values[x]``, with exact phase.

    It uses no helper line, and rotations finer than T. The table has at most 14 lines.

    Args:
        known: Toffoli and Fredkin gates for the same permutation. Read as a cascade, they are
            one more candidate, and a bound that shortens the search.
    """
    width = len(values).bit_length() - 1

    def build(table: Array, lines: list[int]) -> Network:
        cascades = [merged(cascade) for cascade in young_cascades(table, options)]
        if known is not None and len(known) <= 2 * len(table):
            part, used = known.compacted()
            if used == lines:
                cascades.append(
                    merged(Cascade.from_network(part, free_swaps=has_free_swaps(options)))
                )
        if len(lines) <= MAX_BEAM_LINES:
            cascades += _beams(table, options, min(map(walk_length, cascades)))
        return cheapest_lowering(cascades, options).relabelled(lines, width)

    return by_parts(values, options, build)


def lower_by_young(values: Array, options: Options) -> Network:
    """Likewise, from the 2n - 1 gates of the Young decomposition alone."""
    return cheapest_lowering(map(merged, young_cascades(values, options, spread=False)), options)


def young_cascades(
    values: Array, options: Options, prices: Array | None = None, *, spread: bool = True
) -> Iterator[Cascade]:
    """Yield the results of independent runs of the Young search. Every fourth is a plain one."""
    width, effort = len(values).bit_length() - 1, options.effort
    trials = max(
        min(_YOUNG_WORK[effort] // (len(values) * width * width), _TRIALS_A_ROW[effort] << width), 1
    )
    for run in range(_YOUNG_RUNS[effort] if width <= _MAX_RERUN_LINES else 1):
        if run and options.out_of_time:
            return
        yield young_cascade(
            values,
            trials=trials,
            seed=options.seed * 64 + run,
            prices=prices,
            free_swaps=has_free_swaps(options) and run % 4 != 1,
            spread=spread and run % 4 != 1,
        )


def cheapest_lowering(cascades: Iterable[Cascade], options: Options) -> Network:
    """Plan the phases of the shortest cascades, and return the gates of the cheapest plan."""
    count_t, effort = options.cost.name == "t", options.effort
    distinct = list(dict.fromkeys(cascades))
    if not count_t:
        distinct = list(dict.fromkeys([*distinct, *map(sheared, distinct)]))
    plans: list[CascadeLowering] = []
    for cascade in sorted(distinct, key=walk_length)[: _PLANS[effort]]:
        if plans and (options.out_of_time or walk_length(cascade) >= min(p.price for p in plans)):
            break
        plans.append(CascadeLowering(cascade, effort=effort, count_t=count_t))
    best, *others = sorted(plans, key=lambda plan: plan.price)
    if not _POLISHES[effort]:
        return best.network()
    # Polishing saves a few gates, which may reorder plans that are close.
    rivals = [plan for plan in others if plan.price <= best.price + 2 * effort - 2]
    networks = []
    for plan in [best, *rivals][: _POLISHES[effort]]:
        body, swaps = split_final_swaps(plan.network())
        networks.append(polish(body, replace(options, effort=2)) + swaps)
    return min(networks, key=lambda network: price_of(network, options))


def _beams(values: Array, options: Options, walk_to_beat: int) -> Iterator[Cascade]:
    effort = options.effort
    bound = min(walk_to_beat * 4 // 3 + 3, _MAX_BEAM_PRICE[effort])
    library = Library(_BEAM_PRICES, 2, multiplexed=True, free_swaps=has_free_swaps(options))
    breadth = max(_BREADTH[effort] * 32 // len(values), 1)
    for measure in _MEASURES[: _NUM_MEASURES[effort]]:
        if not options.out_of_time:
            found = beam_cascades(
                values, library, breadth=breadth, bound=bound, weights=measure, count=_PLANS[effort]
            )
            yield from map(merged, found)
