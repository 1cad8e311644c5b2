from hypothesis import given, settings

from qiskit_revopt.core.gates import PHASE, Z_ANGLE, H, X, hadamard, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.normalise.hadamards import remove_hadamard_pairs
from tests.support import networks, same_unitary


@settings(max_examples=300)
@given(networks(1, 3, 16, (X, PHASE, H, H)))
def test_removing_hadamards_keeps_the_unitary(network):
    assert same_unitary(remove_hadamard_pairs(network), network)


def test_a_conjugated_ccz_is_a_toffoli():
    gates = [hadamard(1), phase(Z_ANGLE, [0, 1, 2]), hadamard(1)]
    assert list(remove_hadamard_pairs(Network.from_gates(3, gates))) == [toffoli(1, [0, 2])]
