"""The last step of lowering: fewer T and CX gates in a network of CX and one-qubit gates."""

from ..core.bits import random_state
from ..core.costs import CX, T
from ..core.network import Array, Network
from ..core.options import Options
from ..lowering.parity_annealing import anneal_in_place, cooling
from ..lowering.phase_folding import fold_phases
from ..lowering.phase_polynomial import PhasePolynomial
from ..rewriting.cancellation import cancel_gates

# By effort: the windows that annealing may try on any network, and for each of its gates.
_WINDOWS = (0, 0, 20_000, 3_000_000)
_WINDOWS_A_GATE = (0, 0, 2, 20)
_MAX_SWEEPS = (0, 0, 200, 20_000)
_ROUNDS = (0, 0, 1, 4)
_REACH = (0, 0, 96, 512)
HEAT = 32


def polish(network: Network, options: Options, adjacent: Array | None = None) -> Network:
    """Return an equivalent network with no more of ``options.cost``; ties go to the other count.

    Args:
        adjacent: The symmetric matrix of the lines that a new CX may join; any if ``None``.
    """
    models = (T, CX) if options.cost == T else (CX, T)

    def price(candidate: Network) -> tuple[int, ...]:
        return (*(model.of(candidate) for model in models), len(candidate))

    best = _folded(network)
    state = random_state(options.seed)
    for _ in range(_ROUNDS[options.effort]):
        if options.out_of_time:
            break
        best = min(best, _folded(_annealed(best, options.effort, state, adjacent)), key=price)
    return best


def _folded(network: Network) -> Network:
    folded = fold_phases(fold_phases(network), cliffords=True)
    return cancel_gates(folded, negative_controls=False)


def _annealed(network: Network, effort: int, state: Array, adjacent: Array | None) -> Network:
    polynomial = PhasePolynomial.from_network(network)
    cnots = int((polynomial.steps >= 0).sum())
    if cnots < 2:
        return network
    windows = (_WINDOWS[effort] + _WINDOWS_A_GATE[effort] * len(network)) // _ROUNDS[effort]
    sweeps = min(windows // (2 * cnots), _MAX_SWEEPS[effort])
    anneal_in_place(polynomial, cooling(sweeps, HEAT), _REACH[effort], state, adjacent)
    return polynomial.to_network()
