import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.angles import halvable_angle
from qiskit_revopt.core.gates import phase
from qiskit_revopt.synthesis.diagonal.multiplexer import count_cx
from qiskit_revopt.synthesis.diagonal.spectrum import on_parities, phases_of_table, spectrum
from tests.support_angles import close, matrix, phase_gates


@given(phase_gates(4))
def test_phases_on_parities_equal_the_phases(gates):
    lowered = on_parities(spectrum(gates))
    assert close(matrix(lowered, 4), matrix(gates, 4))
    assert all(len(gate.wires) < 2 or gate.targets for gate in lowered) and count_cx(lowered) <= 16


def test_a_multiplexed_rotation_takes_one_cx_for_each_angle():
    gates = []
    for state, value in enumerate(np.random.default_rng(0).uniform(-3, 3, 8)):
        ones = {line for line in range(3) if state >> line & 1}
        angle, zeros = halvable_angle(value), {0, 1, 2} - ones
        gates += [phase(angle, {*ones, 3}, zeros), phase(-angle, ones, {*zeros, 3})]
    assert count_cx(on_parities(spectrum(gates))) == 8


@given(st.lists(st.sampled_from([0, 0, 0, 0.5, -0.5, 0.123, 1.123, 0.9]), min_size=16, max_size=16))
def test_a_table_has_its_phases(turns):
    gates = phases_of_table(np.array(turns, dtype=float))
    assert close(matrix(gates, 4), np.diag(np.exp(2j * np.pi * np.array(turns))))


def test_a_table_with_structure_has_few_phases():
    states, noise = np.arange(64), 1e-15 * np.random.default_rng(0).normal(size=64)
    assert len(phases_of_table(0.0137 * states + noise)) == 6
    assert len(phases_of_table(0.2 + 0.3 * (states & 0b1101 == 0b0100) + noise)) == 2
