import numpy as np
import pytest

from qiskit_revopt.core.gates import cnot
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.permutations.reed_muller import reed_muller
from tests.support import permutation


@pytest.mark.parametrize("width", [3, 6, 9])
def test_an_increment_takes_one_gate_a_line(width):
    values = np.roll(np.arange(1 << width), -1)
    network = reed_muller(values).to_network()
    assert permutation(network) == values.tolist() and len(network) == width


def test_a_linear_function_takes_only_cnots():
    values = permutation(Network.from_gates(5, [cnot(a, (a + 2) % 5) for a in range(5)]))
    network = reed_muller(np.array(values)).to_network()
    assert permutation(network) == values and network.sizes.max() == 2
