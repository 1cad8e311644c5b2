import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import TdgGate
from qiskit.quantum_info import Operator

from qiskit_revopt.transpiler.recognisers.expanded_rotations import with_rotations_restored


@pytest.mark.parametrize("name", ["mcrx", "mcry", "mcrz"])
def test_each_expansion_becomes_one_gate(name):
    circuit = QuantumCircuit(6, global_phase=0.2)
    circuit.ry(0.1, 2)
    getattr(circuit, name)(7.3, [5, 0, 3, 1], 2)
    getattr(circuit, name)(-0.4, [4, 3, 2, 1, 5], 0)
    circuit.t(4)
    restored = with_rotations_restored(circuit)
    assert restored.count_ops()["annotated"] == 2 and len(restored) <= 8
    assert Operator(restored) == Operator(circuit)


def test_a_parameter_is_kept():
    circuit = QuantumCircuit(21)
    circuit.mcry(2 * Parameter("a") + 1, list(range(20)), 20)
    (instruction,) = with_rotations_restored(circuit).data
    assert float(instruction.operation.params[0].bind({circuit.parameters[0]: 0.25})) == 1.5


def test_any_change_to_an_expansion_keeps_it_as_it_is():
    circuit = QuantumCircuit(6)
    circuit.mcry(0.3, [0, 1, 2, 3], 4)
    for at, instruction in enumerate(circuit.data):
        changed = circuit.copy()
        if instruction.name == "t":
            changed.data[at] = instruction.replace(operation=TdgGate())
        else:
            changed.data[at] = instruction.replace(
                qubits=(*instruction.qubits[1:], circuit.qubits[5])
            )
        assert with_rotations_restored(changed) is changed
