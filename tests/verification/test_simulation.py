import pytest
from hypothesis import given

from qiskit_revopt.core.errors import LimitError
from qiskit_revopt.core.gates import SWAP, X, cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.verification.simulation import simulate, truth_table
from tests.support import networks, permutation


@given(networks(max_lines=8, kinds=(X, SWAP)))
def test_tables_and_single_inputs_match_the_reference(network):
    expected = permutation(network)
    assert truth_table(network).tolist() == expected
    assert simulate(network, range(len(expected))) == expected


def test_a_table_of_several_batches():
    network = Network.from_gates(16, [toffoli(0, [15], [14]), cnot(0, 15), toffoli(14, [3, 15])])
    assert truth_table(network).tolist() == permutation(network)


@pytest.mark.parametrize("width", [63, 64, 65, 500])
def test_an_incrementer_across_the_word_boundary(width):
    network = Network.from_gates(width, [toffoli(t, range(t)) for t in reversed(range(width))])
    inputs = [0, 2 ** (width - 1) - 1, 2**width - 2, 2**width - 1]
    assert simulate(network, inputs) == [(x + 1) % 2**width for x in inputs]


def test_a_table_that_is_too_wide_is_refused():
    with pytest.raises(LimitError, match="26 lines"):
        truth_table(Network.from_gates(27))
