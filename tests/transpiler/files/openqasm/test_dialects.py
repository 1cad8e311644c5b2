"""OpenQASM as other tools write it, and what Qiskit's importer cannot take."""

from math import pi

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from qiskit_revopt import load
from qiskit_revopt.core.errors import InputError, LimitError

VERSION_2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\n'
VERSION_3 = 'OPENQASM 3;\ninclude "stdgates.inc";\nqubit[4] q;\n'
both_versions = pytest.mark.parametrize("head", [VERSION_2, VERSION_3], ids=["2", "3"])


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "in.qasm").write_text(text)
        return load(tmp_path / "in.qasm")

    return read


def under(count, gate):
    return gate.control(count, annotated=False)


@both_versions
@pytest.mark.parametrize(
    ("spelling", "gate"),
    [
        *[(name, library.C3XGate()) for name in ("mcx", "cccx", "c3x", "mct", "mcx_gray")],
        *[(name, library.CCXGate()) for name in ("mcx", "CCX", "toffoli", "ccnot")],
        ("ccz", library.CCZGate()),
        ("mcz", under(3, library.ZGate())),
        ("ccswap", under(2, library.SwapGate())),
        ("csxdg", under(1, library.SXdgGate())),
        ("cs", library.CSGate()),
        ("mcphase(pi/(2*4))", under(2, library.PhaseGate(pi / 8))),
        ("ccry(0.2)", under(2, library.RYGate(0.2))),
        ("cU(0.1,0.2,0.3)", library.CU3Gate(0.1, 0.2, 0.3)),
        ("cu1(0.1)", library.CU1Gate(0.1)),
        ("u(0.1,0.2,0.3)", library.UGate(0.1, 0.2, 0.3)),
        ("iswapdg", library.iSwapGate().inverse()),
        ("ecr", library.ECRGate()),
        ("rccx", library.RCCXGate()),
        ("xx_plus_yy(0.1,0.2)", library.XXPlusYYGate(0.1, 0.2)),
        ("U1q(0.1,0.2)", library.RGate(0.1, 0.2)),
        ("ZZ", library.RZZGate(pi / 2)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_gates_that_are_used_without_a_definition(read, head, spelling, gate):
    qubits = [2, 0, 3, 1][: gate.num_qubits]
    expected = QuantumCircuit(4)
    expected.append(gate, qubits)
    operands = ", ".join(f"q[{qubit}]" for qubit in qubits)
    assert Operator(read(f"{head}{spelling} {operands};\n")) == Operator(expected)


@both_versions
def test_one_name_at_several_widths_and_inside_a_definition(read, head):
    circuit = read(head + "gate G a,b,c { mcx a,b,c; }G q[0],q[1],q[2];mcx q[2],q[3];mcx q[1];")
    expected = QuantumCircuit(4)
    expected.ccx(0, 1, 2)
    expected.cx(2, 3)
    expected.x(1)
    assert Operator(circuit) == Operator(expected)


def test_a_device_library_needs_no_file(read):
    text = 'OPENQASM 2.0;\ninclude "hqslib1.inc";\nqreg q[3];\nRz(0.5) q[0];\nccx q[0],q[1],q[2];'
    assert [(each.name, each.params) for each in read(text)] == [("rz", [0.5]), ("ccx", [])]


@both_versions
def test_parameters_bind_in_the_order_of_their_declaration(read, head):
    expected = QuantumCircuit(4)
    expected.rx(0.1, 0)
    expected.ry(0.7, 0)
    circuit = read(head + "gate g(theta, phi) a { rx(theta) a; ry(phi) a; }\ng(0.1, 0.7) q[0];")
    assert Operator(circuit) == Operator(expected)


@both_versions
@pytest.mark.parametrize("statement", ["cccx q[0],q[1];", "ccz q[0],q[1],q[2],q[3];", "mcw q[0];"])
def test_a_wrong_use_names_its_line(read, head, statement):
    with pytest.raises(InputError, match=r"in\.qasm: line 5: "):
        read(f"{head}cccx q[0],q[1],q[2],q[3];\n{statement}")


@pytest.mark.parametrize(
    ("statement", "construct"),
    [
        ("def f(qubit a) { x a; }", "subroutine definition in 'def f"),
        ("const int n = 2;", "constant declaration in 'const int n"),
        ("qubit[n] r;", "register's size .* not 'n'"),
        ("for int i in [0:2] { x q[i]; }", "quantum gate in 'for int i"),
        ("x q[0], q[1];", r"quantum gate in 'x q\[0\], q\[1\];'"),
        ("rx(1/0) q[0];", "quantum gate in 'rx"),
        ("if (true) { x q[0]; }", "branching statement"),
    ],
    ids=range(7),
)
def test_what_the_importer_cannot_take_is_named_with_its_line(read, statement, construct):
    with pytest.raises(InputError, match=f"line 5: .*{construct}"):
        read(f"{VERSION_3}h q[0];\n{statement}\nh q[1];\n")


def test_single_qubits_count_towards_the_width(read):
    with pytest.raises(LimitError, match=r"line 5: 100,001 lines"):
        read(VERSION_3 + "qubit[99996] r;\nqubit a;")


def test_a_count_of_controls_is_bounded(read):
    with pytest.raises(LimitError, match=r"line 4: .*limit"):
        read(VERSION_3 + "ctrl(99999999999) @ x q[0];")
