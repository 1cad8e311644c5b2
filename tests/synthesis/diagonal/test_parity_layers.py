import random

from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.depth import full_depth, t_depth
from qiskit_revopt.core.gates import T_ANGLE
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.linear.matrices import synthesize_matrix
from qiskit_revopt.synthesis.diagonal.parity_layers import parity_layers
from qiskit_revopt.synthesis.diagonal.parity_phases import parity_phases
from tests.support import context, same_unitary


def both_ways(terms, width):
    gates = parity_layers(terms, width, lambda m: list(synthesize_matrix(m, context(effort=0))))
    return (Network.from_gates(width, each) for each in (gates, parity_phases(terms, range(width))))


@given(st.dictionaries(st.integers(1, 63), st.integers(1, 7).map(T_ANGLE.__mul__), max_size=30))
def test_each_parity_gets_its_angle(terms):
    assert same_unitary(*both_ways(terms, 6))


def test_many_parities_share_layers():
    terms = dict.fromkeys(random.Random(0).sample(range(1, 1 << 16), 80), T_ANGLE)
    layers, serial = both_ways(terms, 16)
    assert 3 * t_depth(layers) < t_depth(serial) and 3 * full_depth(layers) < full_depth(serial)
