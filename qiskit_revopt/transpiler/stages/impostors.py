"""Finds gates that Qiskit would build from their name or class, though they do something else."""

from collections.abc import Collection
from functools import partial

from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, Delay, Measure, Reset
from qiskit.dagcircuit import DAGCircuit


def holds_impostor(dag: DAGCircuit, keep: Collection[str]) -> bool:
    """Whether any gate is one, at any depth, bar those named in ``keep``."""
    if all(
        node.is_standard_gate() or isinstance(node.op, Measure | Barrier | Reset | Delay)
        for node in dag.op_nodes()
    ):
        return False
    from ..convert.collect import Collector
    from ..convert.dags import circuit_of
    from ..recognisers import recognise

    def read(circuit: QuantumCircuit) -> QuantumCircuit:
        collector.collect(circuit)
        return circuit

    collector = Collector(keep=keep, recognise=partial(recognise, keep=keep), rewrite_block=read)
    read(circuit_of(dag))
    return collector.found_impostor
