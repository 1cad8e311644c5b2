from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import SWAP, X
from qiskit_revopt.synthesis.permutations.cascade import Cascade
from tests.support import cascade_table, networks, permutation


@given(networks(kinds=(X, SWAP)), st.booleans())
def test_a_network_reads_as_a_cascade(network, free_swaps):
    assert cascade_table(Cascade.from_network(network, free_swaps=free_swaps)) == permutation(
        network
    )
