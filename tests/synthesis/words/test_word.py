from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.synthesis.words.word import added, chosen, unsigned, weighted_sum, within
from tests.support_words import netlist_of, values_of, words


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(-300, 300)), max_size=8))
def test_a_weighted_sum_of_literals(terms):
    logic, _ = words(4)
    top = sum(abs(weight) for _, weight in terms)
    found = values_of(logic, weighted_sum(logic, terms, -top, top))
    assert found == [
        sum(w * ((2 * x >> lit // 2 ^ lit) & 1) for lit, w in terms) for x in range(16)
    ]


def test_conditional_steps_become_one_counter():
    logic, x = words(7)
    total = 0
    for bit in x.bits[:-1]:
        total = chosen(logic, bit, added(logic, total, 1), total)
    assert values_of(logic, total) == [value.bit_count() for value in range(128)]
    assert netlist_of(logic, total).num_ands == 4


def test_tighter_copies_of_one_word_merge_for_free():
    logic, x = words(4)
    top = x.bits[3]
    assert chosen(logic, top, within(x, 8, 15), within(x, 0, 7)) is x
    assert unsigned(logic, [1, 0, 1]) == 5
