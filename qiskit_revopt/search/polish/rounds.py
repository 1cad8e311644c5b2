"""The last step of lowering: fewer T and CX gates in a network of CX and one-qubit gates."""

from ...core.bits import random_state
from ...core.costs import CX, T
from ...core.linear_networks import mirrored
from ...core.network import Array, Network
from ...core.options import Options
from ...lowering.clifford_annealing import anneal_cliffords
from ...lowering.parity_annealing import anneal_in_place, cooling
from ...lowering.phase_folding import fold_phases
from ...lowering.phase_polynomial import PhasePolynomial
from ...rewriting.cancellation import cancel_gates
from .parity_blocks import resynthesize_parity_blocks
from .t_count import reduce_t_count

# Annealing tries this many windows, and a few more for each CX, but has few sweeps on a tiny
# network. A parity window takes about 0.3 µs, and a Clifford window about 10 µs.
_QUICK_WINDOWS, _LONG_WINDOWS, _CLIFFORD_WINDOWS = 8_000, 25_000, 2_500
_WINDOWS_A_CNOT, _FEWEST_CNOTS = 4, 60
_PARITY_HEAT, _CLIFFORD_HEATS = 40, (0, 0, 10, 10)
_QUICK_REACH, _LONG_REACH = 96, 512

# Effort 3 alternates the two kinds for this many rounds, or until it has read this many gates, or
# until this many rounds in a row have gained nothing.
_ROUNDS, _ROUND_GATES, _PATIENCE = 24, 150_000, 6
# The widths of the blocks that effort 3 builds afresh, its draws for each, and its CX in all.
_BLOCK_LINES, _DRAWS, _BLOCK_QUOTA = (512, 8, 5), 3, 5_000


def polish(network: Network, options: Options, adjacent: Array | None = None) -> Network:
    """Return an equivalent network with no more of ``options.cost``; ties go to the other count.

    Effort 1 folds phases and cancels gates. Effort 2 also anneals the parity networks. Effort 3
    runs TODD if the cost is T, builds H-free blocks afresh, and anneals through H gates too.

    Args:
        adjacent: The symmetric matrix of the lines that a new CX may join; any if ``None``.
    """
    best = _folded(network)
    if options.effort < 2 or options.out_of_time:
        return best
    state = random_state(options.seed)
    annealed = _annealed(best, _QUICK_WINDOWS, _QUICK_REACH, state, adjacent)
    if annealed is not best and CX.of(annealed) < CX.of(best):
        best = _folded(annealed)
    if options.effort < 3:
        return best
    if adjacent is None:
        if options.cost == T:
            best = _folded(reduce_t_count(best, options))
        for lines in _BLOCK_LINES:
            best = resynthesize_parity_blocks(best, options, lines, _DRAWS, _BLOCK_QUOTA)
    return _alternated(_folded(best), options, state, adjacent)


def _alternated(
    network: Network, options: Options, state: Array, adjacent: Array | None
) -> Network:
    """Each kind of annealing gets the other unstuck. Neither adds a T gate."""
    best = current = network
    idle = 0
    for turn in range(min(_ROUNDS, -(-_ROUND_GATES // (len(network) + 1)))):
        if idle == _PATIENCE or options.out_of_time or CX.of(current) < 2:
            break
        if len(current) <= _ROUND_GATES:
            heats = cooling(_sweeps(current, _CLIFFORD_WINDOWS), _CLIFFORD_HEATS[turn % 4])
            current = min(
                _folded(anneal_cliffords(current, heats, state, adjacent)), current, key=CX.of
            )
        annealed = _annealed(current, _LONG_WINDOWS, _LONG_REACH, state, adjacent)
        current = min(_folded(annealed), current, key=CX.of)
        idle += 1
        if CX.of(current) < CX.of(best):
            best, idle = mirrored(current) if turn % 2 else current, 0
        current = mirrored(current)
    return best


def _folded(network: Network) -> Network:
    folded = fold_phases(fold_phases(network), cliffords=True)
    return cancel_gates(folded, negative_controls=False)


def _sweeps(network: Network, windows: int) -> int:
    return windows // max(CX.of(network), _FEWEST_CNOTS) + _WINDOWS_A_CNOT


def _annealed(
    network: Network, windows: int, reach: int, state: Array, adjacent: Array | None
) -> Network:
    if CX.of(network) < 2:
        return network
    polynomial = PhasePolynomial.from_network(network)
    heats = cooling(_sweeps(network, windows) // 2, _PARITY_HEAT)  # each goes there and back
    anneal_in_place(polynomial, heats, reach, state, adjacent)
    return polynomial.to_network()
