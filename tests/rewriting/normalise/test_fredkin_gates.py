from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import GATES, QUANTUM, TRANSISTOR
from qiskit_revopt.core.gates import PHASE, SWAP, H, X, cnot, fredkin, toffoli, without_fredkin
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.normalise.fredkin_gates import with_fredkin_gates
from tests.support import networks, same_unitary


@given(
    networks(2, 4, kinds=(X, X, X, SWAP, SWAP, PHASE, H)),
    st.sampled_from([GATES, QUANTUM, TRANSISTOR]),
)
def test_opened_fredkin_gates_come_back(network, cost):
    opened = network.with_gates(part for gate in network for part in without_fredkin(gate))
    result = with_fredkin_gates(opened, cost)
    assert same_unitary(result, network) and cost.of(result) <= cost.of(opened)
    assert len(result) < len(opened) or len(opened) == len(network)


def test_the_outer_gates_may_have_controls_and_stand_apart():
    outer, between = toffoli(0, [1, 2], [3]), cnot(4, 0)
    gates = [outer, between, toffoli(1, [0, 2, 4], [3]), toffoli(5), outer]
    result = with_fredkin_gates(Network.from_gates(6, gates), GATES)
    assert list(result) == [between, fredkin(0, 1, [2, 4], [3]), toffoli(5)]


def test_a_pair_changes_only_where_that_pays():
    pair = Network.from_gates(3, [cnot(1, 0), toffoli(1, [0, 2])])
    assert with_fredkin_gates(pair, QUANTUM) is pair
    for each in pair, pair.take([1, 0]):
        result = with_fredkin_gates(each, TRANSISTOR)
        assert same_unitary(result, each) and TRANSISTOR.of(result) == 16 < TRANSISTOR.of(each)
