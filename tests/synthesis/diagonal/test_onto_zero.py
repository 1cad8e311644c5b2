import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.diagonal.onto_zero import lookup_onto_zeros
from tests.support import unitary


@given(
    st.integers(1, 4).flatmap(lambda k: st.lists(st.integers(0, 7), min_size=2**k, max_size=2**k))
)
def test_each_row_is_written_with_no_phase(table):
    values, inputs = np.array(table), len(table).bit_length() - 1
    columns = [values >> bit & 1 for bit in range(3)]
    gates = lookup_onto_zeros(columns, range(inputs), range(inputs, inputs + 3))
    network, rows = Network.from_gates(inputs + 3, gates), np.arange(len(table))
    assert np.allclose(unitary(network)[rows | values << inputs, rows], 1)
    assert CX.of(network) <= 3 * len(table)


def test_a_sum_of_outputs_takes_a_cx_for_each():
    first, second = np.array([0, 0, 0, 1, 0, 0, 0, 1]), np.array([0, 0, 0, 0, 0, 1, 0, 1])
    gates = lookup_onto_zeros([first, second, first ^ second], [0, 1, 2], [3, 4, 5])
    assert CX.of(Network.from_gates(6, gates)) == 3 + 3 + 2
