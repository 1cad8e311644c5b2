"""What all our passes share: conversion, control flow, "never worse" and the report."""

from abc import abstractmethod

from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from ...core.costs import CostModel
from ...core.network import Network
from ...core.options import Options
from ..collect import Collector
from ..dags import circuit_of, dag_of
from ..emit import emit


class NetworkPass(TransformationPass):
    """A pass that rewrites the circuit, and each control-flow body, as a ``Network``."""

    def __init__(self, options: Options) -> None:
        super().__init__()
        self._options = options

    @abstractmethod
    def _rewrite(self, network: Network, *, is_body: bool) -> Network:
        """Return an equivalent network. A control-flow body must keep its width."""

    def _collector(self) -> Collector:
        return Collector()

    def _accepts(self, before: Network, after: Network) -> bool:
        """Take a cheaper result, or an equally cheap one with fewer gates or controls."""
        old, new = ((self._options.cost.of(n), len(n), len(n.wires)) for n in (before, after))
        return new < old

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        cost = self._options.cost
        changes: list[QuantumCircuit] = []

        def rewrite(circuit: QuantumCircuit, is_body: bool = True) -> QuantumCircuit:
            earlier_changes = len(changes)
            collector = self._collector()
            collector.rewrite_block = rewrite
            before = collector.collect(circuit)
            after = self._rewrite(before, is_body=is_body)
            if self._accepts(before, after):
                changes.append(circuit)
            else:
                after = before
            totals[0] += cost.of(before)
            totals[1] += cost.of(after)
            return emit(after, circuit) if len(changes) > earlier_changes else circuit

        totals = [0, 0]
        result = rewrite(circuit_of(dag), is_body=False)
        report(self, cost, totals[0], totals[1])
        if not changes:
            return dag
        note_added_qubits(self, dag, result)
        return dag_of(result)


def report(pass_: TransformationPass, cost: CostModel, before: int, after: int) -> None:
    """Leave a pass's figures in ``property_set["revopt"]``, under its class name."""
    figures = {"cost": cost.name, "before": before, "after": after}
    earlier = pass_.property_set["revopt"] or {}
    pass_.property_set["revopt"] = {**earlier, type(pass_).__name__: figures}


def note_added_qubits(pass_: TransformationPass, dag: DAGCircuit, result: QuantumCircuit) -> None:
    """Qiskit's layout passes look up every qubit here, added ones too."""
    if (indices := pass_.property_set["original_qubit_indices"]) is not None:
        indices.update({result.qubits[i]: i for i in range(dag.num_qubits(), result.num_qubits)})
