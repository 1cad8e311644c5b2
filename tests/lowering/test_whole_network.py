import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gates import (
    PHASE,
    SWAP,
    T_ANGLE,
    VDG,
    Z_ANGLE,
    H,
    V,
    X,
    cnot,
    fredkin,
    hadamard,
    phase,
    toffoli,
)
from qiskit_revopt.core.goal import goal_of
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.whole_network import lower_network
from tests.support import networks, same_action

KINDS = [(X,), (X, X, X, H), (X, PHASE), (X, SWAP), (X, SWAP, V, VDG, PHASE, H)]
mixed = st.sampled_from(KINDS).flatmap(lambda kinds: networks(3, 6, 12, kinds))
costs = st.sampled_from([CX, T])


def lowered(network, cost=CX, clean=()):
    result = lower_network(network, goal_of(cost), frozenset(clean))
    assert all(len(g.wires) == 1 or (g.kind == X and len(g.wires) == 2) for g in result)
    assert same_action(result, network, clean)
    return result


@settings(max_examples=200)
@given(mixed, costs, st.integers(0, 2))
def test_lowering_is_exact(network, cost, clean):
    lowered(network.widened(clean), cost, range(network.num_lines, network.num_lines + clean))


@settings(max_examples=150)
@given(networks(5, 5, 6), networks(5, 5, 3, (X, PHASE, H)), costs)
def test_mirrored_networks_are_exact_whatever_lies_between(outer, middle, cost):
    lowered(outer + middle + outer.inverse(), cost)


@pytest.mark.parametrize("seed", range(60))
def test_narrow_gates_on_few_targets(seed):
    """Such networks are full of links and open ends."""
    rng = random.Random(seed)
    gates = []
    for _ in range(14):
        target = rng.choice([0, 0, 0, 1, 1, 2])
        controls = rng.sample([c for c in range(5) if c != target], rng.choice([0, 1, 2, 2, 2]))
        split = rng.randint(0, len(controls))
        gates.append(toffoli(target, controls[:split], controls[split:]))
    lowered(Network.from_gates(5, gates))


@pytest.mark.parametrize("cost", [CX, T], ids=["cx", "t"])
@pytest.mark.parametrize(("clean", "angle"), list(itertools.product([0, 1, 3], [0, Z_ANGLE])))
def test_tables_share_their_controls(clean, angle, cost):
    rng = random.Random(clean)
    gates = []
    for _ in range(24):
        controls = [0, 1, 2, *rng.sample(range(3, 9), rng.randint(2, 5))]
        negative = [c for c in controls[2:] if rng.random() < 0.4]
        positive = set(controls) - set(negative)
        flip = toffoli(rng.randint(9, 10), positive, negative)
        gates.append(phase(angle, positive, negative) if angle else flip)
    network = Network.from_gates(12 + clean, gates)
    assert cost.of(lowered(network, cost, range(12, 12 + clean))) < 0.8 * cost.of(network)


def ladder(controls):
    rungs = [
        toffoli(controls + i, [i + 1, controls + i - 1 if i else 0]) for i in range(controls - 1)
    ]
    return rungs + rungs[-2::-1]


@pytest.mark.parametrize(
    ("gates", "most"),
    [
        ([toffoli(2, [0, 1]), cnot(0, 1)], 6),
        ([fredkin(1, 2, [0])], 7),
        ([toffoli(2, [0, 1]), phase(T_ANGLE, [2]), toffoli(2, [0, 1])], 6),
        ([toffoli(2, [0, 1]), hadamard(2), toffoli(2, [0, 1])], 8),
        ([toffoli(3, [0, 1, 2]), cnot(3, 4), toffoli(3, [0, 1, 2])], 13),
        (ladder(5), 6 * 5 - 6),
        ([toffoli(10 + (a + b) % 5, [a, 5 + b]) for a in range(5) for b in range(5)], 100 + 38),
    ],
    ids=["peres", "fredkin", "around-t", "around-h", "wide-pair", "ladder", "all-pairs"],
)
def test_owed_phases_cancel(gates, most):
    network = Network.from_gates(1 + max(max(gate.wires) for gate in gates), gates)
    assert CX.of(lowered(network)) <= most


@pytest.mark.parametrize("controls", range(3, 9))
def test_one_clean_line_is_enough(controls):
    network = Network.from_gates(controls + 2, [toffoli(controls, range(controls))])
    assert CX.of(lowered(network, CX, [controls + 1])) == 6 * controls - 6
    assert T.of(lowered(network, T, [controls + 1])) <= 8 * controls - 9
