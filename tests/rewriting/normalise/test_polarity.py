from hypothesis import given

from qiskit_revopt.core.gates import NEGATIVE, PHASE, SWAP, H, V, X, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.normalise.polarity import with_positive_controls
from tests.support import networks, same_unitary


@given(networks(kinds=(X, SWAP, V, PHASE, H)))
def test_no_negative_control_is_left(network):
    result = with_positive_controls(network)
    assert NEGATIVE not in result.roles and same_unitary(result, network)


def test_a_line_stays_negated_between_two_uses():
    network = Network.from_gates(3, [toffoli(1, [], [0]), toffoli(2, [], [0])])
    assert len(with_positive_controls(network)) == 4
