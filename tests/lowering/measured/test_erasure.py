from qiskit_revopt.core.gates import toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.measured.erasure import erasing, erasure_of
from tests.support_measured import same_action_from_zeros


def test_a_quadratic_is_erased_by_one_measurement():
    terms = [(0, 1), (3, 2), (1,), (), (0, 3), (3, 0)]
    gates = [*(toffoli(4, term) for term in terms), *erasing(4, terms)]
    assert sum(erasure_of(gate) is not None for gate in gates) == 1
    assert same_action_from_zeros(Network.from_gates(5, gates), Network.from_gates(5), [4])


def test_a_parity_needs_no_measurement():
    assert erasing(2, [(0,), (1, 1)]) == [toffoli(2, [0]), toffoli(2, [1])]
