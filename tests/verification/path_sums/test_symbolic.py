import pytest

from qiskit_revopt.core.gates import Z_ANGLE, cnot, hadamard, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.verification.numeric.blocks import fused
from qiskit_revopt.verification.path_sums.symbolic import moved_state, sparse_state


def test_a_conjugated_ccz_undoes_a_toffoli_on_any_number_of_lines():
    gates = [
        g
        for a in range(0, 90, 3)
        for g in (
            hadamard(a),
            phase(Z_ANGLE, range(a, a + 3)),
            hadamard(a),
            toffoli(a, [a + 1, a + 2]),
        )
    ]
    assert moved_state(fused(Network.from_gates(90, gates)), {}) is None
    assert moved_state(fused(Network.from_gates(90, gates[:-1])), {}) >> 88 == 0b11


def test_a_wide_cat_state_has_two_amplitudes():
    network = Network.from_gates(80, [hadamard(0), *(cnot(0, line) for line in range(1, 80))])
    assert sparse_state(fused(network), 0) == pytest.approx({0: 0.5**0.5, (1 << 80) - 1: 0.5**0.5})
