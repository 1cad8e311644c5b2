import networkx as nx


def cx_on_a_path(gates):
    """The number of CX gates, which must be the only gates on two lines and all lie on one path."""
    joining = [gate for gate in gates if len(gate.wires) > 1]
    assert all(len(gate.positive) == len(gate.targets) == 1 for gate in joining)
    graph = nx.Graph(gate.wires for gate in joining)
    assert not joining or (nx.is_forest(graph) and max(d for _, d in graph.degree) <= 2)
    return len(joining)
