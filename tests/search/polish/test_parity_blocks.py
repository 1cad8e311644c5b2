from qiskit_revopt.core.costs import CX
from qiskit_revopt.search.polish.parity_blocks import resynthesize_parity_blocks
from tests.support import context, same_unitary
from tests.support_lowered import random_lowered


def test_blocks_are_built_afresh():
    saved = 0
    for seed in range(12):
        network = random_lowered(seed, 6, 120, (30, 1, 4, 2))
        result = resynthesize_parity_blocks(network, context(), 6, 2, 10_000)
        assert same_unitary(result, network)
        assert CX.of(result) <= CX.of(network)
        saved += CX.of(network) - CX.of(result)
    assert saved > 100
