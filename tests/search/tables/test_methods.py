import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.tables import PRESENT, hidden_weighted_bit
from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gates import SWAP, X
from qiskit_revopt.search.tables.methods import lower_permutation
from qiskit_revopt.search.tables.multiplexers import lower_by_multiplexers
from tests.support import context, networks, permutation, same_unitary, unitary

FREE_SWAPS = frozenset(["output_permutation"])


@given(networks(max_lines=6, kinds=(X, X, SWAP)), st.integers(0, 2), st.booleans())
def test_a_block_lowers_exactly_from_its_table(network, effort, free_swaps):
    options = context(effort=effort, allow=FREE_SWAPS if free_swaps else frozenset())
    lowered = lower_by_multiplexers(np.array(permutation(network)), options, network)
    assert same_unitary(lowered, network) and lowered.sizes.max(initial=0) <= 2
    assert free_swaps or SWAP not in lowered.kinds


@pytest.mark.parametrize(("width", "mean_cx"), [(3, 9.5), (4, 29), (5, 90), (6, 260), (8, 1750)])
def test_random_permutations_keep_their_quality(width, mean_cx):
    rng, counts = np.random.default_rng(width), []
    for _ in range(256 >> width):
        values = rng.permutation(1 << width)
        lowered = lower_permutation(values, context())
        assert np.allclose(unitary(lowered), np.eye(len(values))[:, values])
        counts.append(CX.of(lowered))
    assert np.mean(counts) <= mean_cx


@pytest.mark.parametrize(
    ("values", "options", "cost"),
    [
        (PRESENT, context(), 24),
        (PRESENT, context(allow=FREE_SWAPS), 20),
        (PRESENT, context(cost=T), 24),
        (hidden_weighted_bit(4), context(), 21),
        (hidden_weighted_bit(5), context(), 75),
    ],
)
def test_structured_functions_keep_their_quality(values, options, cost):
    lowered = lower_permutation(np.array(values), options)
    assert np.allclose(unitary(lowered), np.eye(len(values))[:, values])
    assert options.cost(lowered) <= cost


def test_an_expired_deadline_still_gives_an_exact_circuit():
    values = np.random.default_rng(0).permutation(32)
    lowered = lower_permutation(values, context(effort=3, deadline=0))
    assert np.allclose(unitary(lowered), np.eye(32)[:, values])
