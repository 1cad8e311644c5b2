from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.gates import H, X, cnot, toffoli
from qiskit_revopt.core.goal import goal_named
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.relative_phase.planner import lower_with_relative_phases
from tests.support import networks, same_unitary


@given(
    networks(min_lines=3, max_lines=3, kinds=(X, X, X, H)),
    st.sampled_from(["cx", "t"]),
    st.booleans(),
)
def test_is_exact_in_cx_and_one_qubit_gates(network, cost, local):
    result = lower_with_relative_phases(network, goal_named(cost), local=local)
    assert same_unitary(result, network) and result.sizes.max(initial=0) <= 2


def test_a_toffoli_and_its_undoing_take_three_cx_each():
    network = Network.from_gates(4, [toffoli(2, [0, 1]), cnot(2, 3), toffoli(2, [0, 1])])
    assert CX.of(lower_with_relative_phases(network, goal_named("cx"), local=False)) == 7
