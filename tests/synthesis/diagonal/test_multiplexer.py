import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import S_ANGLE, T_ANGLE, TURN, Z_ANGLE
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.diagonal.multiplexer import (
    diagonal,
    exact_multiplexers,
    multiplexer,
)
from qiskit_revopt.synthesis.diagonal.parity_phases import count_cx
from tests.support import unitary


def tables(highest):
    entries = st.integers(0, highest)
    return st.sampled_from([2, 4, 8, 16]).flatmap(
        lambda size: st.lists(entries, min_size=size, max_size=size).map(np.array)
    )


def lookup_matrix(values, outputs):
    states = np.arange(len(values) << outputs)
    return np.eye(len(states))[:, states ^ values[states % len(values)] * len(values)]


@given(tables(1))
def test_a_multiplexer_is_exact_with_its_diagonal(bits):
    width = len(bits).bit_length() - 1
    gates, owed = multiplexer(bits, range(width), width)
    network = Network.from_gates(width + 1, gates + diagonal(owed, range(width)))
    assert np.allclose(unitary(network), lookup_matrix(bits, 1)) and count_cx(gates) <= len(bits)


@given(tables(7))
def test_outputs_share_one_repayment(values):
    width = len(values).bit_length() - 1
    gates = exact_multiplexers(values, range(width), range(width, width + 3))
    assert np.allclose(unitary(Network.from_gates(width + 3, gates)), lookup_matrix(values, 3))
    assert count_cx(gates) <= 4 * len(values) - 2


@given(tables(TURN - 1), st.sampled_from([1, T_ANGLE, S_ANGLE, Z_ANGLE]))
def test_any_diagonal_with_its_global_phase(angles, unit):
    angles, width = angles // unit * unit, len(angles).bit_length() - 1
    gates = diagonal(angles, range(width))
    expected = np.diag(np.exp(2j * np.pi * (angles / TURN)))
    assert np.allclose(unitary(Network.from_gates(width, gates)), expected)
    assert count_cx(gates) <= len(angles) - 2


def test_sparse_functions_take_short_walks():
    x = [np.arange(256) >> bit & 1 for bit in range(8)]
    assert count_cx(multiplexer(x[0] & x[1] ^ x[7], range(8), 8)[0]) == 5
    assert count_cx(multiplexer(x[0] & x[1] ^ x[2] & x[3] ^ x[4] & x[5], range(8), 8)[0]) == 12
    assert count_cx(diagonal((x[0] & x[1] ^ x[1] & x[2] ^ x[5] & x[7]) * Z_ANGLE, range(8))) == 3
