import pytest

from qiskit_revopt.core.gates import Z_ANGLE, fredkin, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.toffolis import split_into_toffolis
from tests.support import same_unitary


@pytest.mark.parametrize("clean", [(), (6, 7)])
def test_wide_gates_come_down_to_three_lines(clean):
    gates = [toffoli(5, range(4), [4]), phase(Z_ANGLE, range(5)), fredkin(0, 1, [2, 3], [4])]
    network = Network.from_gates(8, gates)
    result = split_into_toffolis(network, frozenset(clean))
    assert result.sizes.max() == 3 and same_unitary(result, network, clean)
