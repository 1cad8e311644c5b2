import random

import pytest

from qiskit_revopt.core.costs import T
from qiskit_revopt.core.network import Network
from qiskit_revopt.phases.folding import fold_phases
from qiskit_revopt.search.polish.t_count import reduce_t_count
from tests.support import context, same_unitary
from tests.support_lowered import on_parity, random_lowered, t


@pytest.mark.parametrize("seed", range(12))
def test_t_reduction_through_clifford_gates_and_across_layers(seed):
    generator, gates = random.Random(seed), []
    for part in range(3):
        for _ in range(30):
            lines = generator.sample(range(5), generator.randint(1, 4))
            gates += on_parity(lines, t(lines[-1], generator.choice([1, 3, 7])))
        gates += random_lowered(3 * seed + part, 5, 8, (3, 3, 2, seed % 2))
    network = fold_phases(Network.from_gates(5, gates))
    result = reduce_t_count(network, context(cost=T, effort=3))
    assert same_unitary(result, network)
    assert T.of(result) < T.of(network)
