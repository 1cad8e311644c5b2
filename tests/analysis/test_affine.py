import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.analysis.affine import affine_action
from qiskit_revopt.core.gates import T_ANGLE, TURN, cnot, fredkin, phase, toffoli
from qiskit_revopt.core.network import Network
from tests.support import unitary
from tests.support_lowered import parity_diagonal

GATES = [
    gate
    for a, b in [(0, 1), (1, 2), (2, 0)]
    for gate in (
        *(cnot(a, b), toffoli(a, [], [b]), toffoli(a), fredkin(a, b)),
        *(phase(T_ANGLE, [a]), phase(3 * T_ANGLE, [], [a])),
    )
]


@given(st.lists(st.sampled_from(GATES), max_size=12))
def test_the_action_is_the_unitary(gates):
    block = Network.from_gates(3, gates)
    action = affine_action(block)
    bits = np.arange(8)[:, None] >> np.arange(3) & 1
    images = (bits @ action.matrix.T % 2) @ (1 << np.arange(3)) ^ action.offset
    diagonal = parity_diagonal(action.terms, 3) * np.exp(2j * np.pi * action.phase / TURN)
    assert np.allclose(unitary(block)[images], diagonal)
