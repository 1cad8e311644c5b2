import pytest
from hypothesis import given

from qiskit_revopt.core.errors import InputError
from qiskit_revopt.core.gates import SWAP, X, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.normalise.transpositions import without_full_width_gates
from tests.support import networks, permutation


@given(networks(4, 6, 30, (X, X, SWAP)))
def test_even_permutations_need_no_spare_line_and_odd_ones_are_refused(network):
    width = network.num_lines
    longer = network.with_gates([*network, toffoli(0, range(1, width))])
    even, odd = (longer, network) if (network.sizes == width).sum() % 2 else (network, longer)
    result = without_full_width_gates(even)
    assert permutation(result) == permutation(even)
    assert (result.sizes < width).all()
    with pytest.raises(InputError, match="helper_lines=1"):
        without_full_width_gates(odd)


def test_every_pair_of_full_width_gates_on_four_lines():
    gates = [
        toffoli(t, [c for c in others if s >> c & 1], [c for c in others if not s >> c & 1])
        for t in range(4)
        for others in [[c for c in range(4) if c != t]]
        for s in range(16)
        if s >> t & 1
    ]
    for first in gates:
        for second in gates:
            network = Network.from_gates(4, [first, second])
            assert permutation(without_full_width_gates(network)) == permutation(network)


def test_an_exchange_is_not_carried_through_a_hadamard():
    wide = toffoli(0, [1, 2, 3])
    with pytest.raises(InputError, match="helper_lines=1"):
        without_full_width_gates(Network.from_gates(4, [wide, hadamard(1), wide]))
