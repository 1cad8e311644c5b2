import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import cnot
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.routing.dependencies import Dependencies
from qiskit_revopt.lowering.routing.placement import annealed_places, centres, demand_of
from tests.support_routing import line, random_device, routables


def demand(network, readouts=0):
    size = network.num_lines
    return demand_of(Dependencies(network).joints, size, np.full(size, readouts))


@given(routables(), st.integers(0, 99))
def test_the_places_are_distinct_and_connected(network, seed):
    device = random_device(seed, 14)
    places = annealed_places(demand(network, 1), device, seed % 14, 300, random_state(seed))
    assert len(set(places.tolist())) == network.num_lines
    assert nx.is_connected(nx.from_numpy_array(device.part(places).prices))


def test_a_chain_is_laid_out_in_order():
    chain = Network.from_gates(5, [cnot(3, 0), cnot(0, 4), cnot(4, 1), cnot(1, 2)])
    places = annealed_places(demand(chain), line(9), 4, 4000, random_state(0))
    assert abs(np.diff(places[[3, 0, 4, 1, 2]])).tolist() == [1] * 4


def test_measured_lines_go_where_measurements_are_good():
    device, pair = line(9), demand(Network.from_gates(2, [cnot(0, 1)]), readouts=1)
    assert centres(pair, device, 1) == [4]
    device.readout[:7] = 50
    (centre,) = centres(pair, device, 1)
    assert sorted(annealed_places(pair, device, centre, 200, random_state(0))) == [7, 8]
