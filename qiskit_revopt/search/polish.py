"""The last step of lowering: fewer T and CX gates in a network of CX and one-qubit gates."""

from collections.abc import Callable, Iterator
from functools import partial

from ..core.bits import random_state
from ..core.costs import CX, T
from ..core.network import Array, Network
from ..core.options import Options
from ..lowering.parity_annealing import anneal_in_place, cooling
from ..lowering.phase_folding import fold_phases
from ..lowering.phase_polynomial import PhasePolynomial
from ..rewriting.cancellation import cancel_gates
from .parity_blocks import resynthesize_parity_blocks
from .t_count import reduce_t_count

# A run of annealing: its windows on any network, its further windows for each CX, and its most
# sweeps. A window takes about 0.3 µs.
_QUICK, _LONG = (8_000, 4, 40), (600_000, 20, 2_000)
_REACH = (0, 0, 96, 512)
_HEATS = (60, 30, 90, 20)
# The widths of the blocks that effort 3 builds afresh, its draws for each, and its CX in all.
_BLOCK_LINES, _DRAWS, _BLOCK_QUOTA = (512, 8, 5), 4, 10_000


def polish(network: Network, options: Options, adjacent: Array | None = None) -> Network:
    """Return an equivalent network with no more of ``options.cost``; ties go to the other count.

    Effort 1 folds phases and cancels gates. Effort 2 also anneals the CX gates. Effort 3 anneals
    for longer, builds H-free blocks afresh and, for the cost T, runs TODD.

    Args:
        adjacent: The symmetric matrix of the lines that a new CX may join; any if ``None``.
    """
    models = (T, CX) if options.cost == T else (CX, T)
    best = _folded(network)
    price = [model.of(best) for model in models] if options.effort > 1 else []
    for step in _steps(options, adjacent):
        if options.out_of_time:
            break
        if (candidate := step(best)) is not best:
            candidate = _folded(candidate)
            if (new_price := [model.of(candidate) for model in models]) < price:
                best, price = candidate, new_price
    return best


def _steps(options: Options, adjacent: Array | None) -> Iterator[Callable[[Network], Network]]:
    anneal = partial(
        _annealed, reach=_REACH[options.effort], state=random_state(options.seed), adjacent=adjacent
    )
    if options.effort > 1:
        yield partial(anneal, budget=_QUICK, heat=_HEATS[1])
    if options.effort > 2:
        if adjacent is None:
            if options.cost == T:
                yield partial(reduce_t_count, options=options)
            for lines in _BLOCK_LINES:
                yield partial(
                    resynthesize_parity_blocks,
                    options=options, max_lines=lines, tries=_DRAWS, quota=_BLOCK_QUOTA,
                )  # fmt: skip
        for heat in _HEATS:
            yield partial(anneal, budget=_LONG, heat=heat)


def _folded(network: Network) -> Network:
    folded = fold_phases(fold_phases(network), cliffords=True)
    return cancel_gates(folded, negative_controls=False)


def _annealed(
    network: Network, budget: tuple[int, int, int], heat: int, reach: int, state: Array,
    adjacent: Array | None,
) -> Network:  # fmt: skip
    polynomial = PhasePolynomial.from_network(network)
    cnots = int((polynomial.steps >= 0).sum())
    if cnots < 2:
        return network
    windows, windows_a_cnot, most_sweeps = budget
    sweeps = min((windows // cnots + windows_a_cnot) // 2, most_sweeps)
    anneal_in_place(polynomial, cooling(sweeps, heat), reach, state, adjacent)
    return polynomial.to_network() if (polynomial.steps >= 0).sum() < cnots else network
