import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gf2.graph import XOR
from qiskit_revopt.synthesis.boolean.minimisation import editable as rows
from tests.synthesis.boolean.minimisation.graphs import choose, netlist, random_netlist, tables


@given(st.integers(1, 6), st.integers(0, 40), st.integers(0, 999))
def test_a_netlist_comes_back_as_it_went(width, count, seed):
    before = random_netlist(width, count, seed)
    nodes = rows.editable(before)
    assert rows.sizes(nodes)[0] == before.num_ands
    assert tables(rows.netlist_of(nodes, before.inputs)) == tables(before)


def test_replacing_a_node_frees_only_what_nothing_else_reads():
    before = netlist(2, lambda graph, a, b: [choose(graph, a, b ^ 1, b), graph.both(a, b ^ 1)])
    nodes = rows.editable(before)
    xnor = rows.new_node(nodes, XOR, 2, 5)
    assert rows.replace(nodes, before.outputs[0] >> 1, xnor, np.zeros(9, dtype=np.int64)) == 2
    assert rows.sizes(nodes) == (1, 1)
    assert tables(rows.netlist_of(nodes, before.inputs)) == tables(before)
