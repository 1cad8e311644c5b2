import numpy as np

from qiskit_revopt.core.gf2.graph import AND
from qiskit_revopt.synthesis.boolean.minimisation.decision_lists import Problem
from qiskit_revopt.synthesis.boolean.minimisation.editable import KIND, editable, netlist_of, sizes
from qiskit_revopt.synthesis.boolean.minimisation.resubstitution import Scratch, Style, sweep
from qiskit_revopt.synthesis.boolean.minimisation.windows import Window
from tests.synthesis.boolean.minimisation.graphs import either, netlist, tables


def test_an_or_reuses_the_and_of_the_same_signals():
    before = netlist(2, lambda graph, a, b: [graph.both(a, b), either(graph, a, b)])
    nodes = editable(before)
    targets = np.flatnonzero(nodes[:, KIND] == AND)
    style = Style(2, 2, guesses=0, and_price=16, slack=0, climbs=0)
    sweep(nodes, targets, style, Window.empty(), Problem.empty(), Scratch.of(nodes, 0))
    assert sizes(nodes) == (1, 2)
    assert tables(netlist_of(nodes, before.inputs)) == tables(before)
