import random
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.analysis.facts import Facts
from qiskit_revopt.analysis.locality import routing_estimate
from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.functions.arithmetic import Addition, Comparison
from qiskit_revopt.core.functions.base import Controlled, Function, function_of
from qiskit_revopt.core.functions.lookup import Lookup
from qiskit_revopt.core.gates import (
    BLOCKING,
    DIAGONAL,
    OPAQUE,
    PHASE,
    SWAP,
    T_ANGLE,
    X_TYPE,
    Gate,
    H,
    Opaque,
    V,
    X,
    cnot,
    hadamard,
    phase,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.functions.build import build_functions
from qiskit_revopt.search.functions.site import builder
from qiskit_revopt.search.lower import lower_gates
from qiskit_revopt.synthesis.arithmetic.comparator import matching
from qiskit_revopt.synthesis.arithmetic.increments import add_by_increments
from tests.support import changed, context, networks, permutation, same_unitary
from tests.support_functions import evolved

OPTIONS = context()


def lowered_cx(network, options=OPTIONS):
    return CX.of(lower_gates(network, options))


@dataclass(frozen=True)
class Copy(Function):
    """A function that the product does not know."""

    roles = (DIAGONAL, X_TYPE)


BUILDS = []


@builder("copies", Copy)
def copy_candidates(function, site):
    BUILDS.append(function)
    yield [cnot(0, 1)] * 3
    yield Network.from_gates(2, [cnot(0, 1)])


def test_a_new_builder_is_ranked_cached_controlled_and_inverted():
    BUILDS.clear()
    OPTIONS.memo.clear()
    network = Network.from_gates(
        3, [Copy().on([2, 0]), Copy().power(-1).on([0, 1]), Copy().on([1, 2])]
    )
    assert build_functions(network, OPTIONS).result.gates == (cnot(2, 0), cnot(0, 1), cnot(1, 2))
    assert len(BUILDS) == 1
    switched = Network.from_gates(3, [Controlled(Copy(), 1, 0).on(range(3))])
    assert build_functions(switched, OPTIONS).result.gates == (toffoli(2, [1], [0]),)


def test_nothing_to_find_returns_the_same_network():
    network = Network.from_gates(4, [toffoli(k, {0, 1, 2, 3} - {k}) for k in range(4)])
    assert build_functions(network, OPTIONS).result is network


@given(
    networks(min_lines=6, max_lines=6, max_gates=8, kinds=(X, H, PHASE, SWAP, V)),
    st.permutations(range(6)),
    st.lists(st.integers(1, 31), min_size=1, max_size=3),
    st.sampled_from(["cx", "t", "quantum"]),
)
def test_planted_additions_among_any_gates(network, lines, constants, cost):
    gates = list(network)
    for at, constant in enumerate(constants):
        position = len(gates) - at * 3
        gates[position:position] = add_by_increments([((lines[5],), constant)], lines[:5])
    planted = network.with_gates(gates).with_phase(12345 << 40)
    result = build_functions(planted, context(cost=cost)).result
    assert not any(map(function_of, result))
    assert same_unitary(result, planted)


def test_found_look_up_is_cheaper_than_its_gates():
    rng = random.Random(1)
    gates = [
        matching(5 + t, range(5), x) for x in range(32) for t in range(2) if rng.random() < 0.5
    ]
    network = Network.from_gates(7, gates)
    for cost in ("t", "quantum"):
        options = context(cost=cost)
        result = build_functions(network, options).result
        assert same_unitary(result, network)
        assert options.prices.of(result) < options.prices.of(network) // 2


def test_additions_to_one_register_share_one_fourier_transform():
    terms = (((), -1), ((0,), 2))
    step = [hadamard(0), *add_by_increments(terms, range(1, 7))]
    one, five = (Network.from_gates(7, step * count) for count in (1, 5))
    result = build_functions(five, OPTIONS).result
    assert same_unitary(result, five)
    assert lowered_cx(result) < 2.2 * lowered_cx(build_functions(one, OPTIONS).result)


def test_only_lines_that_are_clean_at_that_point_count_as_clean():
    compare = Comparison(5, 21).on(range(6))
    options = changed(OPTIONS, clean_lines=frozenset([6, 7, 8]))
    network = Network.from_gates(9, [compare, hadamard(7), cnot(0, 6), compare])
    reference = build_functions(network, OPTIONS).result
    result = build_functions(network, options).result
    assert same_unitary(result, reference, clean=options.options.clean_lines)
    assert lowered_cx(result, options) < lowered_cx(reference)


def test_borrowed_lines_are_clean_for_later_gates():
    options = changed(OPTIONS, clean_lines=frozenset(range(7, 12)))
    network = Network.from_gates(12, [Comparison(6, 21).on(range(7)), toffoli(0, range(1, 7))])
    built = build_functions(network, options).result
    assert max(built.used_lines()) >= 7
    assert Facts(12, range(7, 12)).after(built).clean == set(range(7, 12))


@pytest.mark.parametrize("clean", [frozenset(), frozenset(range(8, 13))])
def test_a_comparison_and_its_undoing_share_their_work(clean):
    options, compare = changed(OPTIONS, clean_lines=clean), Comparison(7, 85).on(range(8))
    width = 8 + len(clean)
    once = build_functions(Network.from_gates(width, [compare]), options).result
    marking = Network.from_gates(width, [compare, phase(T_ANGLE, [7]), compare])
    result = build_functions(marking, options).result
    for state in (84, 85, 200, 255):
        turned = (state % 128 >= 85) ^ state >> 7
        assert evolved(result, {state: 1}) == {state: pytest.approx(1j ** (turned / 2))}
    assert lowered_cx(result, options) < 1.4 * lowered_cx(once, options)


def test_a_device_favours_local_interactions():
    rng = random.Random(1)
    table = Lookup(5, 12, tuple(rng.getrandbits(12) for _ in range(32)))
    network = Network.from_gates(21, [table.on(range(17))])
    options = changed(OPTIONS, clean_lines=frozenset(range(17, 21)))
    free, routed = (
        lower_gates(build_functions(network, changed(options, coupled=coupled)).result, options)
        for coupled in (False, True)
    )
    assert CX.of(free) < CX.of(routed)
    assert CX.of(routed) + routing_estimate(routed) < CX.of(free) + routing_estimate(free)


def test_other_opaque_gates_and_classical_wires_stay_in_place():
    measure = Gate(OPAQUE, (1, 6), opaque=Opaque("measure", (BLOCKING, BLOCKING)))
    add = Addition(1, 5, (((0,), 3),)).on(range(6))
    result = build_functions(Network.from_gates(6, [add, measure, add]), OPTIONS).result.gates
    once = build_functions(Network.from_gates(6, [add]), OPTIONS).result.gates
    assert result == (*once, measure, *once)


@pytest.mark.parametrize("cost", ["gates", "quantum", "transistor", "ncv"])
def test_logic_costs_get_toffoli_gates_even_when_time_is_up(cost):
    network = Network.from_gates(6, [Addition(0, 6, (((), 43),)).on(range(6))])
    result = build_functions(network, context(cost=cost, deadline=0)).result
    assert permutation(result) == [(x + 43) % 64 for x in range(64)]
