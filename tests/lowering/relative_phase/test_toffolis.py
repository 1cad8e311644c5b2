import numpy as np
import pytest

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gates import toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.relative_phase.toffolis import single
from tests.support import unitary


@pytest.mark.parametrize("negated", range(4))
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("ends", [(False, False), (True, False), (False, True)])
def test_a_walk_is_its_toffoli_up_to_phases(negated, sign, ends):
    controls = ([line for line in (0, 1) if negated >> line & 1 == bit] for bit in (0, 1))
    network, exact = single(negated, sign, *ends), Network.from_gates(3, [toffoli(2, *controls)])
    assert np.allclose(abs(unitary(network)), unitary(exact))
    assert (CX.of(network), T.of(network)) == (4 - any(ends), 4)
