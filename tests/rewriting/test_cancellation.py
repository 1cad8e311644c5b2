import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.gates import NEGATIVE, PHASE, SWAP, VDG, H, V, X, cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.cancellation import cancel_gates
from tests.support import networks, same_unitary

KINDS = [(X,), (X, PHASE), (X, SWAP), (X, V, VDG), (X, PHASE, H), (X, SWAP, V, VDG, PHASE, H)]
dense = st.sampled_from(KINDS).flatmap(lambda kinds: networks(1, 4, 24, kinds))


@settings(max_examples=500)
@given(dense, st.booleans())
def test_cancellation_keeps_the_unitary(network, negative_controls):
    result = cancel_gates(network, negative_controls=negative_controls)
    assert same_unitary(result, network)
    assert len(result) <= len(network)


@given(networks(negative_controls=False))
def test_positive_networks_stay_positive_on_request(network):
    assert NEGATIVE not in cancel_gates(network, negative_controls=False).roles


@pytest.mark.parametrize("width", [63, 64, 65, 500])
def test_equal_toffolis_cancel_across_any_number_of_commuting_gates(width):
    gate = toffoli(width - 1, [0, 1])
    between = [toffoli(width - 1, [a, a + 1, a + 2 + b]) for a in range(2, 50, 2) for b in range(9)]
    between = [g._replace(negative=(59 + i % 2,)) for i, g in enumerate(between)]
    result = cancel_gates(Network.from_gates(width, [gate, *between, gate]), widest_merge=0)
    assert list(result) == between


def test_a_blocking_gate_keeps_a_pair_apart():
    network = Network.from_gates(3, [toffoli(2, [0, 1]), cnot(2, 0), toffoli(2, [0, 1])])
    assert cancel_gates(network) == network


def test_nots_become_polarities_and_neighbouring_cubes_merge():
    gates = [toffoli(0), toffoli(2, [0, 1]), toffoli(0), toffoli(2, [0, 1])]
    assert list(cancel_gates(Network.from_gates(3, gates))) == [cnot(1, 2)]
