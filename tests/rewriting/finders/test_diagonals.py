from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.angles import halvable_angle
from qiskit_revopt.core.functions.base import functions_in
from qiskit_revopt.core.functions.diagonal import sealed
from qiskit_revopt.core.gates import PHASE, Z_ANGLE, H, X, hadamard, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.finders.diagonals import with_diagonals
from tests.support import networks, same_unitary
from tests.support_angles import bound, phase_gates

ANGLE = halvable_angle(0.3)
OTHERS = networks(min_lines=5, max_lines=5, max_gates=3, kinds=(X, X, H, PHASE)).map(list)


@given(st.lists(phase_gates(5) | OTHERS, max_size=6))
def test_gathering_is_exact(parts):
    gates = [gate for part in parts for gate in part]
    result = with_diagonals(Network.from_gates(5, sealed(gates)))
    assert same_unitary(bound([*result, phase(result.phase)], 5), bound(gates, 5))


def count(*gates):
    return len(functions_in(with_diagonals(Network.from_gates(5, gates))))


def test_phases_meet_across_what_they_commute_with():
    first, second = phase(ANGLE, [0, 1, 2]), phase(2 * ANGLE, [0, 1, 3])
    assert count(first, toffoli(0), hadamard(3), hadamard(2), second) == 1
    assert count(first, toffoli(1, [4], [0]), second) == 1
    assert count(first, toffoli(1, [4, 0]), second) == 2


def test_a_few_signs_stay_logic():
    network = Network.from_gates(5, [phase(Z_ANGLE, range(4)), phase(Z_ANGLE, range(1, 5))])
    assert with_diagonals(network) is network
