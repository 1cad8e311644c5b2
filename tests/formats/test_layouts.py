import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap

from qiskit_revopt import check_equivalence, dump, load, optimize, truth_table
from qiskit_revopt.core.errors import InputError
from qiskit_revopt.formats.extensions import WRITABLE

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\n'


def placement(circuit):
    layout = circuit.layout
    ends = layout.final_index_layout(filter_ancillas=False)
    return layout.initial_index_layout(), ends, layout.final_index_layout()


@pytest.fixture
def original():
    circuit = QuantumCircuit(3)
    circuit.cx(0, 1)
    circuit.cx(1, 2)
    circuit.cx(2, 0)
    return circuit


@pytest.fixture
def routed(original):
    line = CouplingMap.from_line(5)
    return transpile(
        original, coupling_map=line, initial_layout=[4, 0, 2], optimization_level=0,
        seed_transpiler=1,
    )  # fmt: skip


@pytest.mark.parametrize("extension", WRITABLE)
def test_a_layout_survives_every_format(tmp_path, original, routed, extension):
    path = tmp_path / f"out{extension}"
    dump(routed, path)
    dump(load(path), path)
    back = load(path)
    assert placement(back) == placement(routed)
    assert check_equivalence(original, back)
    assert check_equivalence(routed, back)
    assert list(truth_table(back)) == list(truth_table(original))


def test_the_comments_alone_carry_the_layout(read, tmp_path, original, routed):
    dump(routed, tmp_path / "out.qasm")
    text = (tmp_path / "out.qasm").read_text().partition("// revopt-metadata")[0]
    assert text.startswith("// i 4 0 2 ")
    assert check_equivalence(original, read(text, ".qasm"))


@pytest.mark.parametrize(
    ("comments", "expected"),
    [
        ("// i 1 2 0\n// o 2 0 1\n", ([1, 2, 0], [2, 0, 1], [2, 0, 1])),
        ("// i 1 2 0\n// o 0 2\n", ([1, 2, 0], [0, 2, 1], [0, 2])),
        ("//i 2\n", ([2, 0, 1], [0, 1, 2], [0, 1, 2])),
    ],
)
def test_comments_list_where_each_qubit_starts_and_ends(read, comments, expected):
    assert placement(read(comments + HEAD, ".qasm")) == expected


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("comments", ["// i 0 1 2\n// o 0 1\n", "// i think 2 1 0\n"])
def test_other_comments_give_no_layout(read, comments):
    assert read(comments + HEAD, ".qasm").layout is None


@pytest.mark.parametrize("comment", ["// o 0 0 1", "// o 0 1 3", "// i 0 1 2"])
def test_a_comment_that_does_not_fit_is_named(read, comment):
    with pytest.warns(UserWarning, match="line 2: the layout comment"):
        assert read(f"// i 2 1 0\n{comment}\n{HEAD}", ".qasm").layout is None


def test_a_stored_layout_must_fit(read):
    note = '{"layout": {"initial": [0, 1], "final": [1, 0], "num_inputs": 2}}'
    with pytest.raises(InputError, match=r"layout .* does not fit"):
        read(f"{HEAD}// revopt-metadata {note}\n", ".qasm")


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_layout_covers_the_helper_lines_that_optimize_adds(tmp_path):
    circuit = QuantumCircuit(5)
    circuit.mcx([0, 1, 2, 3], 4)
    placed = transpile(
        circuit, coupling_map=CouplingMap.from_line(5), initial_layout=[4, 0, 2, 1, 3],
        basis_gates=["cx", "u"], optimization_level=0, seed_transpiler=1,
    )  # fmt: skip
    placed.compose(circuit, inplace=True)
    result = optimize(placed, helper_lines=2, effort=1)
    added = list(range(5, result.num_qubits))
    initial, ends, logical = placement(placed)
    assert added and placement(result) == (initial + added, ends + added, logical)
    observable = SparsePauliOp("IIIIZ").apply_layout(result.layout)
    assert observable.num_qubits == result.num_qubits
    assert check_equivalence(placed, result)
    dump(result, tmp_path / "out.qpy")
    assert placement(load(tmp_path / "out.qpy")) == placement(result)
