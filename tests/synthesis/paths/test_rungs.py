import numpy as np
import pytest

from qiskit_revopt.core.gates import fredkin, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.paths.rungs import end_rung, line_toffoli, rung, walking_rung
from tests.support import same_unitary, unitary
from tests.synthesis.paths.support import cx_on_a_path


@pytest.mark.parametrize(
    ("build", "logic", "count"),
    [
        (rung, [toffoli(1, [0, 2])], 3),
        (walking_rung, [toffoli(1, [0, 2]), fredkin(1, 2)], 4),
        (end_rung, [toffoli(2, [0, 1])], 5),
    ],
)
def test_a_rung_is_a_toffoli_gate_up_to_a_diagonal(build, logic, count):
    ours, theirs = (unitary(Network.from_gates(3, gates)) for gates in (build(0, 1, 2), logic))
    assert np.allclose(abs(ours), theirs) and cx_on_a_path(build(0, 1, 2)) == count


def test_the_line_toffoli_is_exact():
    gates = line_toffoli(2, 0, 1)
    assert same_unitary(Network.from_gates(3, gates), Network.from_gates(3, [toffoli(1, [0, 2])]))
    assert cx_on_a_path(gates) == 8
