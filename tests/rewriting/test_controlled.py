import numpy as np
from hypothesis import given
from scipy.linalg import block_diag

from qiskit_revopt.core.angles import halvable_angle
from qiskit_revopt.core.gates import (
    PHASE,
    SWAP,
    H,
    V,
    X,
    cnot,
    fredkin,
    hadamard,
    inverted,
    phase,
    toffoli,
)
from qiskit_revopt.rewriting.controlled import controlled, simplest_controlled
from qiskit_revopt.synthesis.diagonal.one_line import rotation
from tests.support import networks, unitary
from tests.support_angles import close, matrix

KINDS = (X, H, H, PHASE, SWAP, V)


def switched(gates, line):
    return [gate for gate in gates if line in gate.controls]


@given(networks(min_lines=3, max_lines=3, max_gates=24, kinds=KINDS))
def test_the_result_acts_only_under_its_controls(network):
    gates, identity = [*network, phase(123 << 50)], np.eye(8)
    wanted = block_diag(identity, unitary(network.with_gates(gates)), identity, identity)
    assert close(matrix(controlled(gates, [3], [4], turns_hadamards=True), 5), wanted)
    assert close(matrix(simplest_controlled(gates, [3], [4]), 5), wanted)
    plain = controlled(gates, [3], [4])
    assert plain is None or close(matrix(plain, 5), wanted)


def test_a_lone_hadamard_takes_the_option():
    assert controlled([hadamard(0), cnot(0, 1)], [2]) is None


def test_mirror_images_in_the_middle_take_no_control():
    prepare = [*rotation("y", halvable_angle(0.4)), toffoli(2, [0, 1]), hadamard(1)]
    reflection = phase(halvable_angle(0.9), [0, 1, 2])
    step = [cnot(0, 2), *inverted(prepare), reflection, *prepare]
    assert len(switched(controlled(step, [3]), 3)) == 2


def test_a_power_is_multiplied_out_first():
    step = [fredkin(0, 1), fredkin(1, 2), toffoli(0), toffoli(1), toffoli(2)]
    assert simplest_controlled(step * 6, [3]) == []


def test_rotations_about_different_axes_become_one():
    gates = [gate for axis in "xyzx" for gate in rotation(axis, halvable_angle(0.5))]
    assert len(switched(simplest_controlled(gates, [1, 2, 3]), 1)) == 2
