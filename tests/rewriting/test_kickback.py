from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import (
    BLOCKING,
    OPAQUE,
    PHASE,
    Z_ANGLE,
    Gate,
    H,
    Opaque,
    X,
    hadamard,
    phase,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.kickback import with_phases_kicked_back
from tests.support import networks, same_unitary

PREPARE, FLIP = [toffoli(2), hadamard(2)], toffoli(2, [0], [1])


@given(networks(min_lines=4, max_lines=4, kinds=(X, X, H, PHASE)), st.sets(st.integers(0, 3)))
def test_it_is_exact_where_the_lines_start_at_zero(network, zeros):
    whole = network.with_gates([*PREPARE, *network])
    assert same_unitary(with_phases_kicked_back(whole, [(z, 0) for z in zeros]), whole, zeros)


def test_a_flip_of_the_minus_state_is_a_sign():
    network = Network.from_gates(3, [*PREPARE, FLIP])
    assert phase(Z_ANGLE, [0], [1]) in with_phases_kicked_back(network, [(2, 0)]).gates
    assert with_phases_kicked_back(network, [(0, 0)]) is network


def test_the_state_is_known_past_a_barrier_and_prepared_ahead_of_it():
    barrier = Gate(OPAQUE, (0, 1, 2), opaque=Opaque("barrier", (BLOCKING,) * 3, idle=True))
    gates = with_phases_kicked_back(
        Network.from_gates(3, [*PREPARE, barrier, FLIP]), [(2, 0)]
    ).gates
    assert gates[-3:] == (hadamard(2), barrier, phase(Z_ANGLE, [0], [1]))


def test_an_h_gate_whose_line_takes_no_flip_stays_in_its_place():
    network = Network.from_gates(3, [hadamard(0), *PREPARE, FLIP])
    assert with_phases_kicked_back(network, [(0, 0), (2, 0)]).gates[0] == hadamard(0)
