import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.lowering.routing.beam import route
from qiskit_revopt.lowering.routing.dependencies import Dependencies
from qiskit_revopt.lowering.routing.swaps import routed_network
from tests.support_routing import ends_as, pairs_of, random_device, routables


@given(routables(), st.integers(0, 99), st.booleans())
def test_a_route_is_exact_on_the_edges_and_within_its_price(network, seed, is_free):
    size, dependencies = network.num_lines, Dependencies(network)
    device, start = random_device(seed, size), np.random.default_rng(seed).permutation(size)
    found = route(dependencies.joints, device, start, 4, is_free)
    result = routed_network(network, dependencies, found)
    prices = [device.prices[pair] for pair in pairs_of(result)]
    assert min(prices) > 0 and sum(prices) <= found.price
    assert is_free or found.first.tolist() == start.tolist()
    ends = found.last[np.argsort(found.first)]
    assert ends_as(result, network.relabelled(found.first, size), ends.tolist())
