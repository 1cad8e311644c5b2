"""The one pipeline behind ``optimize``, the stages, the passes and the synthesis plugins.

Each layer wraps the next: a whole program's opt-ins, temporary ANDs, repeats, efforts, constants
and garbage, components, and then the search for the goal's gate set, with and without helper lines.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..core.costs import CX
from ..core.errors import InputError, LimitError
from ..core.functions.base import functions_in
from ..core.functions.diagonal import phases_of
from ..core.gates import OPAQUE, SWAP, Gate
from ..core.network import Network
from ..core.options import MEASURED_UNCOMPUTATION
from ..core.peres import with_peres_gates
from ..core.runtime.budget import Budget
from ..lowering.toffolis import is_wide_logic
from ..rewriting.constants import propagate_constants
from ..rewriting.garbage import drop_dead_gates
from ..rewriting.normalise.hadamards import remove_hadamard_pairs
from ..rewriting.normalise.swaps import split_off_swaps
from ..rewriting.work_lines import with_work_multiplied_out
from .components import by_components
from .context import Context
from .diagonals import as_diagonals
from .functions.build import build_functions
from .helper_counts import with_helpers
from .logic.ncv import optimize_ncv
from .logic.requested import with_requested_rewrites
from .logic.rounds import optimize_logic
from .logic.toffolis import as_toffolis, fewest_toffolis
from .logic.windows import optimize_ncv_windows
from .lower import lower_gates
from .polish.layers import with_ties_broken
from .polish.rounds import polish
from .portfolio import Candidate, Method, Race, rewrite
from .programs.layer import is_program, search_program
from .repeats import by_repeats
from .tables.dense_blocks import resynthesized, table_work
from .temporary_ands import has_wide_arithmetic, is_decisive, search_on_zeros
from .variants import best_lowering

Found = Candidate[Network]
Search = Callable[[Network, Context], Found]


def run(
    network: Network, context: Context, search: Search | None = None, *, lower_efforts: bool = True
) -> Found:
    """Return an equivalent network, no worse than any lower effort would give.

    Args:
        search: One pass's algorithm, in place of the whole search, whose result is in the goal's
            gate set as far as an exact circuit exists.
    """
    if context.options.templates or context.options.fredkin_gates:
        return with_requested_rewrites(network, context, partial(run, lower_efforts=lower_efforts))
    if search is None and is_program(context):
        return search_program(network, context, partial(run, lower_efforts=lower_efforts))

    def ladder(block: Network, context: Context) -> Found:
        return over_efforts(partial(search or _search, block), context, block, lower_efforts)

    if search is not None:
        return ladder(network, context)
    network = _multiplied_out(network, context)
    found = []
    if (on_zeros := search_on_zeros(network, context)) is not None:
        pruned = _pruned(network, context)
        again = lower_efforts and not has_wide_arithmetic(pruned)  # no effort builds it otherwise
        with suppress(LimitError):
            found.append(over_efforts(partial(on_zeros, pruned), context, pruned, again))
        if found and is_decisive(pruned, found[0].result, context):
            return with_ties_broken(found[0], context)
    unitary = context.using(allow=context.options.allow - {MEASURED_UNCOMPUTATION})
    plain = by_repeats(network, unitary, ladder)
    return with_ties_broken(_least([plain, *found], context) if found else plain, context)


def over_efforts(
    search: Callable[[Context], Found],
    context: Context,
    network: Network | None = None,
    lower_efforts: bool = True,
) -> Found:
    """Return the best result of this effort and the lower ones, each within a budget of its own.

    A heuristic that tries harder can end in a worse place. The lower efforts take a small share
    of the time, and find much of their work in the memo.
    """
    operands = 0 if network is None else len(network.wires)
    deadline = context.budget.deadline

    below = context.effort.below if lower_efforts and context.runs("lower efforts") else []

    def at_each_effort(_: None, context: Context) -> Iterator[Found]:
        for effort in [context.effort, *below]:
            budget = Budget(effort.work + effort.work_an_operand * operands, deadline)
            yield search(replace(context, effort=effort, budget=budget))
            context.budget.spend(budget.spent)

    race: Race[Network] = Race(context, score=context.routed_score)
    found = race.run(None, [Method("search", at_each_effort)]).winner()
    return replace(found, steps=found.steps[:-1])


def build(network: Network, context: Context) -> Found:
    """The search of a synthesis plugin: each function's best candidate, in the goal's gates."""
    built = build_functions(network, context)
    if context.gate_set.is_lowered:
        return replace(built, result=lower_gates(built.result, context))
    if context.gate_set.has_roots:  # Qiskit has no use for them
        return built
    return replace(built, result=in_gate_set(built.result, network.num_lines, context))


def require_exact(network: Network, result: Network, context: Context) -> None:
    """Refuse a result in which the logic stays wide, or causes rotations beside the input's own."""
    gate_set = context.gate_set
    if gate_set.counts_toffolis and any(map(is_wide_logic, result)):
        raise _no_free_line(network, "Toffoli")
    if not gate_set.is_lowered or gate_set.is_exact_for(result):
        return

    def is_logic(gate: Gate) -> bool:
        if gate.opaque is not None:
            return not gate.opaque.body and phases_of(gate) is None
        return gate.kind <= SWAP or gate_set.is_exact_for(network.with_gates([gate]))

    logic = network.with_gates(filter(is_logic, network))
    widths = [*logic.sizes[logic.kinds != OPAQUE], *(f.num_lines for f in functions_in(logic))]
    if len(logic) == len(network) or (
        result.num_lines in widths and not gate_set.is_exact_for(build(logic, context).result)
    ):
        raise _no_free_line(network, "Clifford+T")


