import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import SWAP, X
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.permutations.beam import Library, beam_cascades
from qiskit_revopt.synthesis.permutations.cascade import Cascade, depends_on
from qiskit_revopt.synthesis.permutations.young import young_cascade
from tests.support import networks, permutation


def table_of(cascade):
    states = list(range(1 << cascade.num_lines))
    for target, function in cascade.gates:
        assert not depends_on(function, target, cascade.num_lines)
        states = [x ^ (function >> x & 1) << target for x in states]
    swaps = permutation(Network.from_gates(cascade.num_lines, cascade.swaps))
    return [swaps[x] for x in states]


@given(st.integers(1, 8), st.integers(0, 99), st.booleans(), st.booleans())
def test_young_needs_at_most_2n_minus_1_gates(width, seed, free_swaps, by_monomials):
    values = np.random.default_rng(seed).permutation(1 << width)
    prices = np.arange(1, width + 2) if by_monomials else None
    cascade = young_cascade(values, trials=4, seed=seed, prices=prices, free_swaps=free_swaps)
    assert table_of(cascade) == values.tolist() and len(cascade.gates) < 2 * width
    assert free_swaps or not cascade.swaps


@given(st.integers(2, 7), st.integers(0, 99), st.booleans())
def test_young_with_changes_of_variables(width, seed, free_swaps):
    values = np.random.default_rng(seed).permutation(1 << width)
    cascade = young_cascade(values, trials=9, seed=seed, free_swaps=free_swaps, spread=True)
    assert table_of(cascade) == values.tolist() and (free_swaps or not cascade.swaps)


def test_young_leaves_control_lines_alone():
    states = np.arange(256)
    values = states & 0xF0 | (states + (states >> 4)) & 15
    cascade = young_cascade(values, trials=20)
    assert table_of(cascade) == values.tolist()
    assert sorted(gate.target for gate in cascade.gates) == [0, 1, 2, 3]


@given(networks(kinds=(X, SWAP)), st.booleans())
def test_a_network_reads_as_a_cascade(network, free_swaps):
    assert table_of(Cascade.from_network(network, free_swaps=free_swaps)) == permutation(network)


@given(networks(min_lines=3, max_lines=6, max_gates=3, negative_controls=False), st.booleans())
def test_the_beam_finds_a_planted_circuit(network, free_swaps):
    values, library = np.array(permutation(network)), Library((1,) * 6, 0, False, free_swaps)
    found = beam_cascades(values, library, breadth=32, bound=9, weights=(2, 0, 1, 1, 1), count=2)
    assert len(found[0].gates) <= len(network)
    assert all(table_of(cascade) == values.tolist() for cascade in found)
