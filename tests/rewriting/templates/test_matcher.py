"""Exact matching against a search over all reorderings, which shares no code with it."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

from qiskit_revopt.core.costs import GATES, CostModel
from qiskit_revopt.core.gates import cnot, hadamard, toffoli
from qiskit_revopt.core.goal import WIDE_TOFFOLIS, Goal
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.templates.arcs import Template
from qiskit_revopt.rewriting.templates.generator import toffoli_gates, toffoli_templates
from qiskit_revopt.search.logic import templates
from qiskit_revopt.search.logic.templates import apply_templates_exactly
from tests.support import context, permutation, same_unitary

OPTIONS = context(cost=GATES)


def reorderings(word, cyclic=False):
    found = [tuple(word)]
    seen = set(found)
    for old in found:
        moves = [
            (*old[:i], old[i + 1], old[i], *old[i + 2 :])
            for i in range(len(old) - 1)
            if old[i].targets[0] not in old[i + 1].positive
            and old[i + 1].targets[0] not in old[i].positive
        ]
        for new in moves + ([old[1:] + old[:1], old[::-1]] if cyclic else []):
            if new not in seen:
                seen.add(new)
                found.append(new)
    return found


def placed(word, lines):
    return tuple(toffoli(lines[g.targets[0]], [lines[c] for c in g.positive]) for g in word)


def has_match(word, patterns, length):
    return any(
        order[i : i + size] in patterns
        for order in reorderings(word)
        for size in (2, length)
        for i in range(len(word) - size + 1)
    )


@pytest.mark.parametrize("template", toffoli_templates(3, 9)[3::9])
def test_a_match_is_found_exactly_if_some_reordering_shows_one(template):
    draw, gates = random.Random(len(template.gates)), toffoli_gates(4)
    length = len(template.gates) // 2 + 1
    arcs = {word[:length] for word in reorderings(template.gates, cyclic=True)}
    planted = sorted({placed(arc, lines) for arc in arcs for lines in permutations(range(4), 3)})
    patterns = {*planted, *((gate, gate) for gate in gates)}
    outcomes = []
    for _ in range(60):
        word = list(draw.choice(planted))
        for _ in range(3):
            word.insert(draw.randrange(len(word) + 1), draw.choice(gates[:20]))
        network = Network.from_gates(4, draw.choice(reorderings(word)))
        result, is_exhaustive, _ = apply_templates_exactly(network, OPTIONS, (template,))
        outcomes.append(has_match(word, patterns, length))
        assert is_exhaustive
        assert (len(result) < len(network)) == outcomes[-1]
        assert not has_match(result.gates, patterns, length)
        assert permutation(result) == permutation(network)
    assert set(outcomes) == {False, True}


def test_a_match_may_span_thousands_of_gates():
    filler = [hadamard(3), toffoli(4, [0, 3]), hadamard(4)] * 2000
    network = Network.from_gates(5, [cnot(0, 1), *filler, cnot(1, 2), *filler, cnot(0, 1)])
    result, is_exhaustive, _ = apply_templates_exactly(network, OPTIONS)
    assert is_exhaustive
    assert [gate for gate in result if gate not in filler[:3]] in (
        [cnot(1, 2), cnot(0, 2)],
        [cnot(0, 2), cnot(1, 2)],
    )


def test_a_pattern_may_fall_into_distant_parts():
    # Where NOT gates are dear, two on unrelated lines are worth one between two CNOTs.
    cost = CostModel("dear NOTs", lambda controls, free: 1 if controls else 10)
    library = (Template((toffoli(0), toffoli(1), cnot(0, 1), toffoli(0), cnot(0, 1))),)
    network = Network.from_gates(2, [toffoli(0), *[hadamard(1)] * 500, toffoli(1)])
    dear_nots = replace(context(), goal=Goal(WIDE_TOFFOLIS, cost))
    result = apply_templates_exactly(network, dear_nots, library).network
    assert cost.of(result) == cost.of(network) - 8
    assert same_unitary(result, network)


def test_running_out_of_work_is_reported(monkeypatch):
    monkeypatch.setattr(templates, "_EXACT_GATE_WORK", 10)
    monkeypatch.setattr(templates, "_EXACT_SPARE_WORK", 0)
    network = Network.from_gates(7, [cnot(0, 1), *[hadamard(2)] * 50, cnot(0, 1)])
    assert apply_templates_exactly(network, OPTIONS, ()) == (network, False, {})
    templates._exact_rules.cache_clear()
