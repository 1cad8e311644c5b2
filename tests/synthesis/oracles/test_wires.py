from qiskit_revopt.core.gates import cnot
from qiskit_revopt.synthesis.oracles.wires import Wires


def wires_with(*values):
    wires = Wires([])
    for value, lines in enumerate(values):
        wires.add(value, lines)
    return wires


def test_a_parity_is_formed_on_the_line_that_no_other_value_needs():
    wires = wires_with({0, 1, 2}, {0}, {2})
    assert wires.form(0, busy=()) == 1
    assert wires.gates == [cnot(0, 1), cnot(2, 1)]
    assert wires.lines_of == {0: {1}, 1: {0}, 2: {2}}


def test_a_pair_that_many_values_share_is_added_once():
    wires = wires_with({0, 1, 2}, {0, 1, 3}, {0, 1})
    wires.tidy(0)
    assert wires.gates == [cnot(1, 0)] and wires.lines_of == {0: {0, 2}, 1: {0, 3}, 2: {0}}
