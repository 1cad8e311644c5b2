import numpy as np
import pytest

from qiskit_revopt.core.costs import QUANTUM
from qiskit_revopt.core.runtime.budget import Budget
from qiskit_revopt.synthesis.permutations.peeling import peeled
from qiskit_revopt.synthesis.table_structure import is_odd
from tests.support import permutation


@pytest.mark.parametrize(("width", "seed"), [(5, 0), (5, 1), (5, 2), (6, 0), (6, 1), (8, 0)])
def test_a_random_permutation_has_one_wide_gate_only_if_it_is_odd(width, seed):
    values = np.random.default_rng(seed).permutation(1 << width)
    network = peeled(values, QUANTUM, seed, Budget())
    assert permutation(network) == values.tolist()
    assert (network.sizes > 3).sum() == is_odd(values)
    assert QUANTUM.of(network) < 3 * width << width


@pytest.mark.parametrize("values", [np.arange(32), np.roll(np.arange(32), 1), np.arange(32) ^ 5])
def test_regular_permutations(values):
    assert permutation(peeled(values, QUANTUM, 0, Budget())) == values.tolist()


def test_more_tries_cost_less_and_no_time_gives_nothing():
    values = np.random.default_rng(0).permutation(64)
    once, often = (peeled(values, QUANTUM, 0, Budget(), tries) for tries in (1, 6))
    assert QUANTUM.of(often) < QUANTUM.of(once)
    assert peeled(values, QUANTUM, 0, Budget(deadline=0)) is None
