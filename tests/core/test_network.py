import numpy as np
import pytest
from hypothesis import given

from qiskit_revopt.core.errors import LimitError
from qiskit_revopt.core.gates import PHASE, SWAP, VDG, H, V, X, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.window import Window
from tests.support import networks, same_unitary, unitary

ALL_KINDS = (X, SWAP, V, VDG, PHASE, H)


@given(networks(kinds=ALL_KINDS))
def test_inverse_undoes_the_network(network):
    network = network.with_phase(12345 << 40)
    assert np.allclose(unitary(network + network.inverse()), np.eye(1 << network.num_lines))


@given(networks(kinds=ALL_KINDS))
def test_take_and_compact_keep_the_gates(network):
    assert network.take(range(0, len(network), 2)).gates == network.gates[::2]
    narrow, lines = network.compacted()
    assert narrow.relabelled(lines, network.num_lines) == network


@given(networks(kinds=ALL_KINDS))
def test_gates_that_claim_to_commute_do(network):
    for a, b in zip(network.gates, network.gates[1:], strict=False):
        if a.commutes_with(b):
            assert same_unitary(network.with_gates([a, b]), network.with_gates([b, a]))


@given(networks())
def test_window_round_trip(network):
    assert Window.from_network(network).to_network() == network


@pytest.mark.parametrize("width", [63, 64])
def test_window_reaches_the_last_bit(width):
    top = width - 1
    network = Network.from_gates(width, [toffoli(0, [top]), toffoli(1, [], [top]), toffoli(top)])
    assert Window.from_network(network).to_network() == network


def test_window_refuses_65_lines():
    with pytest.raises(LimitError, match="64"):
        Window.from_network(Network.from_gates(65))
