"""What ``dump`` writes loads as the same circuit, or is refused at once."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    Gate,
    PowerModifier,
    library,
)
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

from qiskit_revopt import dump, load, simulate
from qiskit_revopt.core.errors import InputError, LimitError
from qiskit_revopt.formats.extensions import WRITABLE
from qiskit_revopt.transpiler.convert.collect import collect


def alone(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits, copy=False)
    return circuit


def copied(circuit, path):
    dump(circuit, path)
    return load(path)


def doubled(gate, levels):
    for level in range(levels):
        body = alone(gate)
        body.append(gate, body.qubits, copy=False)
        gate = Gate(f"level{level}", gate.num_qubits, [])
        gate.definition = body
    return gate


def test_qc_is_written_in_the_gates_that_every_tool_reads(read, tmp_path):
    text = ".v a b c\n.i a b\n.o b c\n\nBEGIN\nH c\nZ a b c\ntof a b\nT* a\nS b\nX c\nEND\n"
    dump(read(text, ".qc"), tmp_path / "out.qc")
    assert (tmp_path / "out.qc").read_text() == text


@pytest.mark.parametrize("seed", range(6))
def test_qc_holds_any_unitary_circuit_with_its_phase(tmp_path, seed):
    circuit = random_circuit(4, 5, max_operands=4, seed=seed)
    circuit.global_phase = 0.3
    circuit.mcp(np.pi / 2 ** (seed + 1), [0, 1, 2], 3, ctrl_state=seed)
    circuit.append(library.SXdgGate().control(2, ctrl_state=1, annotated=False), [3, 0, 1])
    assert Operator(copied(circuit, tmp_path / "out.qc")) == Operator(circuit)


def test_qc_keeps_marks_and_refuses_a_measurement(read, tmp_path):
    circuit = read(".variables a b c\n.constants -10\n.garbage 1--\n.begin\nt3 -a b c\n.end")
    back = copied(circuit, tmp_path / "out.qc")
    assert collect(back) == collect(circuit)
    for key in "lines", "constants", "garbage":
        assert back.metadata["revopt"][key] == circuit.metadata["revopt"][key]
    circuit.measure_all()
    with pytest.raises(InputError, match="cannot hold the operation 'measure'"):
        dump(circuit, tmp_path / "out.qc")


@pytest.mark.parametrize("extension", [".qasm", ".qc", ".qpy"])
@pytest.mark.parametrize(
    "gate",
    [
        library.MCMTGate(library.XGate(), 2, 2, ctrl_state=1),
        library.QuadraticFormGate(2, [[1]], [1]),
        library.QFTGate(2).reverse_ops(),
        library.HalfAdderGate(1).reverse_ops(),
        library.Isometry(np.eye(2)[::-1], 0, 0),
        library.MCPhaseGate(np.pi, 3, ctrl_state=5),
    ],
    ids=lambda gate: gate.name,
)
def test_awkward_library_gates_keep_their_operator(tmp_path, gate, extension):
    assert Operator(copied(alone(gate), tmp_path / f"out{extension}")) == Operator(gate)


@pytest.mark.parametrize("controls", [31, 32, 62, 70])
def test_qpy_holds_any_number_of_controls(tmp_path, controls):
    circuit = alone(library.MCXGate(controls, ctrl_state=(1 << controls) // 7))
    assert collect(copied(circuit, tmp_path / "out.qpy")) == collect(circuit)


@pytest.mark.parametrize("extension", [".qasm", ".qasm3"])
def test_a_stretch_is_kept_or_refused(tmp_path, extension):
    circuit = QuantumCircuit(1)
    circuit.delay(circuit.add_stretch("s"), 0)
    try:
        assert copied(circuit, tmp_path / f"out{extension}").num_stretches == 1
    except InputError as error:
        assert "stretch" in str(error) and "Write .qpy" in str(error)


def test_whatever_qiskit_raises_is_our_error(tmp_path):
    with pytest.raises(InputError, match=r"out\.qasm: "):
        dump(alone(library.RZGate(float("nan"))), tmp_path / "out.qasm")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("extension", WRITABLE)
@pytest.mark.parametrize(
    ("leaf", "levels"), [(library.CCXGate(), 27), (library.MultiplierGate(3), 21)]
)
def test_a_circuit_past_the_limit_is_refused(tmp_path, extension, leaf, levels):
    leaf = leaf.reverse_ops()  # so that QPY must open it too
    with pytest.raises(LimitError, match="limit of"):
        dump(alone(doubled(leaf, levels)), tmp_path / f"out{extension}")
    assert not list(tmp_path.iterdir())


def test_a_power_counts_its_repeats_except_in_qpy(tmp_path):
    circuit = alone(AnnotatedOperation(library.CCXGate(), PowerModifier(15_000_000)))
    with pytest.raises(LimitError, match="limit of 10,000,000"):
        dump(circuit, tmp_path / "out.qasm")
    assert copied(circuit, tmp_path / "out.qpy") == circuit


@pytest.mark.parametrize("extension", [".qasm", ".qpy", ".real", ".qc"])
def test_a_wide_comparator_is_written_from_its_function(tmp_path, extension):
    bound = 2**30 + 3
    gate = AnnotatedOperation(library.IntegerComparatorGate(32, bound), ControlModifier(1))
    back = copied(alone(gate), tmp_path / f"out{extension}")
    states = [x << 1 | on for x in (0, bound - 1, bound, 2**32 - 1) for on in (0, 1)]
    assert simulate(back, states) == [s | (s & 1 and s >> 1 >= bound) << 33 for s in states]
    assert len(back) < 1000
