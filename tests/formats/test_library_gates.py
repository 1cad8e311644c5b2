"""A library gate that is saved and loaded is known for what it computes, and only if it does."""

import io
import json

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.circuit import Gate, Parameter, library
from qiskit.quantum_info import Operator, random_statevector

from qiskit_revopt import FunctionOracle, PermutationOracle, dump, load, optimize
from qiskit_revopt.transpiler.recognisers import recognise_function
from qiskit_revopt.transpiler.recognisers.descriptions import described

EXTENSIONS = [".qpy", ".qasm", ".qasm3"]
QISKITS_OWN = {
    ".qpy": lambda path: qpy.load(io.BytesIO(path.read_bytes()))[0],
    ".qasm": qasm2.load,
    ".qasm3": qasm3.load,
}
EXPORTABLE = {
    "multiplier": lambda: library.MultiplierGate(2, 3),
    "inverse": lambda: library.MultiplierGate(1).inverse(),
    "half adder": lambda: library.HalfAdderGate(2),
    "full adder": lambda: library.FullAdderGate(2),
    "controlled": lambda: library.ModularAdderGate(2).control(1, ctrl_state=0, annotated=False),
    "comparator": lambda: library.IntegerComparatorGate(4, 5, geq=False),
    "permutation": lambda: PermutationOracle([3, 5, 6, 1, 0, 2, 7, 4]),
    "table": lambda: FunctionOracle([3, 1, 2, 1, 0, 2, 3, 3], 2),
}
GATES = {
    **EXPORTABLE,
    "annotated": lambda: library.MultiplierGate(2, 2).control(1, annotated=True).inverse(),
    "phase oracle": lambda: library.PhaseOracleGate("(a | b) & ~c ^ d", var_order=list("dbca")),
    "bit-flip oracle": lambda: library.BitFlipOracleGate("a ^ b & c"),
    "or": lambda: library.OrGate(3, [1, 0, -1]),
}


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def plain(name, definition):
    gate = Gate(name, definition.num_qubits, [])
    gate.definition = definition
    return gate


def functions(circuit):
    return list(filter(None, (recognise_function(each.operation) for each in circuit.data)))


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("name", GATES)
def test_our_files_keep_the_function(tmp_path, name, extension):
    gate, path = GATES[name](), tmp_path / f"out{extension}"
    circuit = QuantumCircuit(gate.num_qubits + 1, global_phase=0.5)
    circuit.h(0)
    circuit.append(gate, circuit.qubits[:0:-1])
    circuit.cx(0, 1)
    dump(circuit, path)
    assert Operator(QISKITS_OWN[extension](path)).equiv(Operator(circuit))
    dump(load(path), path)
    back = load(path)
    assert Operator(back) == Operator(circuit)
    assert functions(back) == [recognise_function(gate)]


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize(
    "gate",
    [
        library.MultiplierGate(4).control(1, annotated=True),
        library.WeightedSumGate(8, [3, 5, 7, 2] * 2),
        library.IntegerComparatorGate(24, 107_000),
        library.PhaseOracleGate(" ^ ".join(f"a{i} & b{i}" for i in range(12))),
    ],
    ids=lambda gate: gate.name,
)
def test_gates_too_wide_for_a_matrix_and_inside_another(tmp_path, gate, extension):
    circuit = QuantumCircuit(gate.num_qubits, 1)
    circuit.measure(0, 0)
    circuit.rz(Parameter("angle") if extension == ".qpy" else 0.3, 0)
    circuit.append(plain("outer", alone(gate)), circuit.qubits)
    dump(circuit, tmp_path / f"out{extension}")
    assert functions(load(tmp_path / f"out{extension}")) == [recognise_function(gate)]


@pytest.mark.parametrize("extension", EXTENSIONS[:2])
def test_saving_costs_no_gates(tmp_path, extension):
    circuit = alone(library.MultiplierGate(3))
    dump(circuit, tmp_path / f"out{extension}")
    before, after = (optimize(c, effort=1) for c in (circuit, load(tmp_path / f"out{extension}")))
    assert after.count_ops()["cx"] == before.count_ops()["cx"]


