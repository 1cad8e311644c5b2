from hypothesis import given

from qiskit_revopt.core.gates import PHASE, SWAP, H, X, fredkin
from qiskit_revopt.rewriting.normalise.swaps import split_off_swaps
from tests.support import networks, same_unitary

mixed = networks(2, 6, 20, (X, X, X, SWAP, PHASE, H))


@given(mixed)
def test_swaps_move_to_the_end(network):
    network = network.with_gates([fredkin(0, 1), *network])
    body, swaps = split_off_swaps(network)
    assert not any(gate.kind == SWAP and not gate.controls for gate in body)
    assert same_unitary(body.with_gates([*body, *swaps]), network)
