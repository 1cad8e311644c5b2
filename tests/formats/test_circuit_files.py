import codecs
import os
import time
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator

from qiskit_revopt import RevoptError, dump, load
from qiskit_revopt.core.errors import InputError, LimitError
from qiskit_revopt.core.gates import SWAP, VDG, V, X
from qiskit_revopt.formats import text as text_module
from qiskit_revopt.formats.lines import Lines
from qiskit_revopt.formats.maslov.reading import read_tfc
from qiskit_revopt.formats.maslov.writing import write_tfc
from qiskit_revopt.formats.real import read_real, write_real
from qiskit_revopt.transpiler.convert.collect import collect
from tests.support import networks

REAL = """# A comment: Große
.version 2.0
.numvars 4
.variables a b c g
.inputs "first input" b 0 1
.outputs g sum "carry #1" g
.constants --01
.garbage 1--1
.inputbus x b a
.begin
t3 a -b c #@ note=1
t g
f3 g a b
v a c
v+ b c
p a b c
pi c b g
.end
"""
TFC = """# A comment: Große
.v a,b,c,d
.i b,a
.o d,c
.ol carry,sum
.c 1,0
BEGIN
T3 a,b',c
t1 d
f3 d, a, b
END
"""
QC = """# A comment: Große
.v 1 2 0
.i 1 2
BEGIN
H 0
Z 1 2 0
tof 1 2
T* 1
P 2
Zd 1 0
P* 0
T 2
X 1
END
"""
SAMPLES = {".real": REAL, ".tfc": TFC, ".qc": QC}
WRITABLE = [".real", ".tfc", ".qasm", ".qasm3", ".qpy"]


def real(gates, header="", variables="a b c"):
    return f".variables {variables}\n{header}.begin\n{gates}\n.end\n"


def test_real_gates_and_marks(read):
    expected = QuantumCircuit(4)
    expected.ccx(0, 1, 2, ctrl_state=1)
    expected.x(3)
    expected.cswap(3, 0, 1)
    expected.csx(0, 2)
    for _ in range(3):
        expected.csx(1, 2)
    expected.ccx(0, 1, 2)
    expected.cx(0, 1)
    expected.cx(2, 1)
    expected.ccx(2, 1, 3)
    circuit = read(REAL)
    assert Operator(circuit) == Operator(expected)
    assert len(circuit) == 7
    assert circuit.metadata["revopt"] == {
        "version": 1,
        "lines": ["a", "b", "c", "g"],
        "inputs": ["first input", "b", "0", "1"],
        "outputs": ["g", "sum", "carry #1", "g"],
        "constants": [None, None, 0, 1],
        "garbage": [True, False, False, True],
        "buses": {"inputbus": {"x": [1, 0]}},
    }


def test_tfc_gates_and_marks(read):
    circuit = read(TFC, ".tfc")
    assert collect(circuit) == collect(read(real("t3 a -b c\nt1 d\nf3 d a b", "", "a b c d")))
    marks = circuit.metadata["revopt"]
    assert marks["constants"] == [None, None, 1, 0]
    assert marks["garbage"] == [True, True, False, False]
    assert marks["outputs"] == ["", "", "sum", "carry"]


def test_qc_gates(read):
    expected = QuantumCircuit(3)
    for name, *qubits in [
        ("h", 2), ("ccz", 0, 1, 2), ("cx", 0, 1), ("tdg", 0), ("s", 1), ("cz", 0, 2), ("sdg", 2),
        ("t", 1), ("x", 0),
    ]:  # fmt: skip
        getattr(expected, name)(*qubits)
    circuit = read(QC, ".qc")
    assert Operator(circuit) == Operator(expected)
    assert circuit.metadata["revopt"]["constants"] == [None, None, 0]


def test_a_toffoli_written_with_hadamards_converts_to_real(read, tmp_path):
    dump(read(".v a b c\nBEGIN\nH c\nZ a b c\nH c\nEND", ".qc"), tmp_path / "out.real")
    assert "\n.begin\nt3 a b c\n.end" in (tmp_path / "out.real").read_text()


def test_modules_nest_and_take_controls(read):
    inner = ".module inc\n" + real("t2 x y\nt1 x", variables="x y")
    outer = ".module twice\n" + real("inc u v\ninc u v\np u v w", inner, "u v w")
    circuit = read(real("twice c b a\ntwice -d a b c", outer, "a b c d"))
    flat = "t c b\nt c\nt c b\nt c\np c b a\n" + "t -d a b\nt -d a\n" * 2 + "t -d a b c\nt -d a b"
    expected = read(real(flat, variables="a b c d"))
    assert collect(circuit) == collect(expected)
    assert circuit.count_ops()["peres"] == 1


