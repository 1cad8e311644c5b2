import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X
from qiskit_revopt.verification.numeric.blocks import fused
from qiskit_revopt.verification.numeric.sampling import output_of
from tests.support import networks, unitary


@given(networks(min_lines=3, max_lines=4, kinds=(X, SWAP, V, PHASE, H)), st.integers(0, 7))
def test_a_basis_state_turns_into_its_column(network, state):
    output, column = output_of(fused(network), state), unitary(network)[:, state]
    assert np.allclose([output.get(row, 0) for row in range(len(column))], column)
