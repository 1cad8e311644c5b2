"""The Toffoli-level networks for a netlist: its inputs, then its outputs, then work lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from ...core.functions.lookup import Lookup, Signs
from ...core.gates import Gate
from ...core.gf2.netlist import Netlist
from ...core.network import Network
from ...core.options import MEASURED_UNCOMPUTATION
from ...synthesis.oracles.pebbling import Pebbling
from ...synthesis.oracles.schedule import SIGN, Schedule, Width, scheduled
from ...synthesis.oracles.sweep import Style, swept
from ...synthesis.words.witnesses import transposed
from ..context import Context

# The table is always tried up to the first width, up to the second if it is nearly constant, and
# up to the third as a last resort.
_QUICK_TABLE, _SPARSE_TABLE, MAX_TABLE = 10, 14, 16


@dataclass
class Job:
    """A netlist, and the bound on work lines if there is one.

    Attributes:
        sufficient: Numbers of work lines on which the graph, refused so far, has a network.
    """

    netlists: Sequence[Netlist]
    flips_sign: bool
    max_work: int | None
    sufficient: list[int] = field(default_factory=list)

    @property
    def num_inputs(self) -> int:
        return self.netlists[0].num_inputs

    @property
    def own_lines(self) -> int:
        return self.num_inputs + len(self.netlists[0].outputs) * (not self.flips_sign)

    @property
    def targets(self) -> Sequence[int]:
        return [SIGN] if self.flips_sign else range(self.num_inputs, self.own_lines)

    def network(self, gates: Sequence[Gate]) -> Network:
        width = max((line + 1 for gate in gates for line in gate.targets), default=0)
        return Network.from_gates(max(width, self.own_lines), gates)


def from_graph(job: Job, context: Context) -> Iterator[Network]:
    """Yield a network for each way to schedule the graph, as many ways as its size affords."""
    size = len(job.netlists[0].graph.cone(job.netlists[0].outputs))
    count, schedules = max(context.effort.oracle_nodes // (size + 1), 1), dict[object, Schedule]()
    ways = list(
        product((False, True), _widths(context), range(len(job.netlists)), _styles(context))
    )
    seen, is_tight = list[list[Gate]](), False
    for at, (by_output, width, index, style) in enumerate(ways):
        if at >= count and not (is_tight and by_output and not index and style == ways[0][-1]):
            continue
        if (key := (by_output, width, index)) not in schedules:
            schedules[key] = scheduled(job.netlists[index], job.targets, width, by_output=by_output)
        gates = _on_lines(job, schedules[key], style, job.max_work)
        if gates is None and style == ways[0][-1]:
            gates, is_tight = _pebbled(job, schedules[key], style), True
        elif gates is None:
            gates = _on_lines(job, schedules[key], Style(uncomputes=style.uncomputes), job.max_work)
        if gates is not None and gates not in seen:
            seen.append(gates)
            yield job.network(gates)


def from_table(job: Job, *, must: bool = False) -> Network | None:
    """Return the look-up of the netlist's truth table, if that is small or all that is left."""
    netlist, width = job.netlists[0], job.num_inputs
    if not 0 < width <= (MAX_TABLE if must else _SPARSE_TABLE):
        return None
    rows = 1 << width
    values = tuple(transposed(netlist.evaluate(transposed(range(rows), width), rows), rows))
    exceptions = rows - max(values.count(values[0]), values.count(values[-1]))
    is_small = width <= _QUICK_TABLE and rows <= 16 * netlist.num_ands
    if not (must or is_small or exceptions <= netlist.num_ands):
        return None
    table = Signs(width, values) if job.flips_sign else Lookup(width, len(netlist.outputs), values)
    return job.network([table.on(range(job.own_lines))])


def measures(context: Context) -> bool:
    gate_set = context.gate_set
    counts = not (gate_set.makes_odd_permutations or gate_set.has_roots)
    return counts and MEASURED_UNCOMPUTATION in context.options.allow


def _widths(context: Context) -> list[Width]:
    return ["all", "none"] if context.prices.is_flat else ["none", "last", "all"]


def _styles(context: Context) -> list[Style]:
    """The one that is likely to be best comes first."""
    keeps = "dirty_helpers" not in context.options.allow
    onto_zeros = Style(False, not context.gate_set.is_lowered, keeps)
    if measures(context) or context.goal.counts_layers:
        return [onto_zeros, Style(uncomputes=keeps)]
    return [Style(uncomputes=keeps), Style(False, True, keeps)]


def _on_lines(job: Job, schedule: Schedule, style: Style, count: int | None) -> list[Gate] | None:
    line_of = {leaf: [line] for line, leaf in enumerate(schedule.leaves)}
    clean = range(job.own_lines, job.own_lines + (len(schedule.steps) if count is None else count))
    return swept(schedule, schedule.sinks, 0, line_of.__getitem__, clean, style)


def _pebbled(job: Job, schedule: Schedule, style: Style) -> list[Gate] | None:
    assert job.max_work is not None
    if (gates := _on_lines(job, schedule, Style(), job.max_work)) is not None:
        return gates
    pebbling = Pebbling(schedule, Style())
    if (gates := pebbling.gates(range(job.own_lines, job.own_lines + job.max_work))) is None:
        whole = job.network(_on_lines(job, schedule, Style(), None) or [])
        job.sufficient += pebbling.fewest_lines(), whole.num_lines - job.own_lines
    return gates
