import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import PhaseOracleGate
from qiskit.quantum_info import Operator

from qiskit_revopt import FunctionOracle, circuit_cost, optimize
from qiskit_revopt.search import effort

LESS = "~a0 & b0"
for bit in (1, 2):
    LESS = f"(~a{bit} & b{bit}) | (((a{bit} & b{bit}) | (~a{bit} & ~b{bit})) & ({LESS}))"


@pytest.mark.parametrize(
    "gate", [PhaseOracleGate(LESS), FunctionOracle([x.bit_count() >> 1 for x in range(32)], 2)]
)
def test_a_graph_with_fewer_ands_beats_the_other_builders(gate, monkeypatch):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    result = optimize(circuit, cost="t", helper_lines=2)
    size = 1 << circuit.num_qubits
    assert Operator(Operator(result).data[:size, :size]) == Operator(circuit)
    monkeypatch.setitem(effort._FIRST_EFFORT, "fewer ANDs", 4)
    assert circuit_cost(result, "t") < circuit_cost(
        optimize(circuit, cost="t", helper_lines=2), "t"
    )
