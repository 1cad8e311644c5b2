import numpy as np
import pytest
from qiskit.transpiler import CouplingMap

from qiskit_revopt.core.linear_networks import cnot_network
from qiskit_revopt.lowering.routing.dependencies import Dependencies
from qiskit_revopt.lowering.routing.device import Device
from qiskit_revopt.lowering.routing.embedding import embedding
from qiskit_revopt.lowering.routing.placement import demand_of

HEAVY_HEX = Device.uniform(115, CouplingMap.from_heavy_hex(7).get_edges())


def embedded(pairs):
    size = int(np.max(pairs)) + 1
    pairs = np.random.default_rng(0).permutation(size)[np.array(pairs)]
    joints = Dependencies(cnot_network(size, pairs)).joints
    places = embedding(demand_of(joints, size, np.zeros(size, dtype=np.int64)), HEAVY_HEX)
    return None if places is None else HEAVY_HEX.adjacent[tuple(places[pairs].T)].all()


@pytest.mark.parametrize("length", [2, 18, 66, 80])
def test_long_paths_are_found(length):
    assert embedded([(line, line + 1) for line in range(length - 1)])


def test_a_tree_and_a_ring_are_found():
    assert embedded([(0, 1), (0, 2), (0, 3), (3, 4), (4, 5), (4, 6)])
    assert embedded([(line, (line + 1) % 12) for line in range(12)])


def test_a_triangle_and_a_star_are_not():
    assert embedded([(0, 1), (1, 2), (0, 2)]) is None
    assert embedded([(0, 1), (0, 2), (0, 3), (0, 4)]) is None


@pytest.mark.parametrize("pairs", [[(0, 1), (1, 2), (2, 3)], [(0, 1), (0, 2), (0, 3)]])
def test_the_cheapest_qubits_are_taken(pairs):
    device = Device.uniform(19, CouplingMap.from_heavy_hex(3).get_edges())
    joints = Dependencies(cnot_network(4, pairs)).joints
    demand = demand_of(joints, 4, np.ones(4, dtype=np.int64))
    first = embedding(demand, device)
    device.readout[first] = 100
    assert set(first).isdisjoint(embedding(demand, device))
