from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.functions.lookup import Lookup
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.boolean.unary_iteration import unary_iteration
from tests.support_functions import assert_computes


@given(st.lists(st.integers(0, 3), min_size=16, max_size=16), st.integers(0, 2), st.integers(2, 4))
def test_reads_the_table_and_cleans_its_lines(values, leaf_bits, clean):
    gates = unary_iteration(values, range(4), [4, 5], range(6, 6 + clean), leaf_bits)
    assert_computes(Network.from_gates(6 + clean, gates), Lookup(4, 2, tuple(values)), clean)
