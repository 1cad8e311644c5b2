import pytest
from qiskit import QuantumCircuit, qpy
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from qiskit_revopt import PermutationOracle, RevoptError, dump, load


@pytest.mark.parametrize(
    "gate",
    [
        library.FullAdderGate(1),
        library.MultiplierGate(1),
        library.IntegerComparatorGate(2, 1),
        library.PhaseOracleGate("a & ~b"),
        PermutationOracle([1, 2, 3, 0]),
    ],
    ids=lambda gate: gate.name,
)
def test_library_gates_load_again(gate, tmp_path):
    circuit = QuantumCircuit(gate.num_qubits, metadata={"owner": "me"})
    circuit.append(gate, circuit.qubits)
    dump(circuit, tmp_path / "out.qpy")
    with (tmp_path / "out.qpy").open("rb") as file:
        (back,) = qpy.load(file)
    assert Operator(back) == Operator(circuit)
    assert back.metadata == circuit.metadata


def test_what_qpy_cannot_hold_or_give_is_named(tmp_path):
    with pytest.raises(RevoptError, match="QPY cannot hold"):
        dump(QuantumCircuit(1, metadata={"set": {1}}), tmp_path / "out.qpy")
    with (tmp_path / "two.qpy").open("wb") as file:
        qpy.dump([QuantumCircuit(1)] * 2, file)
    with pytest.raises(RevoptError, match="holds 2 circuits"):
        load(tmp_path / "two.qpy")
