"""``.real``, ``.tfc`` and ``.qc`` as other tools and people write them."""

from math import pi

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from qiskit_revopt import dump, load
from qiskit_revopt.core.errors import InputError, LimitError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def operator(*gates):
    circuit = QuantumCircuit(3)
    for name, *arguments in gates:
        getattr(circuit, name)(*arguments)
    return Operator(circuit)


def maslov(gates, before=""):
    return f".v a b c\n{before}BEGIN\n{gates}\nEND\n"


def real(gates, before=""):
    return f".variables a b c\n{before}.begin\n{gates}\n.end\n"


def under(gate, state, *qubits):
    return "append", gate.control(len(qubits) - 1, ctrl_state=state, annotated=False), qubits


@pytest.mark.parametrize("extension", [".qc", ".tfc"])
@pytest.mark.parametrize(
    ("text", "gates"),
    [
        ("Y a; H b;", [("y", 0), ("h", 1)]),
        ("fred a b c # then; nothing", [("cswap", 0, 1, 2)]),
        ("H b\nT b\nP a\nS* c\nt1 a", [("h", 1), ("t", 1), ("s", 0), ("sdg", 2), ("x", 0)]),
        ("Rz(0.25) a\nRx(-1e-2) b", [("rz", 0.25, 0), ("rx", -0.01, 1)]),
        ("Ry(3pi/2^3) a\nRZ(1 pi/4) b c", [("ry", 3 * pi / 8, 0), ("crz", pi / 4, 1, 2)]),
        ("H a b\nS a c\nP* c b", [("ch", 0, 1), ("cs", 0, 2), ("csdg", 2, 1)]),
        ("Y b' a c", [under(library.YGate(), 2, 1, 0, 2)]),
        ("T*^3 a\nH^0 b", [("tdg", 0)] * 3),
    ],
    ids=range(8),
)
def test_gates_of_clifford_t_tools(read, extension, text, gates):
    assert Operator(read(maslov(text), extension)) == operator(*gates)


@pytest.mark.parametrize(
    ("before", "text", "gates"),
    [
        ("BEGIN m (c, a)\ntof c a\nEND m\n", "m a b", [("cx", 0, 1)]),
        ("BEGIN m(p)\nn p\nEND\nBEGIN n(q)\nT q\nEND\n", "m^3 c", [("t", 2)] * 3),
        ("BEGIN m(p q)\nT p q\nEND\n", "m c' | a b", [under(library.XGate(), 2, 2, 0, 1)]),
        ("BEGIN m(p)\nH p\nY p\nEND\n", "m a : b", [("ch", 0, 1), ("cy", 0, 1)]),
        ("BEGIN m(p)\ntof c p\nEND\nBEGIN n(q)\nm q\nEND\n", "n b", [("cx", 2, 1)]),
        ("BEGIN m\ntof a b\nEND\n", "m\nm b c", [("cx", 0, 1), ("cx", 1, 2)]),
        ("BEGIN H(p)\nX p\nEND\nBEGIN m\nEND\n", "H a\nm^999999999", [("x", 0)]),
    ],
    ids=range(7),
)
def test_subcircuits(read, before, text, gates):
    assert Operator(read(maslov(text, before), ".qc")) == operator(*gates)


def test_a_bare_t_is_a_toffoli_gate_among_logic_gates(read):
    assert Operator(read(maslov("t a\nT a,b"), ".tfc")) == operator(("x", 0), ("cx", 0, 1))
    with pytest.warns(UserWarning, match="T on one line is read as a NOT gate"):
        assert Operator(read(maslov("T a"), ".tfc")) == operator(("x", 0))


def test_declared_names_win_over_punctuation(read):
    assert Operator(read(".v a;,|,c\nBEGIN\nt3 a;,|,c\nEND", ".tfc")) == operator(("ccx", 0, 1, 2))


def test_quantum_gates_of_real_files(read):
    module = ".module m\n.variables x\n.begin\nry1:-2 x\n.end\n"
    text = "h1 a\ns2 b c\nsi a\nz2 a c\ny b\nq2:4 a b\nrx1:0.5 c\nc a b\nn1 c\n0 a\nm -a b"
    assert Operator(read(real(text, module))) == operator(
        ("h", 0), ("cs", 1, 2), ("sdg", 0), ("cz", 0, 2), ("y", 1), ("cp", pi / 4, 0, 1),
        ("rx", 2 * pi, 2), ("cx", 0, 1), ("x", 2), under(library.RYGate(-pi / 2), 0, 0, 1),
    )  # fmt: skip


