from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.analysis.narrow_blocks import narrow_blocks
from qiskit_revopt.core.gates import PHASE, SWAP, H, X
from tests.support import networks, same_unitary

mixed = networks(2, 6, 20, (X, X, X, SWAP, PHASE, H))


@given(mixed, st.integers(2, 4))
def test_narrow_blocks_are_an_equivalent_order(network, width):
    groups = narrow_blocks(network, width)
    order = [position for group in groups for position in group]
    assert sorted(order) == list(range(len(network)))
    assert same_unitary(network.take(order), network)
    for block in (network.take(group) for group in groups if len(group) > 1):
        assert block.is_classical and len(block.used_lines()) <= width