def test_a_defined_gate_acts_as_its_body_whatever_its_name(read):
    circuit = read(real("p a b c\np3 c b a", ".define p x y z\n.cost 4\nf x y z\n.enddefine\n"))
    assert collect(circuit) == collect(read(real("f a b c\nf c b a")))


def upper_keywords(text):
    rows = [row.partition(" ") for row in text.split("\n")]
    return "\n".join(first.upper() + blank + rest for first, blank, rest in rows)


VARIANTS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "latin-1": lambda text: text.replace("Große", "Große\x85 t1 a").encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "mixed": lambda text: text.replace("\n", "\r\n", 3),
    "tabs": lambda text: text.replace(" a", "\ta").replace("\n", "\t\n\t"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n \n"),
    "no last newline": lambda text: text.rstrip(),
    "ctrl-z": lambda text: text + "\x1a",
    "upper case": upper_keywords,
}


@pytest.mark.parametrize("extension", SAMPLES)
@pytest.mark.parametrize("variant", VARIANTS)
def test_untidy_files_read_like_clean_ones(read, extension, variant):
    clean = read(SAMPLES[extension], extension)
    untidy = read(VARIANTS[variant](SAMPLES[extension]), extension.upper())
    assert untidy == clean
    assert untidy.metadata == clean.metadata


@pytest.mark.parametrize(
    ("extension", "text", "message"),
    [
        (".real", real("t1 a\nw2 a b"), "line 4: unknown gate 'w2'"),
        (".real", real("t2 a z"), "line 3: unknown line 'z'"),
        (".real", real("t3 a -a b"), "line 3: .*repeated operand 'a'"),
        (".real", real("t3 a b"), r"line 3: gate 't3' takes 3 operand\(s\), not 2"),
        (".real", real("f a"), "line 3: gate 'f' needs 2"),
        (".real", real("t2 a -b"), "line 3: a target .* is negated"),
        (".real", ".variables a\n.begin\nt1 a\n", r"line 3: the file has no \.end; it is cut off"),
        (".real", real("t1 a") + "t1 b", r"line 5: 't1' follows \.end"),
        (".real", real("", variables="a a"), "line 1: line 'a' is declared twice"),
        (".real", real("", ".module m\n" + real("m a b c")), "line 5: 'm' includes itself"),
        (".real", real("", ".module m m.real\n"), "line 2: .*no other file is read"),
        (".real", "", "line 1: .*empty"),
        (".real", "# revopt-metadata {oops\n" + real(""), "line 1: .*not valid JSON"),
        (".real", '# revopt-metadata {"version": 2}\n' + real(""), ".*later release"),
        (".tfc", TFC.replace("END", ""), "line 11: .*no END"),
        (".qc", QC.replace("Z 1 2 0", "Z 1 1 0"), "line 6: .*repeated operand '1'"),
        (".qpy", "not QPY", "Qiskit cannot read"),
        (".txt", "", "cannot read a circuit with the extension"),
        (".pla", "", "this is a function.*load_table"),
    ],
    ids=lambda value: value[:24],
)
def test_a_broken_file_gets_its_name_line_and_cause(read, extension, text, message):
    with pytest.raises(InputError, match=rf"sample\{extension}: {message}"):
        read(text, extension)


def test_missing_files_and_folders(tmp_path):
    (tmp_path / "folder.real").mkdir()
    for name, cause in ("absent.real", "No such file"), ("folder.real", "this is a folder"):
        with pytest.raises(InputError, match=f"{name}: {cause}"):
            load(tmp_path / name)


@pytest.mark.parametrize("extension", WRITABLE)
@pytest.mark.parametrize("source", [".real", ".tfc"])
def test_round_trips_keep_gates_names_and_marks(read, tmp_path, source, extension):
    circuit = read(SAMPLES[source], source)
    dump(circuit, tmp_path / f"out{extension}")
    back = load(tmp_path / f"out{extension}")
    assert collect(back) == collect(circuit)
    for key in "lines", "constants", "garbage":
        assert back.metadata["revopt"][key] == circuit.metadata["revopt"][key]
    if extension == source:
        assert back == circuit
        assert back.metadata["revopt"]["buses"] == circuit.metadata["revopt"]["buses"]
        assert back.metadata["revopt"]["outputs"] == circuit.metadata["revopt"]["outputs"]


@given(networks(max_lines=4, kinds=(X, SWAP, V, VDG)), st.data())
def test_any_names_and_labels_are_written_safely(network, data):
    awkward = st.one_of(
        st.text(max_size=4), st.sampled_from(["-a", "a", "a'", "x0", "\n.end", "#"])
    )
    columns = [tuple(data.draw(awkward) for _ in range(network.num_lines)) for _ in range(3)]
    blank = Lines.named(columns[0])
    lines = Lines(*columns, blank.constants, blank.garbage, {"inputbus": {columns[1][0]: [0]}})
    assert read_real(write_real(network, lines))[0] == network
    assert read_tfc(write_tfc(network, lines))[0] == network


