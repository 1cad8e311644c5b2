import random

from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.synthesis.words.lookup import looked_up
from tests.support_words import netlist_of, values_of, words


@given(st.lists(st.integers(-40, 40), min_size=16, max_size=16))
def test_each_address_gives_its_entry(entries):
    logic, x = words(4)
    assert values_of(logic, looked_up(logic, x.bits[:-1], entries)) == entries


def test_a_table_of_bytes_takes_far_fewer_ands_than_it_has_entries():
    entries = list(random.Random(1).randbytes(256))
    logic, x = words(8)
    found = looked_up(logic, x.bits[:-1], entries)
    assert values_of(logic, found) == entries and netlist_of(logic, found).num_ands <= 82
