"""What all our passes share: conversion, "never worse" and the report."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from ...core.network import Network
from ...core.options import Options
from ...search import pipeline
from ...search.context import Context
from ...search.portfolio import Candidate, Step
from ..convert.collect import Collector
from ..convert.dags import circuit_of, dag_of
from ..convert.walk import Visit, Walk
from ..report.listening import LOG


class NetworkPass(TransformationPass):
    """A pass that rewrites the circuit, and each control-flow body, as a ``Network``."""

    # Whether the user chose the effort, and so is owed no less than a lower one gives.
    _has_effort = False

    def __init__(self, options: Options) -> None:
        super().__init__()
        self._options = options

    @abstractmethod
    def _rewrite(self, network: Network, context: Context, *, is_body: bool) -> Network:
        """Return an equivalent network. A control-flow body must keep its width."""

    def _context(self, dag: DAGCircuit) -> Context:
        return Context.of(self._options)

    def _collector(self) -> Collector:
        return Collector()

    def _accepts(self, before: Network, after: Network, context: Context) -> bool:
        return context.score(after)[1:] < context.score(before)[1:]

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        def search(network: Network, context: Context, is_body: bool) -> Candidate[Network]:
            def own(network: Network, context: Context) -> Candidate[Network]:
                return Candidate(self._rewrite(network, context, is_body=is_body))

            return pipeline.run(network, context, own, lower_efforts=self._has_effort)

        def accepts(visit: Visit) -> bool:
            return self._accepts(visit.before, visit.found.result, context)

        context, circuit = self._context(dag), circuit_of(dag)
        walk = Walk(self._collector(), search, accepts)
        result = walk.rewritten(circuit, context)
        before, after = walk.totals(context.goal.cost)
        report(self, cost=context.goal.name, before=before, after=after)
        if result is circuit:
            return dag
        note_added_qubits(self, dag, result)
        return dag_of(result)


def report(pass_: TransformationPass, **figures: Any) -> None:
    """Leave a pass's figures in ``property_set["revopt"]``, under its class name."""
    earlier = pass_.property_set["revopt"] or {}
    pass_.property_set["revopt"] = {**earlier, type(pass_).__name__: figures}
    LOG.info(
        "%s: estimated cost (%s) from %s to %s",
        type(pass_).__name__,
        *(figures.get(key) for key in ("cost", "before", "after")),
    )


def traced(context: Context, steps: Iterable[Step]) -> dict[str, Any]:
    """Return what each method did, and the steps behind a result, as plain data."""
    return {
        "methods": {name: asdict(tally) for name, tally in context.trace.tallies.items()},
        "steps": [
            {
                "method": step.method,
                "function": step.function and type(step.function).__name__,
                "qubits": step.function and step.function.num_lines,
            }
            for step in steps
        ],
    }


def note_added_qubits(pass_: TransformationPass, dag: DAGCircuit, result: QuantumCircuit) -> None:
    """Qiskit's layout passes look up every qubit here, added ones too."""
    if (indices := pass_.property_set["original_qubit_indices"]) is not None:
        indices.update({result.qubits[i]: i for i in range(dag.num_qubits(), result.num_qubits)})
