import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import QUANTUM
from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.helper_lines import factor_onto, gather_shared_controls
from tests.support import networks, same_unitary


@given(networks(min_lines=4, max_lines=6), st.booleans())
def test_the_helper_comes_back_and_the_cost_never_rises(network, backwards):
    helper, wide = network.num_lines, network.widened(1)
    result = factor_onto(wide, helper, QUANTUM, backwards=backwards)
    assert same_unitary(result, wide, [helper]) and QUANTUM.of(result) <= QUANTUM.of(wide)


def test_gates_with_common_controls_are_gathered_and_share_them():
    first, second, third = (toffoli(target, range(4)) for target in (4, 5, 6))
    network = Network.from_gates(9, [first, cnot(7, 6), second, cnot(7, 4), third])
    gathered = gather_shared_controls(network)
    result = factor_onto(gathered, 8, QUANTUM)
    assert same_unitary(result, network, [8]) and QUANTUM.of(result) < QUANTUM.of(network)
    assert np.ptp(np.flatnonzero(gathered.sizes == 5)) == 2
