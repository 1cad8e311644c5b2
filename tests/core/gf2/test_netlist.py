from qiskit_revopt.core.gf2.graph import TRUE, Graph
from qiskit_revopt.core.gf2.netlist import Netlist


def test_a_half_adder_is_evaluated_on_all_inputs_at_once():
    graph = Graph()
    a, b = graph.leaf(), graph.leaf()
    graph.both(a, b ^ 1)  # no output reads it
    outputs = graph.differ(a, b), graph.both(a, b), a ^ 1, TRUE
    netlist = Netlist(graph, (("a", 1), ("b", 1)), outputs)
    assert netlist.evaluate([0b1010, 0b1100], samples=4) == [0b0110, 0b1000, 0b0101, 0b1111]
    assert (netlist.num_inputs, netlist.num_ands) == (2, 1)