@pytest.mark.parametrize(
    ("extension", "text", "message"),
    [
        (".qc", maslov("T a b"), "line 3: .*a Toffoli gate or a controlled T"),
        (".qc", maslov("P a b c"), "line 3: .*a Peres gate or a controlled S"),
        (".qc", maslov("RZ(0.5) a"), "line 3: .*in radians or.* multiples of pi"),
        (".tfc", maslov("H a\nt b"), "line 4: .*a NOT gate or a T gate"),
        (".qc", maslov("Rz a"), "line 3: .*needs an angle"),
        (".qc", maslov("Rz(pi/0) a"), "line 3: an angle is written as"),
        (".qc", maslov("m a", "BEGIN m(p)\nm p\nEND\n"), "line 3: 'm' includes itself"),
        (".qc", maslov("m a", "BEGIN m(p)\nH z\nEND\n"), "line 3: unknown line 'z'"),
        (".qc", maslov("m a", "BEGIN m(p q)\nEND\n"), "line 5: gate 'm' needs 2"),
        (".qc", maslov("m a", "BEGIN m(p)\ntof a p\nEND\n"), "line 6: .*repeated operand 'a'"),
        (".qc", maslov("H a", "BEGIN m(p)\n"), "line 3: the BEGIN on line 2 has no END"),
        (".qc", maslov("H a") + "H b\n", "line 5: 'H' follows END"),
        (".qc", maslov("H a") + "BEGIN\nEND\n", "line 5: BEGIN appears twice"),
        (".real", real("rz1 a"), "line 3: .*rz1:4"),
        (".real", real("rz1:0 a"), "line 3: .*cannot be 0"),
    ],
    ids=range(15),
)
def test_unclear_gates_are_refused(read, extension, text, message):
    with pytest.raises(InputError, match=message):
        read(text, extension)


def chain(length, uses):
    rows = (f"BEGIN m{k + 1}(p)\n" + f"m{k} p\n" * uses + "END\n" for k in range(length))
    return maslov(f"m{length} a", "BEGIN m0(p)\nH p\nEND\n" + "".join(rows))


@pytest.mark.parametrize(
    "text", [chain(40, 2), chain(5000, 1), maslov("H^10000001 a")], ids=range(3)
)
def test_subcircuits_and_repeats_keep_to_the_limits(read, text):
    with pytest.raises(LimitError, match="limit of"):
        read(text, ".qc")


FREE = UNKNOWN = [None] * 3


@pytest.mark.parametrize(
    ("extension", "header", "remark", "marks"),
    [
        (".tfc", ".i a\n.c 1,02", "3: .c .* not '02'", {"constants": [None, 1, None]}),
        (".qc", ".i a\n.c 1", "3: .c has 1 values", {"constants": FREE}),
        (".qc", ".i a z", "2: .i has the unknown line 'z'", {"constants": FREE}),
        (".tfc", ".o a,a", "2: .o lists 'a' twice", {"garbage": UNKNOWN}),
        (".tfc", ".o a\n.o b", "3: .o appears twice", {"garbage": UNKNOWN}),
        (".tfc", ".o x,y,z", "2: .o .* a label", {"outputs": list("xyz"), "garbage": [False] * 3}),
        (".tfc", ".o a\n.ol f,g", "3: .ol has 2 labels", {"garbage": [False, True, True]}),
        (".tfc", ".author me", "2: the unknown keyword", {"constants": FREE}),
        (".real", ".numvars 2", "2: .numvars is ignored", {"lines": list("abc")}),
        (".real", ".constants 0-", "2: .constants is ignored", {"constants": FREE}),
        (".real", ".garbage 1g-", "2: .garbage .* not 'g'", {"garbage": UNKNOWN}),
        (".real", ".garbage 1--\n.garbage --1", "3: .*contradicts", {"garbage": UNKNOWN}),
        (".real", ".inputs x y", "2: .inputs is ignored", {"inputs": [""] * 3}),
        (".real", ".inputbus x a z", "2: .inputbus .* 'z'", {"buses": {}}),
    ],
    ids=range(14),
)
def test_a_mark_that_is_off_is_left_out_with_a_warning(read, extension, header, remark, marks):
    text = (real if extension == ".real" else maslov)("t3 a b c", header + "\n")
    with pytest.warns(UserWarning, match=f"sample{extension}: line {remark}") as caught:
        circuit = read(text, extension)
    assert [warning.filename.endswith("conftest.py") for warning in caught] == [True]
    assert Operator(circuit) == operator(("ccx", 0, 1, 2))
    assert {key: circuit.metadata["revopt"][key] for key in marks} == marks


def test_prose_after_the_end_is_passed_over(read):
    with pytest.warns(UserWarning, match="line 5: the text after END is ignored"):
        assert len(read(maslov("t1 a") + "Quantum cost: 1\n", ".tfc")) == 1


def test_labels_hold_blanks_and_constants_run_together(read, tmp_path):
    circuit = read(maslov("t1 a", ".i a\n.o c,b\n.ol High bit, Low bit\n.c 10\n"), ".tfc")
    dump(circuit, tmp_path / "out.tfc")
    for marks in circuit.metadata["revopt"], load(tmp_path / "out.tfc").metadata["revopt"]:
        assert marks["outputs"] == ["", "Low bit", "High bit"]
        assert marks["constants"] == [None, 1, 0]