@pytest.mark.parametrize("version", [qasm2, qasm3])
@pytest.mark.parametrize("name", [*EXPORTABLE, "wide"])
def test_qiskits_exports_keep_the_function(tmp_path, name, version):
    gate = EXPORTABLE[name]() if name in EXPORTABLE else library.ModularAdderGate(8)
    text = version.dumps(alone(gate))
    (tmp_path / "out.qasm").write_text(text)
    legacy = {"custom_instructions": qasm2.LEGACY_CUSTOM_INSTRUCTIONS} if version is qasm2 else {}
    for back in (version.loads(text, **legacy), load(tmp_path / "out.qasm")):
        assert functions(back) == [recognise_function(gate)]


@pytest.mark.parametrize("name", ["inverse", "permutation", "table"])
def test_qiskits_qpy_keeps_the_function_of_what_it_can_load(name):
    gate, stream = GATES[name](), io.BytesIO()
    qpy.dump(alone(gate), stream)
    assert functions(qpy.load(io.BytesIO(stream.getvalue()))[0]) == [recognise_function(gate)]


@pytest.mark.parametrize("angle", [0.3, Parameter("angle")])
def test_an_annotation_around_a_block_with_a_multiplier_keeps_its_unitary(tmp_path, angle):
    block = alone(library.MultiplierGate(2))
    block.rz(angle, 0)
    circuit = alone(block.to_gate().control(1, annotated=True))
    dump(circuit, tmp_path / "out.qpy")
    values = [0.3] * circuit.num_parameters
    state = random_statevector(512, seed=1)
    back = load(tmp_path / "out.qpy").assign_parameters(values)
    assert state.evolve(back) == state.evolve(circuit.assign_parameters(values))


def test_the_inverse_of_a_loaded_gate_is_known(tmp_path):
    gate = library.MultiplierGate(2)
    dump(alone(gate), tmp_path / "out.qasm")
    assert functions(load(tmp_path / "out.qasm").inverse()) == [recognise_function(gate).power(-1)]


@pytest.mark.parametrize("gate", [library.MultiplierGate(2), library.ModularAdderGate(9)])
@pytest.mark.parametrize("edit", ["gate", "phase"])
def test_an_edited_definition_is_not_believed(tmp_path, gate, edit):
    dump(alone(gate), tmp_path / "out.qasm")
    back = load(tmp_path / "out.qasm").data[0].operation
    assert recognise_function(back) is not None
    if edit == "gate":
        del back.definition.data[3]
    else:
        back.definition.global_phase += 1e-6
    assert recognise_function(back) is None


@pytest.mark.parametrize(
    "span",
    [
        ["ModularAdderGate(1)", 0, 2, [0, 1], 0.25],
        ["ModularAdderGate(1)", 1, 3, [0, 1], 0.0],
        ["ModularAdderGate(1)", 0, 9, [0, 1], 0.0],
        ["ModularAdderGate(1)", 0, 2, [0, 0], 0.0],
        ["ModularAdderGate(1)", 0, 2, [0, "1"], 0.0],
        ["cx", 0, 2, [0, 1], 0.0],
        {"name": 1},
    ],
)
def test_a_wrong_note_changes_nothing(read, span):
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nh q[0];\ncx q[0],q[1];\nx q[2];\n'
    note = json.dumps({"version": 1, "spans": [span]})
    circuit = read(f"{text}// revopt-metadata {note}\n", ".qasm")
    assert Operator(circuit) == Operator(qasm2.loads(text))
    assert not functions(circuit)


@pytest.mark.parametrize(
    "text",
    [
        "MultiplierGate(",
        "MultiplierGate()",
        "MultiplierGate(1, 2).x",
        "MultiplierGate(len('a'), 2)",
        "MultiplierGate(10000000000, 2)",
        "ModularAdderGate(2.0)",
        "ModularAdderGate(2).power(0.5)",
        "ModularAdderGate(3)",
        "PhaseOracleGate('a + b + c + d')",
    ],
)
def test_a_broken_description_describes_nothing(text):
    assert described(text, 4) is None


@pytest.mark.parametrize("name", ["Multiplier", "MultiplierGate(200, 400)"])
def test_a_huge_suspect_is_not_defined_for_a_short_gate(name):
    assert recognise_function(plain(name, QuantumCircuit(800))) is None
