"""The whole search behind ``optimize`` and the init stage."""

from dataclasses import replace

import numpy as np

from ..core.costs import CX, NCV, T
from ..core.errors import InputError
from ..core.functions import functions_in
from ..core.gates import OPAQUE, PHASE, S_ANGLE, T_ANGLE, VDG, Z_ANGLE, Gate, V
from ..core.network import Array, Network
from ..core.options import Options
from ..rewriting.hadamards import remove_hadamard_pairs
from ..rewriting.swaps import split_off_swaps
from .free_swaps import has_free_swaps, price_of
from .functions.build import build_functions, without_marks
from .logic.ncv import optimize_ncv
from .logic.rounds import optimize_logic, optimize_ncv_windows
from .lower import lower_best, lower_roughly, price
from .tables.dense_blocks import resynthesized
from .variants import equivalent_forms

# The numbers of helper lines that "auto" tries, for as long as each gains on the last.
_HELPER_STEPS = (1, 2, 4, 8, 16, 32)


def optimize_network(network: Network, options: Options) -> Network:
    """Return an equivalent network in the gate library of ``options.cost``.

    Raises:
        InputError: If that library has no exact circuit without a further helper line.
    """
    if not options.cost.lowers:
        return _optimized_logic(network, options)
    result = optimize_and_lower(network, options)
    if options.cost == T and _rotations(result).any() and _is_to_blame(network, result, options):
        raise InputError(
            "the circuit has a gate that leaves no line free, such as an odd permutation of all "
            f"{network.num_lines} lines, and so no exact Clifford+T form; pass helper_lines=1"
        )
    return result


def optimize_and_lower(network: Network, options: Options) -> Network:
    """Return CX and one-qubit gates. Under cost T, angles are finer only where they must be."""
    swaps: list[Gate] = []
    if has_free_swaps(options):
        network, swaps = split_off_swaps(network)
    exact = replace(options, allow=frozenset(), helper_lines=0)
    if options.helper_lines == "auto":
        best = _lowered(network, exact, 0)
        for count in _HELPER_STEPS:
            wider = _lowered(network, exact, count)
            if options.out_of_time or price(wider, options) >= price(best, options):
                break
            best = wider
    else:
        counts = dict.fromkeys((0, min(options.helper_lines, 2 * network.num_lines)))
        best = min((_lowered(network, exact, n) for n in counts), key=lambda n: price(n, options))
    if has_free_swaps(options) and (fresh := resynthesized(network, options, CX.of(best))):
        best = min(best, fresh, key=lambda each: price_of(each, options))
    return best + Network.from_gates(best.num_lines, swaps) if swaps else best


def _optimized_logic(network: Network, options: Options) -> Network:
    built = build_functions(network, options)
    plain = remove_hadamard_pairs(built)
    starts = [min(built, plain, key=options.cost.of)]
    if options.helper_lines and built is not network and not functions_in(network):
        starts.append(network)  # a rebuilt block may be cheaper and yet factor less well
    logic = min((optimize_logic(start, options) for start in starts), key=options.cost.of)
    if options.cost != NCV:
        return logic
    spare = options.helper_lines
    if spare != "auto":
        spare -= logic.num_lines - network.num_lines
    options = replace(options, helper_lines=spare)
    return optimize_ncv_windows(optimize_ncv(logic, options), options)


def _lowered(network: Network, options: Options, helpers: int) -> Network:
    width = network.num_lines
    added = range(width, width + helpers)
    options = replace(options, clean_lines=options.clean_lines.union(added))
    plain = remove_hadamard_pairs(network.widened(helpers))
    result = without_marks(lower_best(plain, equivalent_forms(plain, options), options))
    return result.without_idle_lines(width)


def _is_to_blame(network: Network, result: Network, options: Options) -> bool:
    """Whether the logic causes rotations in ``result``, beside any that the input came with."""
    own = _rotations(network)
    if not own.any():
        return True
    logic = network.take(np.flatnonzero(~own))
    has_full_width_gate = (logic.sizes[logic.kinds != OPAQUE] == result.num_lines).any()
    return bool(has_full_width_gate and _rotations(lower_roughly(logic, options)).any())


def _rotations(network: Network) -> Array:
    """Return which gates are neither logic nor Clifford+T."""
    kinds, sizes = network.kinds, network.sizes
    finest = np.select([sizes == 1, sizes == 2], [T_ANGLE, S_ANGLE], Z_ANGLE)
    is_root = (kinds == V) | (kinds == VDG)
    return (kinds == PHASE) & (network.args % finest != 0) | is_root & (sizes > 2)
