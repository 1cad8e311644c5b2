"""``circuit_cost``: what a circuit costs as it stands."""

from qiskit import QuantumCircuit
from qiskit.circuit import BreakLoopOp, ContinueLoopOp, ControlFlowOp, Measure, Reset, Store
from qiskit.circuit.library import MCPhaseGate

from ..core.errors import InputError
from ..core.gates import Opaque
from ..core.goal import Goal, goal_named
from ..core.user_costs import Cost
from ..transpiler.convert.collect import Collector

_FREE = (Measure, Reset, Store, BreakLoopOp, ContinueLoopOp)


def circuit_cost(circuit: QuantumCircuit, cost: Cost) -> int:
    """Return the sum of the prices of a circuit's gates under the cost model ``cost``.

    Composite gates count by their definitions, and each control-flow body counts once. Under
    ``"cx"``, ``"t"``, ``"toffoli"`` and ``"ncv"``, a wider gate costs what it takes to lower it
    alone. Under ``"depth"`` and ``"t_depth"`` it takes a bound on its layers, and each body's depth
    is added.

    Raises:
        InputError: If ``cost`` is unknown, or a gate on several qubits has no price under it.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2), circuit.cx(0, 1)
    >>> [circuit_cost(circuit, name) for name in ("gates", "quantum", "cx", "t")]
    [2, 6, 7, 7]
    """
    goal = goal_named(cost)
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"circuit_cost takes a QuantumCircuit, not {type(circuit).__name__}")
    return cost_under(circuit, goal)


def cost_under(circuit: QuantumCircuit, goal: Goal) -> int:
    network = Collector(
        for_lowering=goal.gate_set.is_lowered, unroll=goal.gate_set.is_lowered
    ).collect(circuit)
    opaques = (gate.opaque for gate in network) if network.opaques else ()
    return goal.cost(network) + sum(
        _price(opaque, goal, network.num_lines) for opaque in opaques if opaque
    )


def _price(opaque: Opaque, goal: Goal, width: int) -> int:
    operation = opaque.source.operation
    if isinstance(operation, ControlFlowOp):
        return sum(cost_under(block, goal) for block in operation.blocks)
    if opaque.idle or isinstance(operation, _FREE) or not operation.num_qubits:
        return 0
    if operation.num_qubits == 1 or goal.prices.is_flat:
        return goal.prices.toffoli(0, 0)
    if not goal.gate_set.is_lowered and (
        operation.num_qubits == 2 or isinstance(operation, MCPhaseGate)
    ):
        return goal.prices.toffoli(operation.num_qubits - 1, width - operation.num_qubits)
    raise InputError(f"gate {opaque.name!r} has no price under cost {goal.name!r}")
