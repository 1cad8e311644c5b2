import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import TURN, cnot
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.diagonal.parity_network import parity_network
from qiskit_revopt.synthesis.linear.patel_markov_hayes import gaussian_elimination
from tests.support import unitary
from tests.support_linear import invertible
from tests.support_lowered import parity_diagonal


def linear(matrix):
    return [cnot(*pair) for pair in gaussian_elimination(matrix).tolist()]


@given(st.dictionaries(st.integers(1, 15), st.integers(1, TURN - 1)), st.integers(0, 99))
def test_visits_each_parity_and_leaves_the_matrix(terms, seed):
    outputs = invertible(4, seed)
    network = Network.from_gates(4, parity_network(terms, outputs, linear, random_state(seed)))
    expected = unitary(Network.from_gates(4, linear(outputs))) @ parity_diagonal(terms, 4)
    assert np.allclose(unitary(network), expected)
