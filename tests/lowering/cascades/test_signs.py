import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gates import SWAP, X, cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.runtime.budget import Budget
from qiskit_revopt.lowering.cascades import signs
from qiskit_revopt.lowering.cascades.merging import merged, sheared, walk_length
from qiskit_revopt.lowering.cascades.signs import CascadeLowering
from qiskit_revopt.search.effort import Effort
from qiskit_revopt.synthesis.permutations.cascade import Cascade
from qiskit_revopt.synthesis.permutations.young import young_cascade
from tests.support import networks, same_unitary, unitary


@settings(max_examples=200)
@given(networks(max_lines=6, kinds=(X, X, X, SWAP)), st.integers(0, 3), st.integers(0, 2))
def test_any_network_lowers_with_exact_phase(network, effort, rewrites):
    cascade = Cascade.from_network(network)
    for rewrite in (merged, sheared)[:rewrites]:
        assert walk_length(rewrite(cascade)) <= walk_length(cascade)
        cascade = rewrite(cascade)
    lowered = CascadeLowering(cascade, rounds=Effort(effort).plan_rounds).network()
    assert same_unitary(lowered, network) and lowered.sizes.max(initial=0) <= 2


@pytest.mark.parametrize("width", range(3, 8))
@pytest.mark.parametrize("seed", range(3))
def test_dense_cascades_repay_at_most_one_diagonal_on_the_controls(width, seed):
    values = np.random.default_rng(seed).permutation(1 << width)
    lowered = CascadeLowering(young_cascade(values)).network()
    assert np.allclose(unitary(lowered), np.eye(len(values))[:, values])
    assert CX.of(lowered) <= 2 * width * (len(values) // 2 - 1)


@pytest.mark.parametrize(
    ("gates", "cx", "t"),
    [
        ([toffoli(2, [0, 1])], 6, 7),
        ([toffoli(2, [0, 1]), cnot(0, 1)], 5, 7),
        ([toffoli(2, [0, 1]), cnot(2, 3), toffoli(2, [0, 1])], 7, 8),
    ],
)
def test_phases_cancel_where_they_can(gates, cx, t):
    network = Network.from_gates(4, gates)
    for count_t, cost, expected in ((False, CX, cx), (True, T, t)):
        lowered = CascadeLowering(Cascade.from_network(network), count_t=count_t).network()
        assert same_unitary(lowered, network) and cost.of(lowered) <= expected


def test_past_the_deadline_only_the_first_plan_is_made(monkeypatch):
    cascade, plans, plan = young_cascade(np.random.default_rng(1).permutation(32)), [], signs._Plan
    monkeypatch.setattr(signs, "_Plan", lambda *given: plans.append(1) or plan(*given))
    CascadeLowering(cascade, budget=Budget(deadline=0))
    assert len(plans) == 1
    CascadeLowering(cascade, budget=Budget(work=0, spent=1))
    assert len(plans) > 2
