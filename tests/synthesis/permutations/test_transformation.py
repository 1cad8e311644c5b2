from functools import partial
from itertools import permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.tables import WORST_3, WORST_4
from qiskit_revopt.synthesis.permutations.transformation import (
    mexor,
    mexor_gates,
    transformation_based,
)

reduced = partial(transformation_based, reduce_controls=True)
bidirectional = partial(reduced, bidirectional=True)
tables = st.integers(1, 6).flatmap(lambda n: st.permutations(range(1 << n))).map(np.array)


def test_the_papers_examples():
    assert [len(transformation_based(np.array(v))) for v in (WORST_3, WORST_4)] == [17, 49]
    assert len(transformation_based(np.array([1, 0, 3, 2, 5, 7, 4, 6]))) == 4
    decrement = np.array([7, 0, 1, 2, 3, 4, 5, 6])
    assert (len(transformation_based(decrement)), len(bidirectional(decrement))) == (7, 3)


def test_the_papers_means_on_three_lines():
    every = np.array(list(permutations(range(8))))
    assert round(np.mean([len(transformation_based(v)) for v in every]), 3) == 8.671
    assert np.mean([len(bidirectional(v)) for v in every]) <= 7.26


@given(tables.filter(lambda values: len(values) > 2))
def test_mexor_keeps_its_bound_and_computes_each_product_once(values):
    gates = mexor_gates(values)
    assert len(gates) <= 2 * len(values) - 4
    wide = np.count_nonzero(np.bitwise_count(mexor(values).positive) > 1)
    assert wide == sum(controls.bit_count() > 1 for controls, _ in gates)
