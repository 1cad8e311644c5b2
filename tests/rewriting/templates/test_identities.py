import numpy as np
from hypothesis import given

from qiskit_revopt.core.gates import VDG, V, X
from qiskit_revopt.rewriting.templates.identities import moved_input
from tests.support import networks, unitary


@given(networks(max_lines=3, max_gates=4, kinds=(X, V, VDG)).filter(len))
def test_agrees_with_the_matrix(network):
    is_identity = np.allclose(unitary(network), np.eye(1 << network.num_lines))
    assert (moved_input(network.gates) is None) == is_identity
    assert moved_input((network + network.inverse()).gates) is None
