import numpy as np
from hypothesis import given

from qiskit_revopt.analysis import mirrors
from qiskit_revopt.analysis.mirrors import mirrored_pairs
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, cnot, hadamard, inverted, toffoli
from tests.support import networks, unitary

KINDS = (X, X, H, H, PHASE, SWAP, V)


def paired(gates):
    partners = mirrored_pairs(gates, [1] * len(gates))
    assert all(other < 0 or partners[other] == at for at, other in enumerate(partners))
    return [gate for gate, partner in zip(gates, partners, strict=True) if partner >= 0]


@given(networks(max_lines=3, max_gates=40, kinds=KINDS))
def test_the_paired_gates_alone_are_the_identity(network):
    assert np.allclose(
        unitary(network.with_gates(paired(list(network)))), np.eye(1 << network.num_lines)
    )


@given(networks(min_lines=4, max_lines=4, kinds=KINDS))
def test_mirror_images_pair_off_wherever_they_stand(network):
    half, odd = list(network), [cnot(0, 4), cnot(1, 4), cnot(2, 4)]
    gates = [odd[0], *half, odd[1], *inverted(half), odd[2]]
    assert len(paired(gates)) == 2 * len(half)


def test_layers_in_the_same_order_pair_off():
    layer = [hadamard(0), hadamard(1), cnot(2, 3), cnot(4, 5)]
    assert paired([*layer, toffoli(0, [1, 3, 5]), *layer]) == layer * 2


def test_pairs_that_cross_do_not_both_count():
    assert len(paired([cnot(0, 1), cnot(1, 0)] * 2)) == 2


def test_a_long_sequence_goes_in_pieces(monkeypatch):
    monkeypatch.setattr(mirrors, "_PIECE", 4)
    half = [cnot(line, line + 1) for line in range(9)]
    assert len(paired([*half, toffoli(3), *reversed(half)])) == 18