def _no_free_line(network: Network, gates: str) -> InputError:
    return InputError(
        "the circuit has a gate that leaves no line free, such as an odd permutation of all "
        f"{network.num_lines} lines, and so no exact {gates} form; pass helper_lines=1"
    )


def _search(network: Network, context: Context) -> Found:
    """Apply constants and garbage around the search, where ``allow`` has them."""
    pruned = _pruned(network, context)
    found = [_searched(pruned, context)]
    # Pruning can break up the pairs and Peres gates that made a network cheap.
    if pruned is not network:
        doubts = context.effort.doubts_pruning and not context.budget.exhausted
        if doubts or context.cost(found[0].result) > context.cost(network):
            found.append(_searched(network, context))
    return _least(found, context)


def _searched(network: Network, context: Context) -> Found:
    if context.gate_set.is_lowered:
        prepared = as_diagonals(network, context)
        found = by_components(prepared.result, context.using(work_lines=frozenset()), _lowered)
        found = replace(found, steps=prepared.steps + found.steps)
        is_apart = context.options.keeps_components or context.has_free_swaps
        if found.method == "components" and not is_apart and not context.gate_set.has_rotations:
            if context.runs("TODD"):  # it can share T gates between components
                return replace(found, result=polish(found.result, context))
        return found
    found = by_components(network, context, _logic)
    return _least([replace(found, result=_pruned(found.result, context)), found], context)


def _multiplied_out(network: Network, context: Context) -> Network:
    zeros = context.options.work_lines
    if context.gate_set.counts_ands and context.runs("quadratic forms"):
        if zeros or any(opaque.resets for opaque in network.opaques):
            return with_work_multiplied_out(network, zeros)
    return network


def _pruned(network: Network, context: Context) -> Network:
    result, options = network, context.options
    if options.constant_lines:
        result = propagate_constants(result, options.constant_lines)
    if options.garbage_lines:
        result = drop_dead_gates(result, options.garbage_lines)
    return with_peres_gates(result) if network.peres_gates and result is not network else result


def _least(found: list[Found], context: Context) -> Found:
    return min(found, key=lambda each: context.routed_score(each.result))


def _lowered(network: Network, context: Context) -> Found:
    """Return CX and one-qubit gates. In Clifford+T, angles are finer only where they must be."""
    swaps = list[Gate]()
    if context.has_free_swaps:
        network, swaps = split_off_swaps(network)
    plain = context.once(("plain", network.key), lambda: remove_hadamard_pairs(network))
    found = with_helpers(plain, context.using(allow=frozenset()), best_lowering)
    if context.has_free_swaps and table_work(network, context, CX.of(found.result)) is not None:
        free_outputs = rewrite("whole table", resynthesized)
        fresh = Race(context, found.result).run(network, [free_outputs]).winner()
        found = fresh if fresh.steps else found
    return replace(found, result=found.result + Network.from_gates(found.result.num_lines, swaps))


def _logic(network: Network, context: Context) -> Found:
    """Return Toffoli gates, or what the gate set has in their place."""
    if context.gate_set.counts_toffolis:
        return fewest_toffolis(network, context)
    found = [_rewritten(network, context)]
    if context.options.helper_lines and functions_in(network):
        found.append(with_helpers(network, context.using(allow=frozenset()), _rewritten))
    logic = _least(found, context)
    return replace(logic, result=in_gate_set(logic.result, network.num_lines, context))


def _rewritten(network: Network, context: Context) -> Found:
    built = build_functions(network, context)
    start = min(built.result, remove_hadamard_pairs(built.result), key=context.prices.of)
    found = [optimize_logic(start, context)]
    found[0] = replace(found[0], steps=built.steps + found[0].steps)
    if context.options.helper_lines and built.result is not network and not functions_in(network):
        found.append(optimize_logic(network, context))  # a rebuilt block may factor less well
    return _least(found, context)


def in_gate_set(logic: Network, width: int, context: Context) -> Network:
    """Return Toffoli gates of any width in a gate set that is not lowered.

    Args:
        width: The number of lines before any helper line was added.
    """
    if context.gate_set.has_wide_gates:
        return logic
    if context.gate_set.counts_toffolis:
        return as_toffolis(logic, width, context)
    if (spare := context.options.helper_lines) != "auto":
        context = context.using(helper_lines=spare - (logic.num_lines - width))
    return optimize_ncv_windows(optimize_ncv(logic, context), context)
