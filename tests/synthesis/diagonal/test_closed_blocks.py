import numpy as np
import pytest
from qiskit.circuit.library import RXGate, RYGate
from qiskit.quantum_info import random_unitary
from scipy.linalg import block_diag

from qiskit_revopt.core.angles import FreeAngle
from qiskit_revopt.core.functions.base import function_of
from qiskit_revopt.core.gates import H
from qiskit_revopt.synthesis.diagonal.closed_blocks import diagonal_gates, multiplexer_gates
from tests.support_angles import VALUES, close, matrix

ANGLES = np.random.default_rng(0).uniform(-6, 6, 8)
COMMON = random_unitary(2, seed=9).data
TABLES = {
    "one axis": [RYGate(angle).to_matrix() for angle in ANGLES],
    "a common gate": [COMMON @ RXGate(angle).to_matrix() for angle in ANGLES],
    "one address": [COMMON] * 7 + [np.eye(2)],
    "any": [random_unitary(2, seed=seed).data for seed in range(8)],
    "Paulis": [np.eye(2), [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]] * 2,
}
UNIT, POINTS = FreeAngle.of({"a": 1}), 2 * np.pi * np.arange(5) / 5


@pytest.mark.parametrize("name", TABLES)
def test_a_multiplexer_has_its_matrices(name):
    gates = multiplexer_gates(np.array([TABLES[name]], dtype=complex))
    assert close(matrix(gates, 4), block_diag(*TABLES[name]))
    assert name != "one axis" or sum(gate.kind == H for gate in gates) == 2


def test_signs_become_a_function_of_the_lines_that_matter():
    factors = 1j * np.array([1 - 2 * (x & 5 == 5) for x in range(8)])
    gates = diagonal_gates(factors[None])
    assert gates[0].targets == (0, 2) and function_of(gates[0]).values == (0, 0, 0, 1)
    assert close(matrix(gates, 3), np.diag(factors))


def test_multiples_of_a_free_angle_are_read_off():
    multiples = np.array([0, 2, -1, 1])
    gates = diagonal_gates(np.exp(1j * (np.outer(POINTS, multiples) + ANGLES[:4])), UNIT)
    assert close(matrix(gates, 2), np.diag(np.exp(1j * (VALUES["a"] * multiples + ANGLES[:4]))))


def test_any_other_function_of_a_free_angle_is_refused():
    assert diagonal_gates(np.exp(1j * np.outer(np.sin(POINTS), [0, 1])), UNIT) is None
