import numpy as np
from hypothesis import given

from qiskit_revopt.analysis.block_action import NO_TARGET, OPEN, Steps, follow
from qiskit_revopt.core.gates import PHASE, TURN, H, X, cnot, fredkin, hadamard, toffoli
from qiskit_revopt.core.network import Network
from tests.support import networks, unitary


def followed(network, known=(), max_inputs=8, max_axes=6):
    constants = np.array([dict(known).get(wire, -1) for wire in network.wires.tolist()], np.int64)
    factors = np.exp(2j * np.pi * network.args / TURN)
    steps = Steps(network.kinds, network.starts, network.wires, network.roles, factors, constants)
    inputs = np.arange(1 << len(network.used_lines()) - len(known))
    return follow(steps, range(len(network)), inputs, max_inputs, max_axes)


@given(networks(max_lines=4, max_gates=24, kinds=(X, H, H, PHASE)))
def test_each_row_is_a_column_of_the_unitary(network):
    states, course = followed(network)
    matrix, axes = unitary(network), states.axes[: course.num_axes[-1] if len(network) else 0]

    def state(word):
        return sum((word >> at & 1) << line for at, line in enumerate(course.lines.tolist()))

    for first, word, amplitudes in zip(
        states.first_words, states.words, states.amplitudes, strict=True
    ):
        column = np.zeros(len(matrix), dtype=complex)
        for index in range(1 << len(axes)):
            spread = sum(bit for at, bit in enumerate(axes) if index >> at & 1)
            column[state(int(word | spread))] = amplitudes[index]
        assert np.allclose(column, matrix[:, state(int(first))])


def test_a_block_closes_when_its_work_line_is_back():
    compute = toffoli(2, [0, 1])
    network = Network.from_gates(4, [compute, cnot(2, 3), compute, toffoli(0)])
    course = followed(network, known=[(2, 0)])[1]
    assert course.targets.tolist() == [2, OPEN, 3, 3]
    assert course.has_worked.tolist() == [0, 0, 1, 1]
    assert course.num_inputs.tolist() == [2, 3, 3, 3]


def test_a_line_gives_its_axis_back():
    course = followed(Network.from_gates(2, [hadamard(0), hadamard(0)] * 2), max_axes=1)[1]
    assert course.targets.tolist() == [0, NO_TARGET] * 2


def test_the_limits_and_other_gates_end_a_block():
    layer = Network.from_gates(4, map(hadamard, range(4)))
    assert len(followed(layer, max_axes=2)[1].targets) == 2
    assert len(followed(layer, max_inputs=3)[1].targets) == 3
    assert len(followed(Network.from_gates(2, [cnot(0, 1), fredkin(0, 1)]))[1].targets) == 1
