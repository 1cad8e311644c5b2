from hypothesis import given

from qiskit_revopt.core.costs import T
from qiskit_revopt.core.network import Network
from qiskit_revopt.phases.polynomial import PhasePolynomial
from tests.support import same_unitary
from tests.support_lowered import lowered_networks, on_parity, t


@given(lowered_networks())
def test_a_round_trip_keeps_the_unitary(network):
    assert same_unitary(PhasePolynomial.from_network(network).to_network(), network)


def test_two_angles_on_one_parity_are_one_term():
    network = Network.from_gates(2, [*on_parity((0, 1), t(1)), *on_parity((1, 0), t(0))])
    result = PhasePolynomial.from_network(network).to_network()
    assert same_unitary(result, network) and T.of(result) == 0
