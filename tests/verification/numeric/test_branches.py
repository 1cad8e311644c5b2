import numpy as np
from hypothesis import given

from qiskit_revopt.core.gates import PHASE, SWAP, H, X, cnot, hadamard, toffoli
from qiskit_revopt.core.goal import FEWEST_T
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.whole_network import lower_network
from qiskit_revopt.verification.numeric.branches import outputs_by_branches
from tests.support import networks, permutation, unitary


@given(networks(3, 3, 6, kinds=(X, SWAP, PHASE, H)), networks(3, 3, 3, kinds=(X, PHASE)))
def test_an_answer_is_that_of_the_matrix(outer, inner):
    network = outer + inner + outer.inverse()
    for state in range(8):
        if (outputs := outputs_by_branches(network, [state])) is not None:
            assert np.isclose(abs(unitary(network)[outputs[0], state]), 1)


def test_lowered_toffoli_gates_are_run_at_any_width():
    logic = Network.from_gates(4, [toffoli(2, [0], [1]), cnot(2, 0), toffoli(3, [0, 2])])
    lowered = lower_network(logic, FEWEST_T, frozenset()).relabelled(range(63, 67), 67)
    outputs = outputs_by_branches(lowered, [state << 63 for state in range(16)])
    assert outputs == [int(state) << 63 for state in permutation(logic)]


def test_a_superposition_gets_no_answer():
    assert outputs_by_branches(Network.from_gates(2, [hadamard(0), cnot(0, 1)]), [0]) is None
