import numpy as np
import pytest

from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.synthesis.boolean.minimisation.editable import editable
from qiskit_revopt.synthesis.boolean.minimisation.windows import Window, fill, find_cut, simulate
from tests.synthesis.boolean.minimisation.graphs import netlist


@pytest.mark.parametrize(("is_output", "rows"), [(False, 0xF0), (True, 0xFF)])
def test_a_node_matters_only_where_its_readers_let_it_through(is_output, rows):
    def outputs(graph, a, b, c):
        return [graph.both(graph.both(a, b), c), graph.both(a, b) if is_output else a]

    nodes, window, care = editable(netlist(3, outputs)), Window.empty(), np.zeros(1, np.int64)
    target = 4
    leaves, gates = find_cut(nodes, window, target, 3, 3, random_state(0))
    size = fill(nodes, window, target, leaves, gates, 10)
    simulate(nodes, window, target, leaves, size, 1, care)
    assert (leaves, gates, size) == (3, 1, 6)
    assert (window.tables[4, 0] & 0xFF, care[0] & 0xFF) == (0x88, rows)
