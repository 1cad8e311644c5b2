import dataclasses
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter, library

from qiskit_revopt import RevoptError, circuit_cost, resources
from qiskit_revopt.core.gates import SWAP, X
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import networks
from tests.support_lowered import random_lowered


def alone(gate, spare=0):
    circuit = QuantumCircuit(gate.num_qubits + spare)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


@given(st.integers(0, 999), st.integers(3, 6), st.integers(0, 60))
def test_a_lowered_circuit_has_qiskits_own_counts(seed, width, length):
    circuit = emit(random_lowered(seed, width, length, (8, 3, 5, 0)))
    found, counts = resources(circuit), circuit.count_ops()
    assert found.t == counts.get("t", 0) + counts.get("tdg", 0)
    assert (found.cx, found.toffoli, found.rotations) == (counts.get("cx", 0), 0, 0)
    assert found.t_depth == circuit.depth(lambda each: each.name in ("t", "tdg"))
    assert found.two_qubit_depth == circuit.depth(lambda each: len(each.qubits) == 2)


@given(networks(3, 6, 8, (X, X, SWAP)))
def test_wide_gates_and_open_controls_cost_what_circuit_cost_says(network):
    circuit = emit(network.widened(1))
    found = resources(circuit)
    assert [found.toffoli, found.t, found.t_depth, found.cx, found.two_qubit_depth] == [
        circuit_cost(circuit, cost) for cost in ("toffoli", "t", "t_depth", "cx", "depth")
    ]


def test_a_gate_on_all_qubits_needs_one_more():
    found = resources(alone(library.MCXGate(5)))
    assert (found.qubits, found.helper_qubits, found.toffoli, found.rotations) == (6, 1, 12, 0)
    assert "helper qubits" in str(found)


@pytest.mark.parametrize(
    ("gate", "t", "rotations"),
    [
        (library.RZGate(math.pi / 4), 1, 0),
        (library.RYGate(-3 * math.pi / 4), 1, 0),
        (library.RXGate(math.pi / 2), 0, 0),
        (library.RZGate(math.pi / 8), 0, 1),
        (library.RXGate(Parameter("a")), 0, 1),
        (library.UGate(0.1, 0.2, math.pi / 4), 1, 2),
        (library.CSGate(), 3, 0),
        (library.CPhaseGate(math.pi / 4), 0, 3),
        (library.CRZGate(0.3), 0, 2),
        (library.CHGate(), 2, 0),
        (library.RCCXGate(), 4, 0),
        (library.QFTGate(3), 6, 3),
        (library.UnitaryGate(library.RZGate(0.3).to_matrix()), 0, 1),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_rotations_are_told_from_t_gates(gate, t, rotations):
    found = resources(alone(gate))
    assert (found.t, found.rotations) == (t, rotations)
    assert ("not Clifford+T" in str(found)) == bool(rotations)


def test_library_arithmetic_is_built_from_toffoli_gates():
    assert resources(alone(library.ModularAdderGate(8))).toffoli == 13
    found = resources(alone(library.IntegerComparatorGate(24, 0x9E3779), 24))
    assert 23 <= found.toffoli <= 4 * 24 and not found.rotations


def test_bodies_count_and_wait_for_their_bit():
    circuit = QuantumCircuit(4, 1)
    circuit.t(0)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.ccx(1, 2, 3)
    with circuit.for_loop(range(5)):
        circuit.t(1)
        circuit.measure(1, 0)
    found = resources(circuit)
    assert dataclasses.astuple(found) == (4, 1, 13, 9, 6, 6, 6, 0, 0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.t = 0


def test_bad_input_is_refused():
    with pytest.raises(RevoptError, match="'box' has no definition"):
        resources(alone(Gate("box", 2, [])))
    with pytest.raises(RevoptError, match="takes a QuantumCircuit"):
        resources(library.XGate())
