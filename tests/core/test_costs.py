from math import pi

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import TGate

from qiskit_revopt import RevoptError, circuit_cost
from qiskit_revopt.core.costs import QUANTUM
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, fredkin, toffoli
from qiskit_revopt.core.peres import with_peres_gates
from qiskit_revopt.rewriting.cancellation import cancel_gates
from qiskit_revopt.transpiler.convert.emit import emit, peres_gate
from tests.support import COST_MODELS, networks


@pytest.mark.parametrize(
    ("free", "prices"),
    [
        (lambda controls: 0, [1, 1, 5, 13, 29, 61, 125, 253, 509, 1021, 2045]),
        (lambda controls: 1, [1, 1, 5, 13, 29, 52, 80, 100, 128, 152, 176]),
        (lambda controls: max(controls - 2, 0), [1, 1, 5, 13, 26, 38, 50, 62, 74, 86, 98]),
    ],
)
def test_quantum_cost_is_revlibs(free, prices):
    gates = [toffoli(c, range(c)) for c in range(11)]
    assert [QUANTUM.of_gate(g, c + 1 + free(c)) for c, g in enumerate(gates)] == prices


def test_quantum_cost_of_other_gates():
    assert QUANTUM.of_gate(fredkin(0, 1, [2]), 3) == 7
    assert QUANTUM.of_gate(toffoli(0, [], [1, 2]), 3) == 7
    assert QUANTUM.of_gate(toffoli(0, [1], [2]), 3) == 5
    circuit = QuantumCircuit(3)
    circuit.append(peres_gate(), range(3))
    assert [circuit_cost(circuit, cost) for cost in ("quantum", "gates")] == [4, 1]


@given(networks(max_lines=8, kinds=(X, SWAP, V, PHASE, H)), st.sampled_from(list(COST_MODELS)))
def test_a_network_costs_the_sum_of_its_gates(network, name):
    model = COST_MODELS[name]
    saved = 2 * len(with_peres_gates(network).peres_gates) * model.joins_pairs
    assert model.of(network) == sum(model.of_gate(g, network.num_lines) for g in network) - saved


def test_each_toffoli_gate_and_cnot_joins_one_pair():
    circuit = QuantumCircuit(3)
    costs = []
    for controls, target in (([0], 1), ([0, 1], 2), ([1], 0), ([0, 1], 2), ([0], 2)):
        circuit.mcx(controls, target)
        costs.append(circuit_cost(circuit, "quantum_peres"))
    assert costs == [1, 4, 5, 8, 9]


def test_circuit_cost_counts_bodies_and_definitions():
    circuit = QuantumCircuit(2, 1)
    circuit.rzz(0.3, 0, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.swap(0, 1)
    assert circuit_cost(circuit, "cx") == 5


def test_errors_name_the_cost_or_the_gate():
    circuit = QuantumCircuit(3)
    with pytest.raises(RevoptError, match="cost 'speed'"):
        circuit_cost(circuit, "speed")
    circuit.append(Gate("mystery", 3, []), range(3))
    with pytest.raises(ValueError, match="mystery"):
        circuit_cost(circuit, "cx")


@pytest.mark.parametrize("cost", ["quantum", "transistor", "ncv"])
@pytest.mark.parametrize("controls", [1, 2, 3])
def test_a_controlled_phase_costs_the_same_however_it_is_written(controls, cost):
    annotated, plain = QuantumCircuit(5), QuantumCircuit(5)
    annotated.append(TGate().control(controls, annotated=True), range(controls + 1))
    plain.mcp(pi / 4, list(range(controls)), controls)
    assert circuit_cost(plain, cost) == circuit_cost(annotated, cost) > 0


@given(networks(max_lines=4, kinds=(X, PHASE, PHASE, H)), st.sampled_from(["gates", "quantum"]))
def test_a_network_costs_what_its_circuit_does(network, name):
    network = cancel_gates(network)  # sums of phases, and phases under NOT gates
    assert COST_MODELS[name].of(network) == circuit_cost(emit(network), name)
