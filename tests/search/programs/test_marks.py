import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.analysis.needs import any_phase
from qiskit_revopt.core.gates import PHASE, SWAP, H, X, hadamard
from qiskit_revopt.core.goal import FEWEST_CX
from qiskit_revopt.lowering.whole_network import lower_network
from qiskit_revopt.search.programs.marks import marked, unmarked
from tests.support import networks, unitary

LOGIC = networks(min_lines=3, max_lines=5, kinds=(X, X, X, X, X, SWAP, PHASE, H))


def lowered(network, local):
    return unmarked(lower_network(network, FEWEST_CX, frozenset(), local=local))


@settings(max_examples=300)
@given(LOGIC, st.integers(2, 3), st.booleans())
def test_a_lowering_from_zero_keeps_the_state(logic, inputs, local):
    network = logic.with_gates([*map(hadamard, range(inputs)), *logic])
    result = lowered(marked(network, starts_at_zero=True, is_sampled=False), local)
    assert np.allclose(unitary(result)[:, 0], unitary(network)[:, 0])


@settings(max_examples=300)
@given(LOGIC, st.integers(0, 2), st.booleans())
def test_a_lowering_differs_by_phases_on_the_marked_lines_alone(network, exact, local):
    marks = map(any_phase, range(exact, network.num_lines))
    result = lowered(network.with_gates([*network, *marks]), local)
    difference = unitary(result) @ unitary(network).conj().T
    assert np.allclose(
        difference, np.diag(np.repeat(np.diag(difference)[:: 1 << exact], 1 << exact))
    )
