import random
from functools import reduce
from operator import and_

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.costs import QUANTUM, T
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, cnot, fredkin, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.quadratic_forms import with_factored_quadratic_forms
from tests.support import networks, permutation, same_unitary

terms = st.tuples(
    st.permutations(range(5)), st.integers(0, 2), st.integers(0, 2), st.integers(5, 6)
)


@given(st.lists(terms, max_size=12))
def test_any_sum_keeps_its_function_in_at_most_half_as_many_toffolis_as_inputs(drawn):
    gates = [toffoli(t, lines[:ones], lines[ones:2][:zeros]) for lines, ones, zeros, t in drawn]
    network = Network.from_gates(7, gates)
    result = with_factored_quadratic_forms(network, T)
    assert permutation(result) == permutation(network)
    assert (result.sizes == 3).sum() <= 2 * (5 // 2)


@pytest.mark.parametrize(
    ("gates", "cost"),
    [
        ([toffoli(3, [0, 1]), toffoli(3, [2], [0])], 8),
        ([toffoli(3, pair) for pair in [(0, 1), (0, 2), (1, 2)]], 10),
    ],
    ids=["choose", "majority"],
)
def test_choose_and_majority_take_one_toffoli(gates, cost):
    network = Network.from_gates(4, gates)
    result = with_factored_quadratic_forms(network, QUANTUM)
    assert permutation(result) == permutation(network)
    assert QUANTUM.of(result) == cost


def toffolis(network):
    return int((network.sizes == 3).sum())


@settings(max_examples=200)
@given(networks(3, 6, 24, (X,) * 8 + (SWAP, PHASE, H, V)))
def test_any_network_keeps_its_operator(network):
    result = with_factored_quadratic_forms(network, T)
    assert same_unitary(result, network) and T.of(result) <= T.of(network)


@pytest.mark.parametrize(
    "gates",
    [
        [toffoli(3, [0, 1]), toffoli(0), toffoli(3, [0, 2]), toffoli(0)],
        [fredkin(1, 2, [0]), cnot(2, 3), fredkin(1, 2, [0])],
        [
            toffoli(4, [0, 1]),
            cnot(0, 1),
            toffoli(4, [1, 2]),
            cnot(4, 3),
            toffoli(4, [1, 2]),
            cnot(0, 1),
            toffoli(4, [0, 1]),
        ],
    ],
    ids=["NOT gates", "Fredkin gates", "a work line"],
)
def test_other_spellings_take_one_toffoli(gates):
    network = Network.from_gates(5, gates)
    result = with_factored_quadratic_forms(network, T)
    assert permutation(result) == permutation(network) and toffolis(result) == 1


def outputs(network):
    """On 512 random inputs, of which a quarter or more would tell two quadratic maps apart."""
    held = [random.Random(line).getrandbits(512) for line in range(network.num_lines)]
    for gate in network:
        held[gate.targets[0]] ^= reduce(and_, (held[line] for line in gate.positive), -1)
    return held


def field_product(modulus, a, b, c):
    gates = []
    for i, first in enumerate(a):
        for j, second in enumerate(b):
            power = 1 << i + j
            while (excess := power.bit_length() - modulus.bit_length()) >= 0:
                power ^= modulus << excess
            gates += [toffoli(t, [first, second]) for k, t in enumerate(c) if power >> k & 1]
    return gates


@pytest.mark.parametrize(
    ("modulus", "most"), [(0b111, 3), (0x13, 9), (0x25, 14), (0x11B, 27), (0x41, 18), (0x1053, 45)]
)
@pytest.mark.parametrize("is_scrambled", [False, True])
def test_a_field_product_takes_few_toffolis_in_any_order_and_basis(modulus, most, is_scrambled):
    draw, size = random.Random(modulus), modulus.bit_length() - 1
    lines = draw.sample(range(3 * size), 3 * size)
    words = [lines[start::3] for start in range(3)]
    gates = field_product(modulus, *words)
    if is_scrambled:  # the same map, with a gate for each term in other bases
        change = [cnot(*draw.sample(word, 2)) for word in words for _ in range(3 * size)]
        whole = [*change, *gates, *change[::-1]]
        gates = []
        for a in words[0]:
            for b in words[1]:
                ones = {a, b}
                for gate in whole:
                    ones ^= set(gate.targets) if ones.issuperset(gate.positive) else set()
                gates += [toffoli(t, [a, b]) for t in ones - {a, b}]
    draw.shuffle(gates)
    network = Network.from_gates(3 * size, gates)
    result = with_factored_quadratic_forms(network, T)
    assert toffolis(result) <= most and outputs(result) == outputs(network)


def test_products_that_share_an_operand_are_told_apart():
    a, b, c, d, e = (range(start, start + 4) for start in range(0, 20, 4))
    gates = field_product(0x13, a, b, c) + field_product(0x19, a, d, e) + [toffoli(20, [0, 1])]
    network = Network.from_gates(21, gates)
    result = with_factored_quadratic_forms(network, T)
    assert toffolis(result) == 19 and outputs(result) == outputs(network)
