from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.gates import OPAQUE
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.phases.parity_annealing import anneal_in_place, cooling
from qiskit_revopt.phases.polynomial import PhasePolynomial
from tests.support import same_unitary
from tests.support_lowered import lowered_networks


@given(lowered_networks(), st.sampled_from([0, 40, 500]))
@settings(max_examples=150)
def test_annealing_keeps_the_unitary_and_every_opaque_gate(network, heat):
    polynomial = PhasePolynomial.from_network(network)
    assert same_unitary(polynomial.to_network(), network)
    anneal_in_place(polynomial, cooling(20, heat), 32, random_state(heat), None)
    result = polynomial.to_network()
    assert same_unitary(result, network)
    assert (result.kinds == OPAQUE).sum() == (network.kinds == OPAQUE).sum()
    assert heat or CX.of(result) <= CX.of(network)
