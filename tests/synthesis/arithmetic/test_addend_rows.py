from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.functions.arithmetic import Addition
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.arithmetic.addend_rows import add_by_rows
from tests.support_functions import assert_computes


@given(st.lists(st.integers(1, 15), min_size=3, max_size=3), st.booleans())
def test_adds_a_weighted_sum(weights, fewest_digits):
    addition = Addition(3, 4, tuple(((line,), weight) for line, weight in enumerate(weights)))
    gates = add_by_rows(
        addition.register, dict(enumerate(weights)), clean=range(7, 11), fewest_digits=fewest_digits
    )
    assert_computes(Network.from_gates(11, gates), addition, clean=4)
