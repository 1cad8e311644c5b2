import numpy as np
from hypothesis import given

from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X
from qiskit_revopt.verification.numeric.blocks import fused
from qiskit_revopt.verification.numeric.dense import DenseCircuit
from tests.support import networks, unitary


@given(networks(kinds=(X, SWAP, V, PHASE, H)))
def test_fused_blocks_give_the_matrix(network):
    columns = np.eye(1 << network.num_lines, dtype=complex)
    assert np.allclose(DenseCircuit(fused(network)).applied(columns), unitary(network))
