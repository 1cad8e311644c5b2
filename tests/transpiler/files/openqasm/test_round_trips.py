import time

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import Gate, Parameter, Qubit, library
from qiskit.quantum_info import Operator, random_unitary

from qiskit_revopt import dump, load
from qiskit_revopt.core.errors import InputError, LimitError
from qiskit_revopt.rewriting.normalise.hadamards import remove_hadamard_pairs
from qiskit_revopt.transpiler.convert.collect import collect
from qiskit_revopt.transpiler.files.openqasm.library import entry

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
both_versions = pytest.mark.parametrize("extension", [".qasm", ".qasm3"])


def loaded(tmp_path, text):
    (tmp_path / "in.qasm").write_text(text)
    return load(tmp_path / "in.qasm")


def round_trip(circuit, tmp_path, extension=".qasm"):
    """The circuit as we read it back, and as Qiskit does with no options."""
    path = tmp_path / f"out{extension}"
    dump(circuit, path)
    parser = qasm2 if path.read_text().startswith("OPENQASM 2") else qasm3
    return load(path), parser.load(path)


@both_versions
def test_every_standard_gate_keeps_its_matrix_and_phase(tmp_path, extension):
    circuit = QuantumCircuit(4, global_phase=0.3)
    for name, gate in library.get_standard_gate_name_mapping().items():
        if isinstance(gate, Gate):
            bound = gate.base_class(*[0.4 + 0.7 * k for k in range(len(gate.params))])
            circuit.append(bound, np.roll(range(4), len(name))[: gate.num_qubits].tolist())
    ours, theirs = round_trip(circuit, tmp_path, extension)
    assert Operator(ours) == Operator(circuit)
    assert Operator(theirs).equiv(Operator(circuit))


@both_versions
def test_controlled_gates_come_back_whole(tmp_path, extension):
    circuit = QuantumCircuit(6)
    circuit.mcx([0, 1, 2, 3, 4], 5, ctrl_state="01101")
    circuit.mcx([5, 1, 2], 0)
    circuit.ccx(2, 1, 0, ctrl_state=1)
    circuit.cx(3, 1, ctrl_state=0)
    circuit.cswap(0, 1, 2, ctrl_state=0)
    circuit.append(library.SwapGate().control(2, ctrl_state=2, annotated=True), [4, 3, 2, 1])
    circuit.append(library.SXdgGate().control(1, annotated=False), [1, 0])
    ours, theirs = round_trip(circuit, tmp_path, extension)
    assert collect(ours) == collect(circuit)
    assert Operator(theirs) == Operator(circuit)


@both_versions
def test_composite_gates_keep_their_phase(tmp_path, extension):
    body = QuantumCircuit(2, global_phase=1.1, name="swap")
    body.h(0)
    circuit = QuantumCircuit(3)
    circuit.append(body.to_gate(), [2, 0])
    circuit.append(library.PermutationGate([1, 2, 0]), [0, 1, 2])
    circuit.append(library.UnitaryGate(random_unitary(4, seed=1)), [0, 1])
    circuit.append(library.HGate().control(2, annotated=True), [0, 1, 2])
    assert Operator(round_trip(circuit, tmp_path, extension)[0]) == Operator(circuit)


@both_versions
def test_qubit_order_survives_awkward_registers(tmp_path, extension):
    named = QuantumCircuit(QuantumRegister(1, "x"), QuantumRegister(2, "swap"))
    mixed = QuantumCircuit(QuantumRegister(1, "a"), [Qubit()], QuantumRegister(1, "b"))
    for circuit in named, mixed:
        circuit.x(0)
        circuit.cx(0, 1)
        circuit.swap(1, 2)
        assert all(
            Operator(c) == Operator(circuit) for c in round_trip(circuit, tmp_path, extension)
        )


def test_what_version_2_cannot_hold_is_written_as_version_3(tmp_path):
    angle = Parameter("angle")
    symbolic = QuantumCircuit(1, global_phase=angle)
    symbolic.rx(angle, 0)
    back, _ = round_trip(symbolic, tmp_path)
    assert Operator(back.assign_parameters([0.7])) == Operator(symbolic.assign_parameters([0.7]))

    branching = QuantumCircuit(QuantumRegister(4, "q"), ClassicalRegister(1, "c"))
    branching.measure(0, 0)
    with branching.if_test((0, True)) as otherwise:
        branching.mcx([0, 1, 2], 3)
    with otherwise:
        branching.x(1)
    blocks = round_trip(branching, tmp_path)[0].data[1].operation.blocks
    assert [[len(gate.wires) for gate in collect(block)] for block in blocks] == [[4], [1]]

    wide = QuantumCircuit(41)
    wide.mcx(list(range(40)), 40)
    assert collect(round_trip(wide, tmp_path)[0]) == collect(wide)


def test_the_text_is_repeatable_and_defines_a_gate_once(tmp_path):
    circuit = QuantumCircuit(5)
    for target in range(5):
        circuit.mcx([line for line in range(5) if line != target], target)
    dump(circuit, tmp_path / "a.qasm")
    dump(circuit.copy(), tmp_path / "b.qasm")
    assert (tmp_path / "a.qasm").read_text() == (tmp_path / "b.qasm").read_text()
    assert (tmp_path / "a.qasm").read_text().count("gate mcx") == 1


