import numpy as np
from hypothesis import given
from qiskit.quantum_info import Pauli

from qiskit_revopt.phases.t_count.pauli_columns import PauliColumns, is_clifford
from tests.support import unitary
from tests.support_lowered import lowered_networks


@given(lowered_networks(3, 20))
def test_an_operator_moves_as_its_matrix_does(network):
    cliffords, lines = network.with_gates(filter(is_clifford, network)), range(network.num_lines)
    paulis = PauliColumns()
    paulis.z[0] = 1

    def matrix():
        pauli = Pauli(([paulis.z[at] for at in lines], [paulis.x[at] for at in lines]))
        return (-1) ** paulis.negated * pauli.to_matrix()

    expected = unitary(cliffords) @ matrix() @ unitary(cliffords).conj().T
    for gate in cliffords:
        paulis.conjugate(gate)
    assert np.allclose(matrix(), expected)
