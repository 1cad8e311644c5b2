"""The one walk over a circuit and its control-flow bodies: collect, search and emit each."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...core.errors import InputError
from ...core.network import Network
from ...core.options import MEASURED_UNCOMPUTATION
from ...core.runtime.trail import Made, noted
from ...search.context import Context
from ...search.free_swaps import without_final_swaps
from ...search.portfolio import Candidate
from ..erasures import is_repair, with_cleared_lines
from .collect import Collector
from .emit import emit
from .labels import restore_labels


class Visit(NamedTuple):
    """One circuit or body: its network as collected, and what the search made of that."""

    collector: Collector
    before: Network
    found: Candidate[Network]
    is_body: bool


@dataclass
class Walk:
    """Rewrites circuits.

    Attributes:
        collector: Its settings serve each body too.
        search: Takes a network, its context, and whether it is a body.
        accepts: Whether a result replaces its circuit.
        visits: All so far, each body ahead of its circuit.
        ends: The qubit on which each output of the latest circuit ends.
    """

    collector: Collector
    search: Callable[[Network, Context, bool], Candidate[Network]]
    accepts: Callable[[Visit], bool] = lambda visit: True
    visits: list[Visit] = field(default_factory=list, init=False)
    ends: list[int] = field(default_factory=list, init=False)

    def rewritten(
        self, circuit: QuantumCircuit, context: Context, *, is_body: bool = False
    ) -> QuantumCircuit:
        """Return ``circuit`` itself if neither it nor any of its bodies is replaced."""
        has_new_body = False

        def rewrite_body(body: QuantumCircuit) -> QuantumCircuit:
            nonlocal has_new_body
            result = self._body(body, context)
            has_new_body |= result is not body
            return result

        collector = replace(self.collector, rewrite_block=rewrite_body, keeps_labels=True)
        before = with_cleared_lines(collector.collect(circuit), circuit)
        visit = Visit(collector, before, self.search(before, context, is_body), is_body)
        is_accepted = self.accepts(visit)
        self.visits.append(visit if is_accepted else visit._replace(found=Candidate(before)))
        network = self.visits[-1].found.result
        self.ends = list(range(network.num_lines))
        if not is_accepted and not has_new_body:
            return circuit
        if context.has_free_swaps:
            network, self.ends = without_final_swaps(network)
        result = emit(network, circuit)
        if collector.met_labels:
            restore_labels(result, circuit)
        return noted(Made, result, (circuit, before, self.visits[-1].found.result), "the search")

    def totals(self, cost: Callable[[Network], int]) -> tuple[int, int]:
        """Return the cost of all visits, before and after."""
        before = sum(cost(visit.before) for visit in self.visits)
        return before, sum(cost(visit.found.result) for visit in self.visits)

    def _body(self, body: QuantumCircuit, context: Context) -> QuantumCircuit:
        """A body may run many times, on any state, and must keep its width."""
        if MEASURED_UNCOMPUTATION in context.options.allow and is_repair(body):
            return body
        exact = context.using(
            helper_lines=0,
            clean_lines=frozenset(),
            work_lines=frozenset(),
            allow=context.options.allow & {"cross_barriers"},
            constant_lines=(),
            garbage_lines=frozenset(),
        )
        try:
            return self.rewritten(body, exact, is_body=True)
        except InputError as error:
            hint = "in a control-flow body, which gets no helper lines (`noop` adds a qubit to it)"
            raise type(error)(f"{hint}: {error}") from None
