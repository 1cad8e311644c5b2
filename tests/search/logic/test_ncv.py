import pytest
from hypothesis import given

from qiskit_revopt.core.costs import NCV
from qiskit_revopt.core.errors import InputError
from qiskit_revopt.core.gates import PHASE, SWAP, VDG, H, V, X, cnot, fredkin, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.ncv import is_ncv
from qiskit_revopt.search.logic.ncv import optimize_ncv
from tests.support import context, networks, same_unitary


def optimized(network, **options):
    result = optimize_ncv(network, context(cost=NCV, **options))
    added = range(network.num_lines, result.num_lines)
    assert same_unitary(result, network.widened(len(added)), clean=added)
    return result


@given(networks(1, 5, 8, (X, X, X, SWAP, V, VDG, PHASE, H)))
def test_any_network_is_mapped_exactly(network):
    result = optimized(network.with_phase(3), effort=1, helper_lines=1)
    assert all(map(is_ncv, result))
    assert result.phase == 3


@given(networks(2, 5, 5, (X, X, SWAP)))
def test_the_result_costs_no_more_than_the_estimate(network):
    network = network.widened(1)
    assert len(optimized(network)) <= NCV.of(network)


@pytest.mark.parametrize(
    ("width", "gates", "expected"),
    [
        (3, [toffoli(2, [0, 1]), cnot(1, 0)], 4),  # Peres
        (3, [cnot(0, 1), toffoli(2, [0, 1])], 4),
        (4, [toffoli(3, [0, 1]), cnot(0, 1), toffoli(3, [1, 2]), cnot(1, 2)], 6),  # full adder
        (8, [toffoli(5, [0, 1, 2, 3]), toffoli(6, [0, 1, 2, 4])], 32),
    ],
)
def test_neighbours_share_gates(width, gates, expected):
    assert len(optimized(Network.from_gates(width, gates))) <= expected


def test_an_odd_permutation_needs_a_helper_and_takes_no_more_than_pay():
    network = Network.from_gates(4, [toffoli(3, [0, 1, 2])])
    with pytest.raises(InputError, match="helper_lines=1"):
        optimized(network)
    assert [optimized(network, helper_lines=h).num_lines for h in (1, 5, "auto")] == [5, 5, 5]


def test_an_even_permutation_needs_none():
    network = Network.from_gates(4, [toffoli(3, [0, 1, 2]), cnot(3, 0), toffoli(0, [1, 2, 3])])
    assert all(map(is_ncv, optimized(network)))


def test_final_swaps_stay_if_they_are_free():
    network = Network.from_gates(3, [toffoli(2, [0, 1]), fredkin(0, 2)])
    assert optimized(network, allow=frozenset(["output_permutation"])).gates[-1] == fredkin(0, 2)
    assert SWAP not in optimized(network).kinds
