from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.functions.formulas import Formulas, Oracle
from qiskit_revopt.core.gf2.spectra import packed
from qiskit_revopt.synthesis.boolean.minimisation.sources import (
    netlist_of_formula,
    netlist_of_table,
)
from tests.synthesis.boolean.minimisation.graphs import tables


@given(st.integers(0, 6), st.lists(st.integers(0, 2**64 - 1), min_size=1, max_size=4))
def test_a_table_keeps_its_columns(width, words):
    columns = [word % (1 << (1 << width)) for word in words]
    assert tables(netlist_of_table(columns, width)) == columns


def test_a_sum_of_earlier_columns_takes_no_and():
    first, second = 0x6AC3, 0x8E17
    alone = netlist_of_table([first, second], 4).num_ands
    assert netlist_of_table([first, second, first ^ second ^ 0x5555], 4).num_ands == alone


def test_a_formula_keeps_its_values():
    graph = Formulas(4)
    a, b, c, d = graph.lines
    formula = graph.disjunction([graph.sum([a, ~b, c]), graph.conjunction([~a, c, d])])
    netlist = netlist_of_formula(Oracle.of(4, formula, flips=True))
    assert tables(netlist) == [packed(formula.table(4))]
