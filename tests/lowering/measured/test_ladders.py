import pytest

from qiskit_revopt.core.gates import T_ANGLE, Z_ANGLE, fredkin, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.measured.ladders import with_ladders
from tests.support_measured import same_action_from_zeros


@pytest.mark.parametrize("shallow", [False, True])
@pytest.mark.parametrize(
    "gate",
    [
        toffoli(5, [0, 1, 2], [3, 4]),
        fredkin(4, 5, [0, 1], [2]),
        phase(Z_ANGLE, range(6)),
        phase(T_ANGLE, [0, 1], [2]),
    ],
)
@pytest.mark.parametrize("spare", [2, 4])
def test_wide_gates_become_toffoli_gates(gate, spare, shallow):
    network, zeros = Network.from_gates(6 + spare, [gate]), range(6, 6 + spare)
    result = with_ladders(network, zeros, shallow=shallow)
    assert max(len(each.controls) for each in result) == 2
    assert same_action_from_zeros(result, network, zeros)


def test_a_gate_stays_whole_with_no_line_at_zero():
    network = Network.from_gates(6, [toffoli(4, range(4))])
    assert with_ladders(network, []) == network
