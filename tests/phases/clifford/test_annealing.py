from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.phases.clifford.annealing import anneal_cliffords
from qiskit_revopt.phases.parity_annealing import cooling
from tests.support import same_unitary
from tests.support_lowered import lowered_networks


@given(lowered_networks(), st.sampled_from([0, 200]))
@settings(max_examples=150)
def test_annealing_through_clifford_gates_keeps_the_unitary(network, heat):
    result = anneal_cliffords(network, cooling(6, heat), random_state(heat), None)
    assert same_unitary(result, network)
    assert T.of(result) == T.of(network)
    assert heat or CX.of(result) <= CX.of(network)
