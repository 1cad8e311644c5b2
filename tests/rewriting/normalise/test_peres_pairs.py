from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.normalise.peres_pairs import with_gathered_peres_gates
from tests.support import same_unitary


def test_a_pair_meets_across_a_gate_that_commutes():
    network = Network.from_gates(4, [toffoli(2, [0, 1]), cnot(0, 3), cnot(0, 1)])
    result = with_gathered_peres_gates(network)
    assert same_unitary(result, network) and len(result.peres_gates) == 1


def test_a_gate_in_the_way_keeps_a_pair_apart():
    network = Network.from_gates(4, [toffoli(2, [0, 1]), cnot(3, 0), cnot(0, 1)])
    assert not with_gathered_peres_gates(network).peres_gates
