import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import SWAP, VDG, V, X, cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.templates.generator import ncv_gates
from qiskit_revopt.synthesis.exact.ncv import ncv_unitary, shortest_ncv
from tests.support import networks, same_unitary, unitary


@given(networks(max_lines=4, max_gates=8, kinds=(X, SWAP, V, VDG)))
def test_the_unitary_matches_the_reference(network):
    assert np.allclose(ncv_unitary(network), unitary(network))


@pytest.mark.parametrize(
    ("gates", "fewest"),
    [([], 0), ([toffoli(2, (0, 1))], 5), ([toffoli(2, (0, 1)), cnot(0, 1)], 4)],
)
def test_known_minima(gates, fewest):
    window = Network.from_gates(3, gates)
    result = shortest_ncv(window, ncv_gates(3))
    assert len(result) == fewest and same_unitary(result, window)


@pytest.mark.parametrize(("width", "longest"), [(2, 8), (3, 8), (4, 6)])
@given(data=st.data())
def test_every_short_circuit_is_found(width, longest, data):
    gates = data.draw(st.lists(st.sampled_from(ncv_gates(width)), max_size=longest))
    window = Network.from_gates(width, gates)
    result = shortest_ncv(window, ncv_gates(width))
    assert len(result) <= len(window) and same_unitary(result, window)


def test_a_gate_with_no_ncv_circuit_gives_none():
    assert shortest_ncv(Network.from_gates(4, [toffoli(3, (0, 1, 2))]), ncv_gates(4)) is None
