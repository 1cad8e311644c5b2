import random

import pytest
from hypothesis import given

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gates import PHASE, SWAP, T_ANGLE, H, X, cnot, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.normalise.swaps import split_off_swaps
from qiskit_revopt.search import pipeline
from qiskit_revopt.search.lower import lower_gates, lower_roughly
from qiskit_revopt.search.tables.dense_blocks import multiplexer_bound
from qiskit_revopt.search.variants import AS_WRITTEN, DENSE_BLOCKS, best_lowering
from tests.support import context, networks, same_action

mixed = networks(2, 6, 20, (X, X, X, SWAP, PHASE, H))


def optimize_and_lower(network, options):
    return pipeline.run(network, options).result


def dense(lines, count, seed):
    rng = random.Random(seed)
    return [toffoli(t, c) for t, *c in (rng.sample(lines, 3) for _ in range(count))]


@given(mixed)
def test_local_lowering_is_exact(network):
    assert same_action(lower_roughly(network, context(), local=True), network)


def test_dense_blocks_inside_a_wider_circuit_are_built_afresh():
    first, second = dense([0, 1, 2, 3], 60, 1), dense([3, 5, 6, 7], 60, 2)
    network = Network.from_gates(8, [*first, hadamard(3), *second], T_ANGLE)
    result = best_lowering(network, context(), [AS_WRITTEN, DENSE_BLOCKS]).result
    assert same_action(result, network)
    assert CX.of(result) <= 2 * multiplexer_bound(4) < CX.of(lower_gates(network, context()))


@pytest.mark.parametrize("cost", [CX, T], ids=["cx", "t"])
@pytest.mark.parametrize("helper_lines", [1, 9, "auto"])
def test_helper_lines_are_added_only_as_far_as_they_are_used(helper_lines, cost):
    network = Network.from_gates(7, [toffoli(6, range(6))])
    result = optimize_and_lower(network, context(cost=cost, helper_lines=helper_lines))
    added = range(7, result.num_lines)
    assert added and set(added) <= set(result.used_lines())
    assert same_action(result, network.widened(len(added)), added)
    assert cost.of(result) <= (30 if cost is CX else 39)


def test_a_free_output_order_saves_cx_gates():
    rotation = [cnot(a, b) for i in range(3) for a, b in ((i, i + 1), (i + 1, i), (i, i + 1))]
    network = Network.from_gates(4, [toffoli(0, [1, 2]), *rotation])
    result = optimize_and_lower(network, context(allow=frozenset(["output_permutation"])))
    assert same_action(result, network)
    assert CX.of(split_off_swaps(result)[0]) == 6 < CX.of(optimize_and_lower(network, context()))
