import numpy as np
import pytest
from hypothesis import given

from qiskit_revopt.core.costs import GATES
from qiskit_revopt.core.gates import H, X, cnot
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.runtime.budget import Budget
from qiskit_revopt.rewriting.windows import SCHEMES, WindowOptimizer, WindowSearch
from qiskit_revopt.synthesis.exact.three_lines import exact_circuit
from tests.support import networks, permutation, same_unitary


def exact(window, controls):
    return exact_circuit(np.array(permutation(window))).to_network()


def swept(network, scheme, rewrite=exact):
    optimizer = WindowOptimizer(rewrite, max_lines=3, sizes=(2, 3, 6))
    return WindowSearch(optimizer, GATES, Budget(), network.num_lines).sweep(network, scheme)


@pytest.mark.parametrize("scheme", SCHEMES)
@given(networks(kinds=(X, X, X, H)))
def test_the_unitary_is_kept_and_the_count_never_rises(scheme, network):
    result = swept(network, scheme)
    assert same_unitary(result, network) and len(result) <= len(network)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_window_shrinks_unless_the_optimizer_declines(scheme):
    network = Network.from_gates(3, [cnot(0, 1), cnot(1, 2), cnot(0, 1)])
    assert len(swept(network, scheme)) == 2
    assert swept(network, scheme, lambda window, controls: None) is network
