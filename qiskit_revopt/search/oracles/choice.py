"""Each variant of an oracle is put in the goal's gates as it stands; the best few are searched."""

from ...core.errors import LimitError
from ...core.functions.base import functions_in
from ...core.gf2.netlist import Netlist
from ...core.network import Network
from ...core.options import MEASURED_UNCOMPUTATION
from ...core.runtime.trail import Made, noted
from ...lowering.measured.temporary_ands import lower_with_measurement
from ...synthesis.boolean.minimisation import with_fewer_ands
from .. import pipeline
from ..context import Context
from ..effort import INSTANT
from ..functions.build import build_functions
from ..lower import lower_roughly
from ..portfolio import Method, Race
from .samples import check_on_samples
from .variants import Job, from_graph, from_table, measures


def oracle_network(netlist: Netlist, flips_sign: bool, context: Context) -> Network:
    """Return a network that adds the outputs to lines after the inputs, or flips the sign by one.

    Raises:
        LimitError: If the options allow too few helper lines. It names how many suffice.
    """
    options, effort = context.options, context.effort
    work = min(effort.work_an_and * netlist.num_ands, effort.most_and_work)
    smaller = noted(Made, with_fewer_ands(netlist, work, options.seed), netlist, "fewer ANDs")
    netlists = [netlist] if smaller is netlist else [smaller, netlist]
    job = Job(
        netlists, flips_sign, None if options.helper_lines == "auto" else options.helper_lines
    )
    plain: dict[int, Network] = {}

    def score(variant: Network) -> object:
        plain[id(variant)] = noted(Made, _as_it_stands(variant, job, context), variant, "lowering")
        return context.score(plain[id(variant)])

    race: Race[Network] = Race(context, score=score).run(job, _METHODS)
    if not race.field and (table := from_table(job, must=True)) is not None:
        race = Race(context, table, score)
    found = [plain[id(variant)] for variant in race.results[:1]]
    if race.field:
        race.narrow(effort.oracle_variants, bound=race.field[0].score.cost * 3 // 2)
    for variant in race.results:
        if len(plain[id(variant)].wires) <= effort.oracle_operands:
            found.append(pipeline.run(variant, _site(variant, job, context)).result)
    found = [each.without_idle_lines(job.own_lines) for each in found]
    best = min(found, key=context.score, default=None)
    if best is None or context.score(best).is_inexact:
        enough = min(job.sufficient, default=1) if best is None else 1
        raise LimitError(
            f"helper_lines={job.max_work} is too few for this oracle; {enough} "
            + ("suffices" if enough == 1 else "suffice")
        )
    for network in (best, *race.results):
        restores = "dirty_helpers" not in options.allow
        check_on_samples(network, netlist, flips_sign, restores_work=restores)
    return best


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
        result = lower_with_measurement(logic, site.goal, clean, shallow=site.goal.counts_layers)
    elif site.gate_set.is_lowered:
        result = lower_roughly(logic, site)
    else:
        result = pipeline.in_gate_set(logic, wide.num_lines, site)
    return result.without_idle_lines(job.own_lines)


_METHODS: list[Method[Job, Network]] = [
    Method("oracle's graph", from_graph),
    Method("oracle's table", lambda job, _: [from_table(job)]),
]
