import numpy as np
from hypothesis import given

from qiskit_revopt.core.gates import PHASE, SWAP, VDG, H, V, X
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
