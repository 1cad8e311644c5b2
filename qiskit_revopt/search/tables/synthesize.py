"""The whole search behind ``synthesize``: a method, then rewriting, in the cost's gate library."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.errors import InputError
from ...core.network import Array, Network
from ...core.truth_table import TruthTable
from ...synthesis.embedding import as_permutation
from ...synthesis.permutations.transformation import mexor_gates
from ...synthesis.pruning import pruned
from ...synthesis.table_structure import is_odd
from ...verification.simulation import truth_table
from ..context import Context
from ..free_swaps import split_final_swaps
from ..logic.helper_lines import factor_controls
from ..logic.rounds import optimize_logic
from ..lower import lower_gates
from ..pipeline import in_gate_set, over_efforts
from ..portfolio import Candidate
from .methods import exact_network, fillings, lower_permutation, ranked_networks, synthesize_table
from .multiplexers import MAX_MULTIPLEXED_LINES, lower_by_young

# Past these sizes the rewriting search runs on one network only, and then on none.
_MAX_GATES_FOR_RIVALS = 60
_MAX_REWRITTEN_GATES = 20_000
_MAX_PRUNINGS = 4


class Synthesis(NamedTuple):
    """A network, and for ``exact`` the Toffoli gates that it took and that are proved needed.

    For ``mexor``, ``gates`` counts its mEXOR gates.
    """

    network: Network
    gates: int | None = None
    lower_bound: int | None = None


def synthesize_network(table: TruthTable, context: Context, method: str) -> Synthesis:
    """Return a network for ``table``. Under free swaps it ends in them; helper lines come last.

    Raises:
        InputError: If the table is no permutation, or has no exact circuit in this gate set.
    """
    if method == "exact":  # its proof belongs to one effort's network
        return _synthesis(table, context, method)
    tried: list[Synthesis] = []

    def search(context: Context) -> Candidate[Network]:
        tried.append(_synthesis(table, context, method))
        return Candidate(tried[-1].network)

    best = over_efforts(search, context).result
    return next(each for each in tried if each.network is best)


def _synthesis(table: TruthTable, context: Context, method: str) -> Synthesis:
    values, care = as_permutation(table)
    if _must_be_even(table.num_inputs, context):
        values = next(fillings(values, care, context))
        if is_odd(values):
            raise _needs_helper(context)
    gates = bound = None
    if method == "auto":
        networks = list(_automatic(values, care, context))
    elif method == "exact":
        logic, bound = exact_network(values, care, context)
        gates, networks = len(split_final_swaps(logic)[0]), list(_in_gate_set(logic, context))
    else:
        logic = synthesize_table(table, context, method)
        networks = list(_in_gate_set(logic, context))
        if method == "mexor":  # for the filling and the order of the outputs that won
            body = split_final_swaps(logic)[0]
            is_as_given = care is None and body is logic
            gates = len(mexor_gates(values if is_as_given else truth_table(body)))
        if (
            method == "young"
            and context.gate_set.has_rotations
            and table.num_inputs <= MAX_MULTIPLEXED_LINES
        ):
            networks += (lower_by_young(each, context) for each in fillings(values, care, context))
    networks = list(filter(context.gate_set.is_exact_for, networks))
    if not networks and care is not None:  # the don't-cares led to an odd permutation
        return _synthesis(TruthTable(values), context, method)._replace(lower_bound=bound)
    if not networks:
        raise _needs_helper(context)
    narrow = (network.without_idle_lines(table.num_inputs) for network in networks)
    return Synthesis(min(narrow, key=context.score), gates, bound)


def _automatic(values: Array, care: Array | None, context: Context) -> Iterator[Network]:
    if context.gate_set.is_lowered:
        for site, num_lines in _sites(len(values).bit_length() - 1, context):
            best = ranked_networks(values, care, site, num_lines)
            if context.effort.rewrites and len(best[0]) <= _MAX_REWRITTEN_GATES:
                best.insert(0, _rewritten(best[0], values, care, site))
            yield lower_permutation(values, site, best)
            for filling in (
                list(fillings(values, care, site))[1:] if context.gate_set.has_rotations else ()
            ):
                yield lower_permutation(filling, site, best[:1])
        return
    starts = ranked_networks(values, care, context)
    if not context.effort.rewrites or len(starts[0]) > _MAX_REWRITTEN_GATES:
        yield from _in_gate_set(starts[0], context)
        return
    has_rivals = len(values) > 8 and len(starts[0]) <= _MAX_GATES_FOR_RIVALS
    for start in starts if has_rivals else starts[:1]:
        logic = _rewritten(start, values, care, context.using(helper_lines=0))
        if not context.gate_set.has_wide_gates:
            yield from _in_gate_set(logic, context)
        else:
            yield optimize_logic(logic, context).result if context.options.helper_lines else logic


def _rewritten(network: Network, values: Array, care: Array | None, context: Context) -> Network:
    """Apply the rewriting search, and again for as long as the don't-cares free more gates."""
    for _ in range(_MAX_PRUNINGS):
        network = optimize_logic(network, context).result
        smaller = pruned(network, values, care)
        if context.score(smaller) >= context.score(network):
            break
        network = smaller
    return network


def _sites(width: int, context: Context) -> Iterator[tuple[Context, int]]:
    """Yield the context and the width for a lowering: without helper lines, and with them."""
    yield context.using(helper_lines=0), width
    useful = max(width - 3, 0)
    if (
        count := useful
        if context.options.helper_lines == "auto"
        else min(context.options.helper_lines, useful)
    ):
        clean = frozenset(range(width, width + count))
        yield context.using(helper_lines=0, clean_lines=clean), width + count


def _in_gate_set(logic: Network, context: Context) -> Iterator[Network]:
    """Yield Toffoli gates in the gates that the cost counts, if they have such a form."""
    width = logic.num_lines
    if _must_be_even(width, context) and np.count_nonzero(logic.sizes == width) % 2:
        return
    if not context.gate_set.is_lowered and not context.gate_set.has_wide_gates:
        yield in_gate_set(logic, width, context)
        return
    if not context.gate_set.is_lowered and not context.options.helper_lines:
        yield logic
        return
    body, swaps = split_final_swaps(logic)
    if context.gate_set.is_lowered:
        for site, num_lines in _sites(width, context):
            yield lower_gates(body.widened(num_lines - width), site) + swaps
    else:
        yield factor_controls(body, context) + swaps


def _must_be_even(width: int, context: Context) -> bool:
    return (
        not context.gate_set.makes_odd_permutations
        and not context.options.helper_lines
        and width > 3
    )


def _needs_helper(context: Context) -> InputError:
    return InputError(
        f"an odd permutation of 4 or more qubits has no exact {context.gate_set.name} circuit "
        "without a spare qubit; add one with helper_lines=1"
    )
