import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import IntegerComparatorGate
from qiskit.quantum_info import Operator
from qiskit.transpiler.passes import HLSConfig

from qiskit_revopt import (
    check_equivalence,
    circuit_cost,
    generate_pass_manager,
    optimize,
    synthesize,
)
from qiskit_revopt.core.gates import PHASE, SWAP, H, X
from qiskit_revopt.search import pipeline
from qiskit_revopt.search.context import Trace
from qiskit_revopt.search.effort import QUICK, Effort
from qiskit_revopt.search.portfolio import Candidate
from qiskit_revopt.transpiler.convert.collect import collect
from tests.support import context, networks, same_unitary


def toffolis(seed, width=9, count=30):
    rng, circuit = random.Random(seed), QuantumCircuit(width)
    for _ in range(count):
        *controls, target = rng.sample(range(width), rng.choice([2, 2, 3, 3, 4]))
        circuit.mcx(controls, target)
    return circuit


@settings(max_examples=20)
@given(networks(3, 6, 14, (X, X, X, X, SWAP, PHASE, H)), st.sampled_from(["cx", "t", "quantum"]))
def test_a_higher_effort_is_never_worse(network, cost):
    searches = [context(cost=cost, effort=effort) for effort in range(3)]
    results = [pipeline.run(network, search).result for search in searches]
    scores = [searches[0].score(result)[:2] for result in results]
    assert scores == sorted(scores, reverse=True)
    assert same_unitary(results[-1], network)


def test_a_lower_effort_that_does_better_wins():
    def lucky_at_one(network, search):
        return Candidate(network.take(range(1 if search.effort == QUICK else 3)))

    network = collect(toffolis(0))
    assert len(pipeline.run(network, context(effort=3), lucky_at_one).result) == 1
    assert len(pipeline.run(network, context(effort=0), lucky_at_one).result) == 3


def test_effort_three_keeps_what_effort_two_finds_for_a_table():
    def turned(x, step):
        return (x >> step | x << 5 - step) & 31

    table = [x ^ ~turned(x, 1) & turned(x, 2) for x in range(32)]
    two, three = (circuit_cost(synthesize(table, cost="t", effort=e), "t") for e in (2, 3))
    assert three <= two


@pytest.mark.parametrize("cost", ["t", "quantum"])
def test_auto_takes_as_many_helpers_as_pay(cost):
    circuit = QuantumCircuit(13)
    circuit.append(IntegerComparatorGate(12, 0b101101010111), range(13))
    fixed = [circuit_cost(optimize(circuit, cost=cost, helper_lines=n), cost) for n in (1, 4, 12)]
    result = optimize(circuit, cost=cost, helper_lines="auto")
    assert circuit_cost(result, cost) <= min(fixed) < fixed[0]
    assert check_equivalence(circuit, result)


def test_the_budget_bounds_the_work(monkeypatch):
    def spent():
        search = context()
        result = pipeline.run(network, search, lower_efforts=False).result
        assert same_unitary(result, network)
        return search.budget.spent

    network = collect(toffolis(0, width=7, count=80))
    unbounded = spent()
    monkeypatch.setattr(Effort, "work", 0)
    monkeypatch.setattr(Effort, "work_an_operand", 0)
    assert spent() < unbounded / 2


def test_the_transpilers_seed_reaches_the_search():
    def run(seed):
        options = {"basis_gates": ["cx", "u"], "init_method": "revopt", "seed_transpiler": seed}
        return transpile(toffolis(1), **options)

    assert run(1) == run(1) != run(2)


def test_a_time_limit_reaches_both_stages():
    circuit, options = toffolis(2, width=6), {"basis_gates": ["cx", "u"], "routing_method": "none"}
    options["qubits_initially_zero"] = False
    with Trace().watching() as trace:
        hurried = generate_pass_manager(3, time_limit=0, **options).run(circuit)
        config = HLSConfig(revopt=[{"time_limit": 0}])
        transpile(circuit, init_method="revopt", hls_config=config, **options)
    assert not {"annealing", "parity annealing", "Clifford annealing"} & set(trace.tallies)
    assert Operator(hurried) == Operator(circuit)
    patient = generate_pass_manager(2, time_limit=600, **options).run(circuit)
    assert patient.count_ops()["cx"] < hurried.count_ops()["cx"]
