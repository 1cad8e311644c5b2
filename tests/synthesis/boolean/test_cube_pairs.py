from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.functions.lookup import Lookup
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.boolean.cube_pairs import paired_cubes
from qiskit_revopt.synthesis.boolean.esop import Cube, esop_gates
from tests.support_functions import assert_computes


@given(st.sets(st.integers(0, 15), min_size=2))
def test_minterms_pair_up_into_smaller_cubes(states):
    groups = paired_cubes([Cube(state, 15 ^ state, 1) for state in sorted(states)])
    gates = [
        gate
        for cnots, cubes in groups
        for gate in (*cnots, *esop_gates(cubes, range(4), [4]), *cnots[::-1])
    ]
    assert_computes(
        Network.from_gates(5, gates), Lookup(4, 1, tuple(int(x in states) for x in range(16)))
    )
    assert sum(len(cubes) for _, cubes in groups) < len(states)
