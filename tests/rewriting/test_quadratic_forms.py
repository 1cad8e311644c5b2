import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import QUANTUM, T
from qiskit_revopt.core.gates import toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.quadratic_forms import with_factored_quadratic_forms
from tests.support import permutation

terms = st.tuples(
    st.permutations(range(5)), st.integers(0, 2), st.integers(0, 2), st.integers(5, 6)
)


@given(st.lists(terms, max_size=12))
def test_any_sum_keeps_its_function_in_at_most_half_as_many_toffolis_as_inputs(drawn):
    gates = [toffoli(t, lines[:ones], lines[ones:2][:zeros]) for lines, ones, zeros, t in drawn]
    network = Network.from_gates(7, gates)
    result = with_factored_quadratic_forms(network, T)
    assert permutation(result) == permutation(network)
    assert (result.sizes == 3).sum() <= 2 * (5 // 2)


@pytest.mark.parametrize(
    ("gates", "cost"),
    [
        ([toffoli(3, [0, 1]), toffoli(3, [2], [0])], 8),
        ([toffoli(3, pair) for pair in [(0, 1), (0, 2), (1, 2)]], 10),
    ],
    ids=["choose", "majority"],
)
def test_choose_and_majority_take_one_toffoli(gates, cost):
    network = Network.from_gates(4, gates)
    result = with_factored_quadratic_forms(network, QUANTUM)
    assert permutation(result) == permutation(network)
    assert QUANTUM.of(result) == cost
