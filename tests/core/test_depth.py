from hypothesis import given
from qiskit import QuantumCircuit

from qiskit_revopt import circuit_cost
from qiskit_revopt.core.depth import two_qubit_depth
from qiskit_revopt.core.gates import PHASE, H, X, cnot
from qiskit_revopt.core.goal import FEWEST_CX, Lazy
from qiskit_revopt.core.network import Network
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import networks


@given(networks(2, 6, 40, (X, X, H, PHASE), negative_controls=False))
def test_a_lowered_network_has_the_depth_that_qiskit_counts(network):
    lowered = network.with_gates(g for g in network if len(g.wires) <= 1 + (g.kind == X))
    assert two_qubit_depth(lowered) == emit(lowered).depth(lambda each: len(each.qubits) > 1)


def test_gates_wait_at_a_barrier_but_not_for_another_measurement():
    circuit = QuantumCircuit(4, 2)
    circuit.cx(0, 1)
    circuit.measure([1, 2], [0, 1])
    circuit.cx(2, 3)
    assert circuit_cost(circuit, "depth") == 1
    circuit.cx(1, 0)
    circuit.barrier()
    circuit.cx(3, 2)
    assert circuit_cost(circuit, "depth") == 3


def test_a_wide_gate_takes_a_layer_for_each_cx_and_may_borrow_any_line():
    circuit = QuantumCircuit(7)
    circuit.ccx(0, 1, 2)
    circuit.cswap(3, 4, 5)
    assert circuit_cost(circuit, "depth") == 8
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.cx(5, 6)
    assert circuit_cost(circuit, "depth") == 8 + 20 + 1


def test_depth_breaks_a_tie_in_cx():
    chain, tree = ([cnot(0, 1), cnot(1, 2), cnot(last, 3)] for last in (2, 0))
    assert FEWEST_CX.score(Network.from_gates(4, tree)) < FEWEST_CX.score(
        Network.from_gates(4, chain)
    )


def test_a_tie_break_is_computed_only_on_a_tie():
    asked = []
    first, second = (Lazy(lambda n=n: asked.append(n) or n) for n in (1, 2))
    assert (0, second) < (1, first) and not asked
    assert (0, first) < (0, second) and asked == [1, 2]
