import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter, library

from qiskit_revopt.transpiler.fingerprints import Twins, fingerprint

ANGLE = Parameter("a")


def block(angle=0.3, phase=0.0, target=2, label=None):
    circuit = QuantumCircuit(3, name="block", global_phase=phase)
    circuit.cx(0, target)
    circuit.ry(angle, 1, label=label)
    circuit.append(library.QFTGate(2), [0, 1])
    return circuit.to_gate()


def redefined():
    gate = library.QFTGate(3)
    gate.definition = QuantumCircuit(3)
    return gate


MAKERS = [
    block,
    lambda: block(0.3 + 1e-15),
    lambda: block(ANGLE),
    lambda: block(2 * ANGLE),
    lambda: block(phase=1.0),
    lambda: block(target=1),
    lambda: block(label="noisy"),
    lambda: block().control(1, annotated=True),
    lambda: block().control(1, ctrl_state=0, annotated=True),
    lambda: Gate("block", 3, []),
    lambda: library.QFTGate(3),
    redefined,
    lambda: library.MCXGate(5),
    lambda: library.MCXGate(5, ctrl_state=3),
    lambda: library.UnitaryGate(np.eye(2)),
    lambda: library.UnitaryGate(np.diag([1, np.exp(1e-12j)])),
]


@pytest.mark.parametrize("make", MAKERS)
def test_a_gate_matches_its_copy_and_no_other(make):
    mine = fingerprint(make())
    assert [other for other in MAKERS if fingerprint(other()) == mine] == [make]


def test_parameters_of_one_name_differ():
    assert fingerprint(block(Parameter("a"))) != fingerprint(block(Parameter("a")))


def test_later_copies_give_way_to_an_earlier_one():
    twins, copies = Twins(), [block() for _ in range(5)]
    assert all(twins.first(each) is copies[min(at, 1)] for at, each in enumerate(copies))
