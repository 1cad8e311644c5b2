from hypothesis import given

from qiskit_revopt.core.gates import SWAP, X
from qiskit_revopt.verification.classical.bit_parallel import (
    all_states,
    run_in_place,
    to_states,
    to_words,
)
from tests.support import networks, permutation


@given(networks(min_lines=7, max_lines=7, kinds=(X, SWAP)))
def test_two_words_of_states_match_the_reference(network):
    words = to_words(range(128), 7)
    run_in_place(network, words)
    assert to_states(words) == permutation(network)


def test_only_the_free_lines_are_counted_through():
    states = {state for words in all_states(70, [1, 69]) for state in to_states(words)}
    assert states == {0, 2, 1 << 69, 2 | 1 << 69}
