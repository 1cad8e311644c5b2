from itertools import permutations

import numpy as np

from qiskit_revopt.core.costs import QUANTUM
from qiskit_revopt.synthesis.exact.three_lines import exact_circuit
from tests.support import permutation

EVERY = np.array(list(permutations(range(8))))


def test_sizes_on_three_lines_match_the_published_counts():
    sizes = [len(exact_circuit(values, negative_controls=False)) for values in EVERY]
    assert np.bincount(sizes).tolist() == [1, 12, 102, 625, 2780, 8921, 17049, 10253, 577]
    assert round(np.mean([len(exact_circuit(values)) for values in EVERY]), 4) == 4.5755


def test_each_cost_has_its_own_optimum():
    gains = []
    for values in EVERY[::211]:
        few, cheap = (exact_circuit(values, **kw).to_network() for kw in ({}, {"cost": QUANTUM}))
        assert permutation(few) == permutation(cheap) == values.tolist()
        gains.append(QUANTUM.of(few) - QUANTUM.of(cheap))
    assert min(gains) == 0 < max(gains)
