"""The pass of the init stage: skips circuits with no logic, before any kernel is loaded."""

from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from ...core.options import checked_options
from ..targets import TargetTraits, user_options

_TOFFOLI_NAMES = frozenset(["ccx", "ccz", "cswap", "mcx", "c3sx", "csx", "rccx", "rcccx"])
_CNOT_NAMES = frozenset(["cx", "swap", "dcx"])
_PLAIN_OPERATIONS = frozenset(["measure", "barrier", "reset", "delay"])
# The fewest CNOT gates in a row that can have a shorter form without simply cancelling.
_CNOT_CHAIN = 3


class ReversibleLogic(TransformationPass):
    """Optimises and lowers the reversible logic of a circuit for one transpiler configuration."""

    def __init__(self, config: Any, level: int) -> None:
        super().__init__()
        self._config, self._level = config, level
        self._traits = traits = TargetTraits.of(config)
        cost = "quantum" if traits.keeps_toffolis else "t" if traits.is_clifford_t else "cx"
        self._options = checked_options(**{"cost": cost, "effort": level, **user_options(config)})

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if not self._options.effort or not self._may_hold_logic(dag):
            return dag
        from ..dags import circuit_of, dag_of
        from ..target_search import best_for_target
        from .base import note_added_qubits, report

        circuit = circuit_of(dag)
        best = best_for_target(circuit, self._config, self._level, self._traits, self._options)
        report(self, self._options.cost, best.before, best.after)
        if best.circuit is circuit:
            return dag
        note_added_qubits(self, best.circuit)
        return dag_of(best.circuit)

    def _may_hold_logic(self, dag: DAGCircuit) -> bool:
        names = dag.count_ops(recurse=False)
        if not _TOFFOLI_NAMES.isdisjoint(names):
            return True
        if self._options.cost.name == "t" and ("t" in names or "tdg" in names):
            return True
        chain: dict[Any, int] = {}
        has_cnots = not _CNOT_NAMES.isdisjoint(names)
        for node in dag.op_nodes():
            if not node.is_standard_gate() and node.name not in _PLAIN_OPERATIONS:
                if node.name != "unitary" or _is_sparse(node.matrix):
                    return True
            if has_cnots and node.name in _CNOT_NAMES:
                length = 1 + max(chain.get(qubit, 0) for qubit in node.qargs)
                if length >= _CNOT_CHAIN:
                    return True
                chain.update(dict.fromkeys(node.qargs, length))
            elif chain and node.name != "x":
                chain.update(dict.fromkeys(node.qargs, 0))
        return False


def _is_sparse(matrix: Any) -> bool:
    return matrix is None or not matrix[0].all()
