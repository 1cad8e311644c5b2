import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.analysis.needs import (
    COHERENT,
    DEAD,
    VALUE,
    any_phase,
    is_needless,
    step_back,
    unseen_phases,
)
from qiskit_revopt.core.gates import PHASE, SWAP, Z_ANGLE, H, V, X, cnot, hadamard, phase, toffoli
from qiskit_revopt.core.network import Network
from tests.support import networks, unitary


@settings(max_examples=150)
@given(networks(max_lines=4, max_gates=6, kinds=(X, X, X, SWAP, V, PHASE, H)), st.data())
def test_what_is_measured_commutes_with_what_is_not_needed(network, data):
    width = network.num_lines
    measured = data.draw(st.integers(0, (1 << width) - 1))
    needs = [VALUE if measured >> line & 1 else DEAD for line in range(width)]
    for gate in reversed(network.gates):
        step_back(gate, needs)
    matrix, weights = unitary(network), np.arange(1 << width) & measured
    observed = matrix.conj().T @ np.diag(weights) @ matrix
    for line, need in enumerate(needs):
        for gate in [toffoli(line), phase(Z_ANGLE, [line])][need:]:
            pauli = unitary(Network.from_gates(width, [gate]))
            assert np.allclose(pauli @ observed, observed @ pauli)


def test_a_copy_is_needless_unless_its_source_interferes():
    assert is_needless(cnot(0, 1), [VALUE, DEAD])
    assert not is_needless(cnot(0, 1), [COHERENT, DEAD])


def test_a_phase_is_unseen_between_the_last_h_and_a_mark():
    network = Network.from_gates(2, [hadamard(0), cnot(0, 1), any_phase(0), any_phase(1)])
    unseen = unseen_phases(network)
    assert (unseen[0], unseen[1]) == (set(), {0, 1})
    assert unseen_phases(network.with_gates(network.gates[:2])) == {}
