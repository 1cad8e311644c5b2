import numpy as np
import pytest

from qiskit_revopt.core.truth_table import moved_bits
from qiskit_revopt.synthesis.permutations.output_permutation import best_output_order


@pytest.mark.parametrize("order", [(1, 0, 2), (2, 0, 3, 1), (5, 0, 1, 2, 3, 4)])
def test_undoes_a_reordering_of_the_outputs_within_its_trials(order):
    states, tried = np.arange(1 << len(order)), []
    values = moved_bits(states, order)

    def price(lines):
        tried.append(lines)
        return int(np.bitwise_count(moved_bits(values, lines) ^ states).sum())

    found = best_output_order(values, price, 30)
    assert np.array_equal(moved_bits(values, found), states) and len(tried) <= 30
