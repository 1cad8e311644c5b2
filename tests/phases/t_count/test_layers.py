from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import T
from qiskit_revopt.core.depth import t_depth
from qiskit_revopt.core.gates import PHASE, SWAP, H, V, X, toffoli
from qiskit_revopt.core.goal import FEWEST_T
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.whole_network import lower_network
from qiskit_revopt.phases.t_count.layers import in_t_layers
from tests.support import networks, same_unitary
from tests.support_lowered import lowered_networks, random_lowered


@given(lowered_networks(4, 50), st.integers(0, 2))
def test_the_operator_and_the_t_gates_stay(network, spare):
    clean = range(network.num_lines - 1, network.num_lines + spare)
    network = network.widened(spare)
    result = in_t_layers(network, clean)
    assert same_unitary(result, network, clean) and T.of(result) == T.of(network)


@given(networks(3, 4, 5, (X, PHASE, H, SWAP, V)), st.integers(0, 99))
def test_no_rotation_crosses_a_gate_that_it_does_not_commute_with(others, seed):
    parts = [random_lowered(seed + at, others.num_lines, 12) for at in range(len(others) + 1)]
    gates = [g for part, gate in zip(parts, others, strict=False) for g in (*part, gate)]
    network = others.with_gates([*gates, *parts[-1]])
    assert same_unitary(in_t_layers(network), network)


def test_a_toffoli_gate_takes_three_layers_or_one_on_clean_lines():
    lowered = lower_network(Network.from_gates(7, [toffoli(2, [0, 1])]), FEWEST_T, frozenset())
    alone, helped = in_t_layers(lowered), in_t_layers(lowered, range(3, 7))
    assert t_depth(lowered) > t_depth(alone) == 3 and t_depth(helped) == 1
    assert same_unitary(helped, lowered, range(3, 7))
