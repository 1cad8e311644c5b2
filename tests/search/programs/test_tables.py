import numpy as np
import pytest
from hypothesis import given, settings
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Statevector

from qiskit_revopt import optimize
from qiskit_revopt.core.gates import SWAP, X, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.finders.known_tables import MAX_INPUTS
from qiskit_revopt.search.functions.build import build_functions
from qiskit_revopt.search.programs.tables import with_known_tables
from tests.support import context, networks, unitary
from tests.support_programs import cx_count, outcomes


def at_zero(width):
    return context(effort=1, constant_lines=tuple((line, 0) for line in range(width)))


@settings(max_examples=100)
@given(networks(min_lines=4, max_lines=6, kinds=(X, X, X, SWAP)))
def test_the_state_is_kept(logic):
    network = logic.with_gates([hadamard(0), hadamard(1), toffoli(2), *logic, hadamard(2), *logic])
    site = at_zero(network.num_lines)
    result = build_functions(with_known_tables(network, site, is_sampled=False), site).result
    assert np.allclose(unitary(result)[:, 0], unitary(network)[:, 0])


def test_logic_on_more_inputs_than_the_limit_stays():
    inputs = range(MAX_INPUTS + 1)
    gates = [*map(hadamard, inputs), *[toffoli(len(inputs), inputs)] * 2]
    network = Network.from_gates(len(inputs) + 1, gates)
    assert with_known_tables(network, at_zero(network.num_lines), is_sampled=False) is network


@pytest.fixture
def powers_of_two():
    """The powers of 2 modulo 11, by controlled matrices on a register that starts at 1."""
    circuit = QuantumCircuit(7, 3)
    circuit.h(range(3))
    circuit.x(3)
    for bit in range(3):
        images = [x * 2**2**bit % 11 if x < 11 else x for x in range(16)]
        circuit.append(UnitaryGate(np.eye(16)[images].T).control(annotated=True), [bit, 3, 4, 5, 6])
    circuit.h(range(3))
    return circuit


def test_multiplications_of_a_constant_are_one_look_up(powers_of_two):
    result = optimize(powers_of_two, effort=1, allow=["zero_state"])
    assert Statevector(result) == Statevector(powers_of_two)
    assert cx_count(result) <= 4 * 7


def test_an_unmeasured_output_goes_if_the_others_tell_the_inputs_apart():
    circuit = QuantumCircuit(5, 2)
    circuit.h([0, 1])
    circuit.ccx(0, 1, 2)
    circuit.cx([0, 1], [3, 4])
    circuit.ry(0.4, [0, 1])
    circuit.measure([0, 1], [0, 1])
    result = optimize(circuit, effort=1, allow=["zero_state", "measured_only"])
    assert np.allclose(outcomes(result), outcomes(circuit))
    assert cx_count(result) == 2
