import numpy as np
import pytest
from hypothesis import given
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import AnnotatedOperation, Gate, InverseModifier, PowerModifier, library
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Operator

from qiskit_revopt.core.errors import LimitError
from qiskit_revopt.core.gates import OPAQUE, PHASE, SWAP, VDG, H, V, X, toffoli
from qiskit_revopt.transpiler.convert.collect import Collector, collect
from qiskit_revopt.transpiler.convert.dags import circuit_of
from qiskit_revopt.transpiler.convert.emit import emit, peres_gate
from tests.support import networks, unitary


def alone(operation):
    circuit = QuantumCircuit(operation.num_qubits, global_phase=0.3)
    circuit.append(operation, circuit.qubits[::-1])
    return circuit


def custom(name="custom"):
    body = QuantumCircuit(3, name=name, global_phase=0.7)
    body.h(2)
    body.ccz(0, 1, 2)
    body.h(2)
    body.x(0)
    body.cswap(0, 1, 2)
    body.t(1)
    return body.to_gate()


LOGIC = [
    library.CXGate(ctrl_state=0),
    library.CCXGate(ctrl_state=1),
    library.C3XGate(),
    library.C4XGate(ctrl_state=5),
    library.MCXGate(3, ctrl_state="011"),
    library.CSwapGate(ctrl_state=0),
    library.CCZGate(ctrl_state=2),
    library.ZGate().control(3, annotated=False),
    library.MCPhaseGate(np.pi, 3, ctrl_state=1),
    library.MCMTGate(library.XGate(), 2, 2, ctrl_state=1),
    library.SXdgGate().control(1, annotated=False),
    library.PermutationGate([2, 0, 3, 1]),
    library.FullAdderGate(2),
    library.OrGate(3),
    library.PhaseOracleGate("a & (b | ~c)"),
    custom(),
    custom("ccx"),
    custom().control(2, ctrl_state=1, annotated=False),
    custom().control(1, ctrl_state=0, annotated=True),
    AnnotatedOperation(custom(), [InverseModifier(), PowerModifier(2)]),
    peres_gate(True),
]


@pytest.mark.parametrize("operation", LOGIC, ids=lambda operation: operation.name)
def test_logic_is_found_and_written_back(operation):
    circuit = alone(operation)
    network = collect(circuit)
    assert OPAQUE not in network.kinds
    assert np.allclose(unitary(network), Operator(circuit).data)
    assert Operator(emit(network, circuit)) == Operator(circuit)


@pytest.mark.parametrize("angle", [0.4, np.pi, -np.pi / 4, 3 * np.pi])
@pytest.mark.parametrize("options", [{}, {"for_lowering": True, "unroll": True}])
def test_every_standard_gate_keeps_its_matrix_and_earns_its_roles(angle, options):
    for template in library.get_standard_gate_name_mapping().values():
        if not isinstance(template, Gate) or not template.num_qubits:
            continue
        circuit = alone(template.base_class(*[angle] * len(template.params)))
        network = Collector(**options).collect(circuit)
        assert Operator(emit(network, circuit)) == Operator(circuit), template.name
        for gate in network:
            probes = [toffoli(0), toffoli(network.num_lines, [0]), toffoli(network.num_lines - 1)]
            for probe in filter(gate.commutes_with, probes):
                wider = network.widened(1)
                orders = (wider.with_gates([gate, probe]), wider.with_gates([probe, gate]))
                assert np.allclose(*map(unitary, orders)), template.name


@given(networks(kinds=(X, SWAP, V, VDG, PHASE, H), max_lines=4, max_gates=8))
def test_emitted_circuit_has_the_networks_unitary(network):
    circuit = emit(network)
    assert np.allclose(Operator(circuit).data, unitary(network))
    assert np.allclose(unitary(collect(circuit)), unitary(network))


def test_a_qasm_files_own_mcx_is_recognised_by_its_matrix():
    circuit = QuantumCircuit(5)
    circuit.mcx([0, 1, 2, 4], 3)
    loaded = qasm2.loads(qasm2.dumps(circuit), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    assert collect(loaded).gates == (toffoli(3, [0, 1, 2, 4]),)


def test_the_written_order_survives_a_dag_but_not_at_the_cost_of_its_edges():
    circuit = QuantumCircuit(3)
    circuit.reset(2)
    circuit.cx(0, 1)
    circuit.h(0)
    dag = circuit_to_dag(circuit)
    assert [i.name for i in circuit_of(dag).data] == ["reset", "cx", "h"]
    dag.apply_operation_front(library.TGate(), [dag.qubits[0]])
    assert [i.name for i in circuit_of(dag).data if i.name != "reset"] == ["t", "cx", "h"]


def test_endless_nesting_is_refused():
    gate = Gate("loop", 1, [])
    gate.definition = QuantumCircuit(1)
    gate.definition.append(gate, [0])
    with pytest.raises(LimitError, match="loop"):
        collect(alone(gate))


def test_definitions_that_double_are_refused_before_they_are_expanded():
    gate, text = library.CCXGate(), 'include "qelib1.inc"; gate g0 a,b,c { ccx a,b,c; }'
    for level in range(1, 61):
        body = QuantumCircuit(3)
        body.append(gate, range(3), copy=False)
        body.append(gate, range(3), copy=False)
        gate = Gate(f"g{level}", 3, [])
        gate.definition = body
        text += f"gate g{level} a,b,c {{ g{level - 1} a,b,c; g{level - 1} b,c,a; }}"
    for circuit in (body, qasm2.loads(text + "qreg q[3]; g60 q[0],q[1],q[2];")):
        with pytest.raises(LimitError, match="20,000,000 gates"):
            collect(circuit)
