import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.synthesis.permutations.beam import Library, beam_cascades
from tests.support import cascade_table, networks, permutation


@given(networks(min_lines=3, max_lines=6, max_gates=3, negative_controls=False), st.booleans())
def test_the_beam_finds_a_planted_circuit(network, free_swaps):
    values, library = np.array(permutation(network)), Library((1,) * 6, 0, False, free_swaps)
    found = beam_cascades(values, library, breadth=32, bound=9, weights=(2, 0, 1, 1, 1), count=2)
    assert len(found[0].gates) <= len(network)
    assert all(cascade_table(cascade) == values.tolist() for cascade in found)
