import networkx as nx
from hypothesis import given
from qiskit import QuantumCircuit

from qiskit_revopt.analysis.components import components
from qiskit_revopt.transpiler.convert.collect import collect
from tests.support import networks


@given(networks(max_lines=3), networks(max_lines=3))
def test_the_parts_are_those_of_the_graph_of_lines(first, second):
    network = first.widened(6 - first.num_lines) + second.relabelled([5, 4, 2], 6)
    graph = nx.Graph((gate.wires[0], wire) for gate in network for wire in gate.wires)
    parts = components(network).parts
    assert sorted(position for part in parts for position in part) == list(range(len(network)))
    lines = sorted(network.take(part).used_lines() for part in parts)
    assert lines == sorted(map(sorted, nx.connected_components(graph)))


def test_only_a_barrier_between_gates_joins_them():
    circuit = QuantumCircuit(4)
    circuit.reset(0)
    circuit.barrier()
    circuit.cx([0, 2], [1, 3])
    circuit.measure_all()
    head, parts, tail = components(collect(circuit))
    assert (len(head), [list(part) for part in parts], len(tail)) == (2, [[2], [3]], 5)
    circuit.x(0)
    assert len(components(collect(circuit)).parts) == 1
