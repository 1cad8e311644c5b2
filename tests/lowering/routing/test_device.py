import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.lowering.routing.device import UNIT, Device
from tests.support_routing import random_device


@given(st.integers(0, 1000), st.integers(2, 9))
def test_both_ways_are_cheapest_paths(seed, size):
    device = random_device(seed, size)
    lengths = dict(nx.all_pairs_dijkstra_path_length(nx.from_numpy_array(device.prices)))
    for way in device.paths.toward:
        for start in range(size):
            for goal in range(size):
                here, price = start, 0
                while here != goal:
                    price, here = price + device.prices[here, way[here, goal]], way[here, goal]
                assert price == device.paths.distances[start, goal] == lengths[start][goal]


def test_a_square_has_two_ways_and_a_part_of_it_one():
    square = Device.uniform(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
    assert square.paths.toward[:, 0, 2].tolist() == [1, 3] and square.paths.hops[0, 2] == 2
    part = square.part([2, 3, 0])
    assert part.paths.toward[:, 0, 2].tolist() == [1, 1]
    assert part.paths.distances[0, 2] == 2 * UNIT
