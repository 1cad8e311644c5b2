from itertools import combinations

import networkx as nx
from hypothesis import given

from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X
from qiskit_revopt.rewriting.templates.hasse import hasse_edges
from tests.support import networks, same_unitary


@given(networks(max_lines=4, max_gates=10, kinds=(X, X, V, SWAP, PHASE, H)))
def test_the_edges_are_the_fewest_that_keep_the_unitary(network):
    gates = list(network)
    order = nx.empty_graph(len(gates), nx.DiGraph)
    order.add_edges_from(
        (i, j) for (i, a), (j, b) in combinations(enumerate(gates), 2) if not a.commutes_with(b)
    )
    edges = sorted(hasse_edges([[gate] for gate in gates]))
    assert edges == sorted(nx.transitive_reduction(order).edges)
    latest_first = nx.lexicographical_topological_sort(order, key=lambda node: -node)
    assert same_unitary(network.with_gates(gates[node] for node in latest_first), network)
