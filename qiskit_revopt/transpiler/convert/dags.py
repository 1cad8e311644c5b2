"""Between a ``DAGCircuit`` and a circuit, keeping the order in which the user wrote the gates."""

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from ...core.runtime.trail import Made, noted
from ..qiskit_private import appender, instruction_of, node_key


def circuit_of(dag: DAGCircuit) -> QuantumCircuit:
    """Return the circuit of ``dag``, sharing its operations.

    Qiskit's own order interleaves unrelated gates, which pulls runs of logic apart and can
    put a reset after the gate that could have used its qubit.
    """
    nodes = dag.op_nodes()
    if not _is_topological(dag, nodes):
        return dag_to_circuit(dag, copy_operations=False)
    circuit = dag_to_circuit(dag.copy_empty_like())
    append = appender(circuit)
    for node in nodes:
        append(instruction_of(node))
    return circuit


def dag_of(circuit: QuantumCircuit) -> DAGCircuit:
    return noted(Made, circuit_to_dag(circuit, copy_operations=False), circuit, "")


def _is_topological(dag: DAGCircuit, nodes: list[DAGOpNode]) -> bool:
    seen = set(map(node_key, dag.input_map.values()))
    for node in nodes:
        if not seen.issuperset(map(node_key, dag.predecessors(node))):
            return False
        seen.add(node_key(node))
    return True
