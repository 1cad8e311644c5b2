from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.boolean.product_trees import lines_for_products, look_up_by_trees
from tests.support import permutation


@given(st.lists(st.integers(0, 3), min_size=16, max_size=16), st.integers(1, 3))
def test_the_table_is_added_and_the_helpers_come_back(values, low_bits):
    clean = range(6, 6 + lines_for_products(4, low_bits))
    network = Network.from_gates(clean.stop, look_up_by_trees(values, [4, 5], clean, low_bits))
    assert permutation(network)[:64] == [state ^ values[state % 16] << 4 for state in range(64)]
