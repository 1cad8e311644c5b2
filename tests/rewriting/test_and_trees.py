import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.depth import two_qubit_depth
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.and_trees import with_and_trees
from tests.support import networks, same_action


@given(networks(4, 9, 5, (X, X, PHASE, SWAP, V, H)), st.integers(0, 3), st.booleans())
def test_and_trees_act_alike_where_the_clean_lines_are_zero(network, extra, has_own):
    clean = frozenset([*range(network.num_lines, network.num_lines + extra), *[0] * has_own])
    wide = network.widened(extra)
    assert same_action(with_and_trees(wide, clean), wide, clean)


@pytest.mark.parametrize(("clean", "toffoli_layers"), [(62, 11), (2, 40)])
def test_64_controls_take_few_layers(clean, toffoli_layers):
    network = Network.from_gates(65 + clean, [toffoli(64, range(64))])
    result = with_and_trees(network, frozenset(range(65, 65 + clean)))
    assert two_qubit_depth(result) <= 6 * toffoli_layers
