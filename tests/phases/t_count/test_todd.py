import numpy as np

from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.phases.t_count.todd import todd
from tests.support_lowered import cubic_sums


def test_todd_removes_the_shortest_identity_and_keeps_the_cubic_sums():
    assert len(todd(np.arange(1, 16), 4, 2, 10**9, random_state(0))[0]) == 0
    parities = np.unique(np.random.default_rng(0).integers(1, 1 << 9, 150))
    reduced, _ = todd(parities, 9, 2, 10**9, random_state(0))
    assert (cubic_sums(reduced, 9) == cubic_sums(parities, 9)).all()
    assert len(reduced) <= 36
