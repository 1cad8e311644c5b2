import numpy as np
import pytest
from hypothesis import given
from qiskit.circuit import library
from qiskit.quantum_info import random_unitary

from qiskit_revopt.core.angles import halvable_angle
from qiskit_revopt.core.gates import PHASE, SWAP, T_ANGLE, H, V, X, inverted
from qiskit_revopt.synthesis.diagonal.one_line import gates_of, matrix_of, rotation
from tests.support import networks, unitary
from tests.support_angles import close, matrix


@pytest.mark.parametrize("angle", [0.3, -5.0, 2 * np.pi, 1e-9])
@pytest.mark.parametrize("axis", "xyz")
def test_a_rotation_is_qiskits_and_its_inverse_is_its_mirror_image(axis, angle):
    gates = rotation(axis, halvable_angle(angle))
    assert close(matrix(gates, 1), getattr(library, f"R{axis.upper()}Gate")(angle).to_matrix())
    assert rotation(axis, halvable_angle(-angle)) == inverted(gates)


@pytest.mark.parametrize("seed", range(20))
def test_any_unitary_is_phases_in_its_own_basis(seed):
    wanted = random_unitary(2, seed=seed).data
    assert close(matrix(gates_of(wanted), 1), wanted)


@pytest.mark.parametrize("name", ["IGate", "XGate", "YGate", "HGate", "SXGate", "TGate"])
def test_clifford_t_gates_stay_in_clifford_t(name):
    wanted = getattr(library, name)().to_matrix()
    gates = gates_of(wanted)
    assert close(matrix(gates, 1), wanted) and not any(gate.angle % T_ANGLE for gate in gates)


@given(networks(max_lines=3, kinds=(X, H, PHASE, SWAP, V)))
def test_the_matrix_of_gates(network):
    assert close(matrix_of(network, network.num_lines), unitary(network))
