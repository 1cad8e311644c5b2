"""Each variant of an oracle is put in the goal's gates as it stands; the best few are searched."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ...core.errors import LimitError
from ...core.functions.base import functions_in
from ...core.gf2.netlist import Netlist
from ...core.network import Network
from ...core.options import MEASURED_UNCOMPUTATION
from ...core.runtime.trail import Made, noted
from ...synthesis.boolean.minimisation import with_fewer_ands
from .. import pipeline
from ..context import Context
from ..effort import INSTANT
from ..functions.build import build_functions
from ..lower import lower_measured, lower_roughly
from ..portfolio import Candidate, Method, Race
from .samples import check_on_samples
from .variants import Job, from_additions, from_graph, from_table, measures

_FEW_GATES = 40


class _Variant(NamedTuple):
    """A Toffoli-level network, and the same in the goal's gates."""

    logic: Network
    plain: Network


def oracle_network(netlist: Netlist, flips_sign: bool, context: Context) -> Network:
    """Return a network that adds the outputs to lines after the inputs, or flips the sign by one.

    Raises:
        LimitError: If the options allow too few helper lines. It names how many suffice.
    """
    options, effort = context.options, context.effort
    work = min(effort.work_an_and * netlist.num_ands, effort.most_and_work)
    smaller = noted(Made, with_fewer_ands(netlist, work, options.seed), netlist, "fewer ANDs")
    netlists = [netlist] if smaller is netlist else [smaller, netlist]
    max_work = None if options.helper_lines == "auto" else options.helper_lines
    job = Job(netlists, flips_sign, max_work)
    race: Race[_Variant] = Race(context, score=lambda variant: context.score(variant.plain))
    field = race.run(job, _METHODS).field
    found = [each.result.plain for each in field[:1]]
    found += [_searched(variant, job, context) for variant in _promising(field, context)]
    best = min(found, key=context.score, default=None)
    if best is None or context.score(best).is_inexact:
        enough = min(job.sufficient) if best is None and job.sufficient else (max_work or 0) + 1
        verb = "suffices" if enough == 1 else "suffice"
        raise LimitError(f"helper_lines={max_work} is too few for this oracle; {enough} {verb}")
    for network in (best, field[0].result.logic):
        restores = "dirty_helpers" not in options.allow
        check_on_samples(network, netlist, flips_sign, restores_work=restores)
    return best


def _promising(field: list[Candidate[_Variant]], context: Context) -> Iterator[_Variant]:
    """Each method's best, if it is close. Lowered gates are quick to search, so more follow."""
    count = context.effort.oracle_variants if context.gate_set.is_lowered else 1
    # The graph has settled the Toffoli count, so a search only trims a few CX gates.
    most_gates = context.effort.oracle_gates // (8 if context.gate_set.counts_toffolis else 1)
    for at, each in enumerate(field):
        is_first = all(other.method != each.method for other in field[:at])
        # Layers are hard to foresee: a ripple adder may yet look ahead.
        is_unsure = field[0].score.is_inexact or (is_first and context.goal.counts_layers)
        is_close = is_unsure or 2 * each.score.cost <= 3 * field[0].score.cost
        is_small = (each.result.plain.sizes > 1).sum() <= most_gates
        if is_close and is_small and (is_first or at < count):
            yield each.result


def _searched(variant: _Variant, job: Job, context: Context) -> Network:
    site = _site(variant.logic, job, context)
    if not context.gate_set.is_lowered and len(variant.plain) > _FEW_GATES:
        site = site.at(context.effort.eased())  # annealing would take long, and gain little
    return pipeline.run(variant.logic, site).result.without_idle_lines(job.own_lines)


def _site(variant: Network, job: Job, context: Context) -> Context:
    """Return the context in which the variant's work lines are clean, and more may be added."""
    work = frozenset(range(job.own_lines, variant.num_lines))
    is_narrow = not functions_in(variant) and variant.sizes.max(initial=0) <= 3
    spare: object = "auto" if job.max_work is None else job.max_work - len(work)
    if is_narrow and not context.goal.counts_layers:
        spare = int(measures(context) and bool(spare))
    allow = context.options.allow & {MEASURED_UNCOMPUTATION}
    return context.using(clean_lines=work, work_lines=work, helper_lines=spare, allow=allow)


def _as_it_stands(variant: Network, job: Job, context: Context) -> Network:
    """Return the variant in the goal's gates, in a time about linear in its size."""
    site = _site(variant, job, context).at(INSTANT)
    wanted, useful = site.options.helper_lines, int(variant.sizes.max(initial=0))
    wide = variant.widened(useful if wanted == "auto" else min(wanted, useful))
    clean = frozenset(range(job.own_lines, wide.num_lines))
    site = site.using(helper_lines=0, clean_lines=clean, measures=measures(context))
    logic = build_functions(wide, site).result
    if measures(context):
        result = lower_measured(logic, site)
    elif site.gate_set.is_lowered:
        result = lower_roughly(logic, site)
    else:
        result = pipeline.in_gate_set(logic, wide.num_lines, site)
    return result.without_idle_lines(job.own_lines)


def _method(
    name: str, networks: Callable[[Job, Context], Iterable[Network]]
) -> Method[Job, _Variant]:
    def propose(job: Job, context: Context) -> Iterator[_Variant]:
        for network in networks(job, context):
            try:
                plain = _as_it_stands(network, job, context)
            except LimitError:  # a very wide gate with no line to borrow
                job.sufficient.append((job.max_work or 0) + 1)
            else:
                yield _Variant(network, noted(Made, plain, network, "lowering"))

    return Method(name, propose)


_METHODS = [
    _method("oracle's graph", from_graph),
    _method("oracle's additions", from_additions),
    _method("oracle's table", from_table),
]
