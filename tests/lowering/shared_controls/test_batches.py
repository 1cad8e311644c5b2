from hypothesis import given

from qiskit_revopt.core.gates import PHASE, H, X, hadamard, toffoli
from qiskit_revopt.lowering.shared_controls.batches import batches
from tests.support import networks, same_unitary


@given(networks(min_lines=4, max_lines=6, kinds=(X, X, PHASE, H)))
def test_batches_are_an_equivalent_order(network):
    gates = [gate for batch in batches(network) for gate in batch]
    assert len(gates) == len(network) and same_unitary(network.with_gates(gates), network)


def test_wide_gates_on_one_target_meet_across_another_gate():
    first, second = toffoli(4, [0, 1, 2]), toffoli(4, [0, 1, 3])
    assert [first, second] in batches([first, hadamard(5), second])
