import random
from itertools import permutations
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.templates import PAPER_OPTIONS, matched_exactly, rewrite_each
from qiskit_revopt.core.costs import CX, GATES, QUANTUM, T
from qiskit_revopt.core.gates import (
    BLOCKING,
    DIAGONAL,
    NEGATIVE,
    OPAQUE,
    PHASE,
    SWAP,
    VDG,
    Gate,
    H,
    Opaque,
    V,
    X,
    cnot,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.peres import with_peres_gates
from qiskit_revopt.rewriting.templates.generator import toffoli_gates, toffoli_templates
from qiskit_revopt.search.logic.templates import apply_templates, apply_templates_exactly
from qiskit_revopt.search.tables.toffoli_networks import bidirectional
from qiskit_revopt.synthesis.permutations.transformation import transformation_based
from tests.support import COST_MODELS, context, networks, permutation, same_unitary

MIXED = (X, X, X, X, X, X, SWAP, V, VDG, PHASE, H)
LIBRARY = tuple(toffoli_templates(3, 7))
MATCHERS = {
    "classes": apply_templates,
    "library": lambda network, options: apply_templates(network, options, LIBRARY),
    "exact": lambda network, options: apply_templates_exactly(network, options, LIBRARY).network,
}


@pytest.mark.parametrize("matcher", MATCHERS)
@given(networks(3, 4, 30, MIXED), st.sampled_from([CX, GATES, QUANTUM]), st.data())
def test_the_unitary_is_kept_and_a_planted_pair_goes(matcher, network, cost, data):
    gates, pair = list(network), [toffoli(0, [1], [2])] * 2
    position = data.draw(st.integers(0, len(gates)))
    padded = Network.from_gates(network.num_lines, gates[:position] + pair + gates[position:], 5)
    result = MATCHERS[matcher](padded, context(cost=cost))
    assert same_unitary(result, padded)
    assert result.phase == 5
    assert cost.of(result) < cost.of(padded)


@pytest.mark.parametrize("cost", COST_MODELS.values(), ids=COST_MODELS)
@given(networks(2, 5, 40, negative_controls=False))
def test_positive_networks_stay_positive_on_request(cost, network):
    result = apply_templates(network, context(cost=cost, negative_controls=False))
    assert NEGATIVE not in result.roles
    assert permutation(result) == permutation(network)
    assert cost.of(result) <= cost.of(network)


@pytest.mark.parametrize(
    ("gates", "cost", "expected"),
    [
        ([toffoli(3, [0, 1]), toffoli(3, [0, 2])], CX, 8),  # ab ⊕ ac = a(b ⊕ c)
        ([toffoli(3, [0, 1]), toffoli(3, [0], [2])], QUANTUM, 7),
        ([toffoli(2, [0, 1]), toffoli(3, [0, 1])], T, 7),  # one cube on two targets
        ([toffoli(3, [0, 1]), toffoli(3, [0], [1])], GATES, 1),
        ([toffoli(3, [0, 1]), toffoli(3, [], [0, 1])], CX, 2),
        ([toffoli(1), toffoli(3, [0, 1]), toffoli(1)], GATES, 1),
        ([toffoli(1, [0, 2]), toffoli(3, [1], [0]), toffoli(1, [0, 2])], GATES, 1),
        ([Gate(V, (1,), (0,)), cnot(2, 1), Gate(V, (1,), (0,))], CX, 2),
    ],
)
def test_known_savings(gates, cost, expected):
    network = Network.from_gates(4, gates)
    result = apply_templates(network, context(cost=cost, effort=1))
    assert cost.of(result) == expected
    assert same_unitary(result, network)


def test_the_cost_model_decides():
    network = Network.from_gates(4, [cnot(2, 1), toffoli(3, [0, 1]), cnot(2, 1)])
    assert [len(apply_templates(network, context(cost=c))) for c in (GATES, CX)] == [2, 3]


@pytest.mark.parametrize("controls", [62, 63, 64, 65, 300])
def test_sets_of_controls_may_be_any_size(controls):
    shared = list(range(3, 3 + controls))
    gates = [toffoli(0, [1, *shared]), toffoli(0, [2, *shared])]
    result = apply_templates(Network.from_gates(1000, gates), context(effort=1))
    assert result.gates in [
        (cnot(a, b), toffoli(0, [b, *shared]), cnot(a, b)) for a, b in ((1, 2), (2, 1))
    ]


@pytest.mark.parametrize("matcher", MATCHERS)
@pytest.mark.parametrize(("role", "size"), [(DIAGONAL, 1), (BLOCKING, 3)])
def test_opaque_gates_are_passed_by_their_roles(matcher, role, size):
    measurement = Gate(OPAQUE, (0, 2), opaque=Opaque("measure", (role, BLOCKING)))
    network = Network.from_gates(2, [cnot(0, 1), measurement, cnot(0, 1)])
    result = MATCHERS[matcher](network, context())
    assert len(result) == size
    assert measurement in result.gates


def test_a_peres_gate_is_not_broken_up_for_less_than_it_saves():
    gates = [toffoli(2, [0, 1]), cnot(0, 1), toffoli(3, [0, 1]), cnot(0, 1)]
    network = with_peres_gates(Network.from_gates(4, gates))
    for cost in COST_MODELS.values():
        assert cost.of(apply_templates(network, context(cost=cost))) <= cost.of(network)


def test_a_passed_deadline_changes_nothing():
    network = Network.from_gates(2, [cnot(0, 1)] * 2)
    assert apply_templates(network, context(deadline=0.0)) == network


def test_long_networks_outgrow_the_first_allocation_and_repeat():
    network = Network.from_gates(4, random.Random(0).choices(toffoli_gates(4), k=20_000))
    results = [apply_templates(network, context(cost=QUANTUM, effort=1)) for _ in range(2)]
    assert results[0] == results[1]
    assert permutation(results[0]) == permutation(network)
    assert QUANTUM.of(results[0]) < 0.8 * QUANTUM.of(network)


def test_quality_on_a_sample_of_the_three_line_functions():
    tables = np.array(list(permutations(range(8)))[::41])
    words = [bidirectional(table).to_network().gates for table in tables]

    def mean(options, modified):
        results = rewrite_each(words, 3, lambda n: apply_templates(n, options, modified=modified))
        return fmean(map(len, results))

    wandering = context(cost=GATES, effort=3, negative_controls=False)
    assert mean(wandering, True) < mean(PAPER_OPTIONS, True) < mean(PAPER_OPTIONS, False) < 6.85
    basic = [transformation_based(table).to_network().gates for table in tables]
    assert fmean(map(len, matched_exactly(basic, toffoli_templates(3, 9)))) < 6.7
