"""The search for a permutation's cheapest cascade of multiplexers, lowered with exact phase."""

from collections.abc import Iterable, Iterator

from ..core.network import Array, Network
from ..core.options import Options
from ..lowering.cascades import CascadeLowering, merged, walk_length
from ..synthesis.beam import MAX_BEAM_LINES, Library, beam_cascades
from ..synthesis.cascade import Cascade
from ..synthesis.young import young_cascade
from .table_parts import by_parts, has_free_swaps

MAX_MULTIPLEXED_LINES = 14

# By effort: the runs of the Young search, the table entries that each may visit, the breadth of
# the beam on 5 lines, and how many cascades have their phases planned.
_YOUNG_RUNS = (1, 1, 2, 8)
_YOUNG_WORK = (0, 10_000, 50_000, 600_000)
_BREADTH = (0, 1, 3, 40)
_PLANS = (1, 2, 4, 24)
_BEAM_PRICES = (0, 1, 4, 9, 19)
_BEAM_WEIGHTS = (1, 1, 1, 0, 2)
# Dearer cascades are out of the beam's reach.
_MAX_BEAM_PRICE = (0, 40, 64, 120)


def lower_by_multiplexers(values: Array, options: Options, known: Network | None = None) -> Network:
    """Return CX and one-qubit gates that map ``x`` to ``values[x]``, with exact phase.

    It uses no helper line, and rotations finer than T. The table has at most 14 lines.

    Args:
        known: Toffoli and Fredkin gates for the same permutation. Read as a cascade, they are
            one more candidate, and a bound that shortens the search.
    """
    width = len(values).bit_length() - 1

    def build(table: Array, lines: list[int]) -> Network:
        own = []
        if known is not None and len(known) <= 2 * len(table):
            part, used = known.compacted()
            if used == lines:
                own = [Cascade.from_network(part, free_swaps=has_free_swaps(options))]
        return cheapest_lowering(_cascades(table, options, own), options).relabelled(lines, width)

    return by_parts(values, options, build)


def lower_by_young(values: Array, options: Options) -> Network:
    """Likewise, from the 2n - 1 gates of the Young decomposition alone."""
    return cheapest_lowering(map(merged, young_cascades(values, options)), options)


def _cascades(values: Array, options: Options, known: list[Cascade]) -> list[Cascade]:
    width, effort = len(values).bit_length() - 1, options.effort
    cascades = [merged(cascade) for cascade in (*known, *young_cascades(values, options))]
    if _BREADTH[effort] and width <= MAX_BEAM_LINES and not options.out_of_time:
        bound = min(min(map(walk_length, cascades)) * 4 // 3 + 3, _MAX_BEAM_PRICE[effort])
        library = Library(_BEAM_PRICES, 2, multiplexed=True, free_swaps=has_free_swaps(options))
        breadth = max(_BREADTH[effort] * 32 >> width, 1)
        found = beam_cascades(
            values,
            library,
            breadth=breadth,
            bound=bound,
            weights=_BEAM_WEIGHTS,
            count=_PLANS[effort],
        )
        cascades += map(merged, found)
    return cascades


def young_cascades(
    values: Array, options: Options, prices: Array | None = None
) -> Iterator[Cascade]:
    """Yield the results of independent runs of the Young search."""
    width, effort = len(values).bit_length() - 1, options.effort
    trials = max(min(_YOUNG_WORK[effort] // (len(values) * width * width), effort << width), 1)
    for run in range(_YOUNG_RUNS[effort] if width <= 10 else 1):
        if run and options.out_of_time:
            return
        yield young_cascade(
            values,
            trials=trials,
            seed=options.seed * 64 + run,
            prices=prices,
            free_swaps=has_free_swaps(options) and run % 4 != 1,
        )


def cheapest_lowering(cascades: Iterable[Cascade], options: Options) -> Network:
    """Plan the phases of the shortest cascades, and return the gates of the cheapest plan."""
    count_t = options.cost.name == "t"
    first, *others = sorted(dict.fromkeys(cascades), key=walk_length)[: _PLANS[options.effort]]
    best = CascadeLowering(first, effort=options.effort, count_t=count_t)
    for cascade in others:
        if walk_length(cascade) < best.price and not options.out_of_time:
            other = CascadeLowering(cascade, effort=options.effort, count_t=count_t)
            best = other if other.price < best.price else best
    return best.network()
