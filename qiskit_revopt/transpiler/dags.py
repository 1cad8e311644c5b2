"""Between a ``DAGCircuit`` and a circuit, keeping the order in which the user wrote the gates."""

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit, DAGOpNode


def circuit_of(dag: DAGCircuit) -> QuantumCircuit:
    """Return the circuit of ``dag``, sharing its operations.

    Qiskit's own order interleaves unrelated gates, which pulls runs of logic apart and can
    put a reset after the gate that could have used its qubit.
    """
    nodes = dag.op_nodes()
    if not _is_topological(dag, nodes):
        return dag_to_circuit(dag, copy_operations=False)
    circuit = dag_to_circuit(dag.copy_empty_like())
    for node in nodes:
        circuit._append(node._to_circuit_instruction())
    return circuit


def dag_of(circuit: QuantumCircuit) -> DAGCircuit:
    return circuit_to_dag(circuit, copy_operations=False)


def _is_topological(dag: DAGCircuit, nodes: list[DAGOpNode]) -> bool:
    seen: set[int] = {node._node_id for node in dag.input_map.values()}
    for node in nodes:
        if any(before._node_id not in seen for before in dag.predecessors(node)):
            return False
        seen.add(node._node_id)
    return True