def test_names_stay_inside_the_comment_of_an_openqasm_file(tmp_path):
    circuit = QuantumCircuit(1, metadata={"revopt": {"version": 1, "lines": ["*/\r\nx q[0];"]}})
    dump(circuit, tmp_path / "out.qasm")
    assert len(QuantumCircuit.from_qasm_file(str(tmp_path / "out.qasm"))) == 0
    assert load(tmp_path / "out.qasm").metadata == circuit.metadata


def test_marks_are_dropped_once_transpile_has_moved_the_qubits(read, tmp_path):
    circuit = read(real("t2 a b", ".constants 1--\n"))
    moved = transpile(
        circuit, coupling_map=[[2, 1], [1, 0]], initial_layout=[2, 1, 0], optimization_level=0
    )
    dump(moved, tmp_path / "out.real")
    assert load(tmp_path / "out.real").metadata["revopt"]["constants"] == [None] * 3


def test_a_refused_dump_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "out.real"
    path.write_text("old")
    quantum = QuantumCircuit(1)
    quantum.h(0)
    for circuit, cause in (quantum, "H gate"), (QuantumCircuit(1, global_phase=1), "global phase"):
        with pytest.raises(InputError, match=cause):
            dump(circuit, path)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"out\.real: No space left"):
        dump(QuantumCircuit(1), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.real", "old")]


def test_dump_keeps_a_link_and_the_permissions(tmp_path):
    (tmp_path / "kept.real").write_text("old")
    (tmp_path / "kept.real").chmod(0o640)
    (tmp_path / "link.real").symlink_to("kept.real")
    dump(QuantumCircuit(2), tmp_path / "link.real")
    assert load(tmp_path / "kept.real").num_qubits == 2
    assert (tmp_path / "kept.real").stat().st_mode & 0o777 == 0o640


def levels(count, uses):
    """Modules that each use the one before."""
    bodies = ["t1 a"] + [f"m{level} a\n" * uses for level in range(count)]
    modules = [f".module m{i}\n" + real(body, variables="a") for i, body in enumerate(bodies)]
    return real(f"m{count} a", "".join(modules))


@pytest.mark.parametrize(
    "text",
    [
        ".numvars 1000000000\n",
        ".numvars " + "9" * 5000,
        levels(60, 2),
        levels(60, 1),
        ".module m\n" * 5000,
        real("", variables=" ".join(map(str, range(100_001)))),
    ],
    ids=range(6),
)
def test_limits_refuse_at_once_and_in_little_memory(read, text):
    tracemalloc.start()
    start = time.process_time()
    with pytest.raises(LimitError, match="limit of"):
        read(text)
    seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert seconds < 1
    assert peak < 20 << 20


def test_deep_modules_within_the_limits_load(read):
    assert len(read(levels(12, 2))) == 4096
    assert len(read(levels(49, 1))) == 1


def test_an_oversized_file_is_not_read(tmp_path):
    with (tmp_path / "huge.real").open("wb") as file:
        file.truncate(text_module.MAX_FILE_BYTES + 1)
    with pytest.raises(LimitError, match="256 MiB"):
        load(tmp_path / "huge.real")


def test_wide_files_cross_the_word_boundary(read, tmp_path):
    names = [f"x{line}" for line in range(1500)]
    circuit = read(real(f"t {' '.join(names[:66])}\nt2 -x1499 x64", variables=" ".join(names)))
    dump(circuit, tmp_path / "out.tfc")
    assert collect(load(tmp_path / "out.tfc")) == collect(circuit)


@pytest.mark.parametrize("folder", ["revlib", "qc", "arithmetic", "programs"])
def test_every_public_circuit_loads_and_round_trips(shared, tmp_path, folder):
    paths = [p for p in (shared / "corpus" / folder).iterdir() if p.suffix not in (".md", ".txt")]
    assert paths
    for path in paths:
        if path.name == "cycle_17_3.qc":
            with pytest.raises(RevoptError, match="repeated operand"):
                load(path)
            continue
        circuit = load(path)
        copy = tmp_path / ("copy.real" if folder == "revlib" else "copy.qasm")
        dump(circuit, copy)
        back = load(copy)
        if "majority" in circuit.count_ops():
            circuit = circuit.decompose(["majority", "unmaj"])
        assert back.count_ops() == circuit.count_ops(), path.name
        if folder == "revlib":  # comparing Qiskit's multi-controlled gates is slow
            assert collect(back) == collect(circuit), path.name
        else:
            assert back == circuit, path.name
        for key in "lines", "constants", "garbage":
            marks = (c.metadata.get("revopt", {}).get(key) for c in (back, circuit))
            assert next(marks) == next(marks), path.name