def test_the_multi_controlled_gates_of_qiskits_exporter_are_recognised(tmp_path):
    circuit = QuantumCircuit(8)
    circuit.mcx(list(range(7)), 7)
    circuit.mcx([3, 2, 1], 0)
    found = remove_hadamard_pairs(collect(loaded(tmp_path, qasm2.dumps(circuit))))
    assert found == collect(circuit)


@pytest.mark.parametrize("name", ["mcx", "permutation_oracle", "cswap", "c3x", "ccz", "peres"])
@pytest.mark.parametrize("head", [HEAD, 'OPENQASM 3;\ninclude "stdgates.inc";\n'])
def test_a_misleading_name_acts_as_its_body(tmp_path, head, name):
    text = f"{head}gate {name} a,b,c {{ cx a,b; h c; }}\nqreg q[3];\n{name} q[0],q[1],q[2];"
    circuit = loaded(tmp_path, text)
    expected = QuantumCircuit(3)
    expected.cx(0, 1)
    expected.h(2)
    assert Operator(circuit) == Operator(expected)
    assert Operator(transpile(circuit, basis_gates=["cx", "u"])) == Operator(expected)


def test_our_own_text_over_a_redefined_gate_is_not_taken_for_the_qiskit_gate(tmp_path):
    _, signature, body = entry("swap").definition
    text = f"OPENQASM 2.0; gate cx a,b {{ CX a,b; CX a,b; }} gate swap {signature} {{ {body} }}"
    circuit = loaded(tmp_path, text + "qreg q[2]; swap q[0],q[1];")
    assert Operator(circuit) == Operator(np.eye(4))


def test_an_empty_body_under_a_standard_name_does_nothing(tmp_path):
    circuit = loaded(tmp_path, HEAD + "gate swap a,b {}\nqreg q[2];\nswap q[0],q[1];")
    assert Operator(transpile(circuit, basis_gates=["cx", "u"])) == Operator(np.eye(4))


def test_opaque_gates_keep_apart_from_delays_and_standard_gates(tmp_path):
    circuit = QuantumCircuit(1)
    circuit.delay(5, 0)
    circuit.append(Gate("mine\n", 1, [0.5]), [0])
    circuit.append(Gate("x", 1, []), [0])
    assert [i.name for i in round_trip(circuit, tmp_path)[0]] == ["delay", "mine_", "x_"]


def test_what_qiskit_could_not_read_back_is_not_written(tmp_path):
    circuit = QuantumCircuit(1)
    circuit.add_var("flag", True)
    try:
        dump(circuit, tmp_path / "out.qasm")
    except InputError as error:
        assert "Write .qpy" in str(error)
        assert not (tmp_path / "out.qasm").exists()
    else:  # a later Qiskit
        assert load(tmp_path / "out.qasm").num_vars == 1


@pytest.mark.parametrize("text", ["gate a " * 20_000, "gate " + "a" * 50_000], ids=range(2))
def test_unfinished_definitions_are_refused_at_once(tmp_path, text):
    start = time.process_time()
    with pytest.raises(InputError, match="line 3"):
        loaded(tmp_path, HEAD + text)
    assert time.process_time() - start < 1


def test_includes_come_from_the_files_folder(tmp_path):
    (tmp_path / "mine.inc").write_text("// a comment\ngate swap a,b {\n cx a,b; }\n")
    circuit = loaded(tmp_path, HEAD + 'include "mine.inc";\nqreg q[2];\nswap q[0],q[1];')
    assert Operator(circuit) == Operator(library.CXGate())
    with pytest.raises(InputError, match=r"in\.qasm: line 5: .*nothing"):
        loaded(tmp_path, HEAD + 'include "mine.inc";\nqreg q[2];\nnothing q[0];')
    with pytest.raises(InputError, match="includes itself"):
        loaded(tmp_path, HEAD + 'include "in.qasm";')


def test_a_version_3_error_names_its_line_and_prints_nothing(tmp_path, capfd):
    for statement in "x q[0] q;", "nothing q[0];", "x ` q;":
        with pytest.raises(InputError, match=r"in\.qasm: line 4: "):
            loaded(tmp_path, f'OPENQASM 3;\ninclude "stdgates.inc";\nqubit[1] q;\n{statement}\n')
    assert capfd.readouterr() == ("", "")


DOUBLING = "gate g0 a { x a; }" + "".join(
    f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(60)
)
CHAIN = "gate g0 a { x a; }" + "".join(f"gate g{k + 1} a {{ g{k} a; }}" for k in range(500))


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "qreg q[1000000000];",
        HEAD + "creg c[1000000000];",
        "OPENQASM 3; qubit[1000000000] q;",
        HEAD + DOUBLING + "qreg q[1]; g60 q[0];",
        "OPENQASM 3;" + DOUBLING + "qubit q; g60 q;",
        HEAD + CHAIN,
        HEAD + "qreg q[100000];" + "h q;" * 1000,
    ],
    ids=range(7),
)
def test_limits_refuse_at_once(tmp_path, text):
    start = time.process_time()
    with pytest.raises(LimitError, match="limit"):
        loaded(tmp_path, text)
    assert time.process_time() - start < 1
