"""The race for the fewest layers. Circuits with few CX gates compete with shallow constructions."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from ..analysis.components import components
from ..core.costs import CX
from ..core.depth import WIDEST_LOCAL_GATE
from ..core.errors import InputError
from ..core.gates import Gate, phase
from ..core.network import Network
from ..core.runtime.budget import MICROSECOND
from ..rewriting.and_trees import with_and_trees
from ..rewriting.cancellation import cancel_gates
from ..rewriting.scheduling import scheduled
from .components import Search, by_components
from .context import Context
from .functions.build import build_functions
from .lower import lower_roughly
from .polish.rounds import polish
from .portfolio import Candidate, Method, Race, rewrite


@dataclass
class _Job:
    """``built`` is ``source`` without functions, and ``search`` lowers to the fewest CX gates."""

    source: Network
    built: Candidate[Network]
    search: Search


def shallowest(network: Network, context: Context, search: Search) -> Candidate[Network]:
    """Return the shallowest lowering that we find, no deeper than that of each gate alone."""
    job = _Job(network, build_functions(network, _counting_cx(context)), search)
    race = Race[Network](context).run(job, _METHODS)
    if context.runs("scheduling") and not context.budget.exhausted:
        race.refine(scheduled)

    def polished(lowered: Network) -> Network:
        fewer = polish(lowered, _counting_cx(context))
        return min(
            lowered, scheduled(fewer) if context.runs("scheduling") else fewer, key=context.score
        )

    return race.narrow(context.effort.polished).refine(polished).winner()


def _counting_cx(context: Context) -> Context:
    """Rewrites and builders need a cost that adds up."""
    return context.using(cost=CX)


def _gate_by_gate(network: Network, context: Context) -> Network:
    """Lower each gate alone. It borrows the lines that have been idle longest, if any."""
    site = context.using(cost=CX, clean_lines=frozenset())

    @cache
    def lowered(gate: Gate) -> Network:
        size = len(gate.wires)
        width = min(2 * size, network.num_lines) if size > WIDEST_LOCAL_GATE else size
        return lower_roughly(Network.from_gates(width, [gate]), site)

    gates, last_use = list[Gate](), [0] * network.num_wires
    for gate in network:
        lines, new = list(gate.wires), [gate]
        if gate.opaque is None:
            alone = lowered(gate.on({line: at for at, line in enumerate(lines)}))
            if alone.num_lines > len(lines):
                others = sorted(set(range(network.num_lines)).difference(lines))
                lines += sorted(others, key=last_use.__getitem__)[: alone.num_lines - len(lines)]
            new = [*(each.on(lines) for each in alone), phase(alone.phase)]
        gates += new
        for line in lines:
            last_use[line] = len(gates)
    return cancel_gates(network.with_gates(gates), negative_controls=False)


def _each_gate(job: _Job, context: Context) -> Candidate[Network]:
    return replace(job.built, result=_gate_by_gate(job.built.result, context))


def _fewest_cx(job: _Job, context: Context) -> Candidate[Network]:
    return by_components(job.source, _counting_cx(context), job.search)


def _side_by_side(job: _Job, context: Context) -> Iterator[Candidate[Network]]:
    """A component that borrows another's lines has to wait for it."""
    if len(components(job.source).parts) < 2:
        return
    apart = context.using(cost=CX, keeps_components=True)
    with suppress(InputError):
        yield by_components(job.source, apart, job.search)


def _layers_of_logic(job: _Job, context: Context) -> Iterator[Candidate[Network]]:
    """Once they are lowered, gates that commuted no longer show it."""
    logic = scheduled(job.built.result)
    yield from _lowerings(job, logic, context)
    yield replace(job.built, result=_gate_by_gate(scheduled(cancel_gates(logic)), context))


def _and_trees(job: _Job, context: Context) -> Iterator[Candidate[Network]]:
    logic = with_and_trees(job.built.result, context.options.clean_lines)
    if logic is not job.built.result:
        yield from _lowerings(job, logic, context)


def _lowerings(job: _Job, logic: Network, context: Context) -> Iterator[Candidate[Network]]:
    for local in True, False:
        yield replace(job.built, result=lower_roughly(logic, _counting_cx(context), local=local))


def _work(job: _Job, context: Context) -> int | None:
    return 50 * MICROSECOND * len(job.built.result.wires) if context.effort.rewrites else None


_METHODS: list[Method[_Job, Network]] = [
    rewrite("gate by gate", _each_gate),
    rewrite("fewest CX", _fewest_cx),
    Method("AND trees", _and_trees),
    Method("layers of logic", _layers_of_logic, _work),
    Method("side by side", _side_by_side, _work),
]
