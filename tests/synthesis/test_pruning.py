import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.pruning import pruned
from tests.support import networks, permutation


@given(networks(min_lines=3), st.integers(0, 99))
def test_keeps_the_bits_that_matter(network, seed):
    values = np.array(permutation(network))
    care = np.random.default_rng(seed).integers(0, len(values), len(values))
    result = pruned(network, values, care)
    assert not ((permutation(result) ^ values) & care).any() and len(result) <= len(network)


def test_a_gate_that_only_changes_garbage_goes():
    network = Network.from_gates(3, [toffoli(2, [0, 1]), cnot(2, 0)])
    assert list(pruned(network, np.array(permutation(network)), np.full(8, 4))) == [
        toffoli(2, [0, 1])
    ]
