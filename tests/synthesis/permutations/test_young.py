import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.synthesis.permutations.young import young_cascade
from tests.support import cascade_table


@given(st.integers(1, 8), st.integers(0, 99), st.booleans(), st.booleans())
def test_young_needs_at_most_2n_minus_1_gates(width, seed, free_swaps, by_monomials):
    values = np.random.default_rng(seed).permutation(1 << width)
    prices = np.arange(1, width + 2) if by_monomials else None
    cascade = young_cascade(values, trials=4, seed=seed, prices=prices, free_swaps=free_swaps)
    assert cascade_table(cascade) == values.tolist() and len(cascade.gates) < 2 * width
    assert free_swaps or not cascade.swaps


@given(st.integers(2, 7), st.integers(0, 99), st.booleans())
def test_young_with_changes_of_variables(width, seed, free_swaps):
    values = np.random.default_rng(seed).permutation(1 << width)
    cascade = young_cascade(values, trials=9, seed=seed, free_swaps=free_swaps, spread=True)
    assert cascade_table(cascade) == values.tolist() and (free_swaps or not cascade.swaps)


def test_young_leaves_control_lines_alone():
    states = np.arange(256)
    values = states & 0xF0 | (states + (states >> 4)) & 15
    cascade = young_cascade(values, trials=20)
    assert cascade_table(cascade) == values.tolist()
    assert sorted(gate.target for gate in cascade.gates) == [0, 1, 2, 3]
