"""The whole search behind ``synthesize``: a method, then rewriting, in the cost's gate library."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.costs import CX, NCV, T
from ...core.errors import InputError
from ...core.gates import SWAP, T_ANGLE
from ...core.network import Array, Network
from ...core.options import Options
from ...core.truth_table import TruthTable
from ...synthesis.embedding import as_permutation
from ...synthesis.pruning import pruned
from ...synthesis.table_structure import is_odd
from ..free_swaps import price_of, split_final_swaps
from ..logic.helper_lines import factor_controls
from ..logic.ncv import optimize_ncv
from ..logic.rounds import optimize_logic, optimize_ncv_windows
from ..lower import lower_gates
from .methods import exact_network, fillings, lower_permutation, ranked_networks, synthesize_table
from .multiplexers import MAX_MULTIPLEXED_LINES, lower_by_young

# Past these sizes the rewriting search runs on one network only, and then on none.
_MAX_GATES_FOR_RIVALS = 60
_MAX_REWRITTEN_GATES = 20_000
_MAX_PRUNINGS = 4


class Synthesis(NamedTuple):
    """A network, and for ``exact`` the Toffoli gates that it took and that are proved needed."""

    network: Network
    gates: int | None = None
    lower_bound: int | None = None


def synthesize_network(table: TruthTable, options: Options, method: str) -> Synthesis:
    """Return a network for ``table``. Under free swaps it ends in them; helper lines come last.

    Raises:
        InputError: If the table is no permutation, or has no exact circuit in this library.
    """
    values, care = as_permutation(table)
    if _must_be_even(table.num_inputs, options):
        values = next(fillings(values, care, options))
        if is_odd(values):
            raise _needs_helper(options)
    gates = bound = None
    if method == "auto":
        networks = list(_automatic(values, care, options))
    elif method == "exact":
        logic, bound = exact_network(values, care, options)
        gates, networks = len(split_final_swaps(logic)[0]), list(_in_library(logic, options))
    else:
        networks = list(_in_library(synthesize_table(table, options, method), options))
        if method == "young" and options.cost == CX and table.num_inputs <= MAX_MULTIPLEXED_LINES:
            networks += (lower_by_young(each, options) for each in fillings(values, care, options))
    if options.cost == T:
        networks = list(filter(_is_clifford_t, networks))
    if not networks and care is not None:  # the don't-cares led to an odd permutation
        return synthesize_network(TruthTable(values), options, method)._replace(lower_bound=bound)
    if not networks:
        raise _needs_helper(options)
    if len(networks) > 1:
        networks.sort(key=lambda n: (price_of(n, options)[0], n.num_lines, price_of(n, options)))
    return Synthesis(networks[0].without_idle_lines(table.num_inputs), gates, bound)


def _automatic(values: Array, care: Array | None, options: Options) -> Iterator[Network]:
    if options.cost.lowers:
        for site, num_lines in _sites(len(values).bit_length() - 1, options):
            best = ranked_networks(values, care, site, num_lines)
            if options.effort and len(best[0]) <= _MAX_REWRITTEN_GATES:
                best.insert(0, _rewritten(best[0], values, care, site))
            yield lower_permutation(values, site, best)
            for filling in list(fillings(values, care, site))[1:] if options.cost == CX else ():
                yield lower_permutation(filling, site, best[:1])
        return
    starts = ranked_networks(values, care, options)
    if not options.effort or len(starts[0]) > _MAX_REWRITTEN_GATES:
        yield from _in_library(starts[0], options)
        return
    has_rivals = len(values) > 8 and len(starts[0]) <= _MAX_GATES_FOR_RIVALS
    for start in starts if has_rivals else starts[:1]:
        logic = _rewritten(start, values, care, replace(options, helper_lines=0))
        if options.cost == NCV:
            yield from _in_library(logic, options)
        else:
            yield optimize_logic(logic, options) if options.helper_lines else logic


def _rewritten(network: Network, values: Array, care: Array | None, options: Options) -> Network:
    """Apply the rewriting search, and again for as long as the don't-cares free more gates."""
    for _ in range(_MAX_PRUNINGS):
        network = optimize_logic(network, options)
        smaller = pruned(network, values, care)
        if price_of(smaller, options) >= price_of(network, options):
            break
        network = smaller
    return network


def _sites(width: int, options: Options) -> Iterator[tuple[Options, int]]:
    """Yield the options and the width for a lowering: without helper lines, and with them."""
    yield replace(options, helper_lines=0), width
    useful = max(width - 3, 0)
    if count := useful if options.helper_lines == "auto" else min(options.helper_lines, useful):
        clean = frozenset(range(width, width + count))
        yield replace(options, helper_lines=0, clean_lines=clean), width + count


def _in_library(logic: Network, options: Options) -> Iterator[Network]:
    """Yield Toffoli gates in the gates that the cost counts, if they have such a form."""
    width = logic.num_lines
    if _must_be_even(width, options) and np.count_nonzero(logic.sizes == width) % 2:
        return
    if options.cost == NCV:
        yield optimize_ncv_windows(optimize_ncv(logic, options), options)
        return
    if not options.cost.lowers and not options.helper_lines:
        yield logic
        return
    body, swaps = split_final_swaps(logic)
    if options.cost.lowers:
        for site, num_lines in _sites(width, options):
            yield lower_gates(body.widened(num_lines - width), site) + swaps
    else:
        yield factor_controls(body, options) + swaps


def _must_be_even(width: int, options: Options) -> bool:
    return options.cost in (T, NCV) and not options.helper_lines and width > 3


def _is_clifford_t(network: Network) -> bool:
    too_wide = (network.sizes > 2) & (network.kinds != SWAP)
    return not (too_wide | (network.args % T_ANGLE != 0)).any()


def _needs_helper(options: Options) -> InputError:
    library = "Clifford+T" if options.cost == T else "NCV"
    return InputError(
        f"an odd permutation of 4 or more qubits has no exact {library} circuit without a spare "
        "qubit; add one with helper_lines=1"
    )
