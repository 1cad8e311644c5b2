import random
import time
from pathlib import Path

import pytest

from qiskit_revopt import TruthTable, load, load_table, truth_table
from qiskit_revopt.api.files import parse_table
from qiskit_revopt.core.errors import InputError, LimitError

SPEC = ".version 1.0\n.numvars 2\n.variables a b\n.begin\n01\n10\n1-\n00\n.end\n"


@pytest.fixture
def read(tmp_path):
    def read(text, extension=".pla"):
        (tmp_path / f"f{extension}").write_text(text)
        return load_table(tmp_path / f"f{extension}")

    return read


def test_the_first_column_is_bit_zero(read):
    # Rows 00, 01, 10, 11 of "a b" are the inputs 0, 2, 1, 3.
    expected = TruthTable([2, 1, 1, 0], 2, care=[3, 1, 3, 3])
    assert read(SPEC, ".spec") == expected
    assert read(".i 2\n.o 2\n00 01\n01 10\n10 1-\n") == expected


def test_cubes_overlap_wrap_and_use_any_separator(read):
    table = read(".I 3\n.o 2\n.ilb a b c\n1--|1~\n-1-\t1\n0\n111 ~1 # last\n.E\n")
    assert table == TruthTable([0, 1, 1, 1, 0, 1, 1, 3])


@pytest.mark.parametrize(
    ("kind", "values", "care"),
    [
        ("f", [0, 1, 0, 0], [1, 1, 1, 1]),
        ("fd", [0, 1, 0, 0], [1, 1, 0, 1]),
        ("fr", [0, 1, 0, 0], [1, 1, 0, 0]),
        ("fdr", [0, 1, 0, 0], [1, 1, 0, 0]),
        ("r", [0, 1, 1, 1], [1, 1, 1, 1]),
        ("dr", [0, 1, 0, 1], [1, 1, 0, 1]),
    ],
)
def test_the_type_decides_what_unlisted_inputs_mean(read, kind, values, care):
    assert read(f".i 2\n.o 1\n.type {kind}\n00 0\n10 1\n01 -\n") == TruthTable(values, 1, care)


def test_esop_cubes_cancel(read):
    assert list(read(".i 2\n.o 1\n.type esop\n1- 1\n-1 1\n")) == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("extension", "text", "message"),
    [
        (".pla", "00 1\n", r"line 1: \.i and \.o must come first"),
        (".pla", ".i 2\n.o 1\n000 1\n", r"line 3: a cube needs 2 \+ 1 symbols, not 4"),
        (".pla", ".i 2\n.o 1\n0x 1\n", "line 3: .*not 'x'"),
        (".pla", ".i 2\n.o 1\n00\n.e\n", "line 4: a cube needs"),
        (".pla", ".i 2\n.o 1\n.p 2\n00 1\n", "line 4: .*cut off"),
        (".pla", ".i 2\n.o 1\n.mv 3\n", r"line 3: the keyword '\.mv'"),
        (".pla", ".i 2\n.o 1\n.type fr\n1- 1\n10 0\n", "both 0 and 1 for the input 10"),
        (".spec", SPEC.replace("00\n", ""), "line 8: 2 variables need 4 rows, not 3"),
        (".spec", SPEC.replace("1-", "1"), "line 7: a row needs 2"),
        (".spec", SPEC.replace(".end\n", ""), "line 8: .*cut off"),
        (".real", "", "cannot read a table"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_file_gets_its_name_line_and_cause(read, extension, text, message):
    with pytest.raises(InputError, match=rf"f\{extension}: .*{message}"):
        read(text, extension)


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        (".pla", ".i 40\n.o 1\n"),
        (".pla", ".i 2\n.o 4097\n"),
        (".pla", ".o 257\n.i 24\n"),
        (".pla", ".i 24\n.o 1\n" + ("-" * 24 + " 1\n") * 1000),
        (".spec", ".numvars 40\n"),
    ],
    ids=range(5),
)
def test_limits_refuse_at_once(read, extension, text):
    start = time.process_time()
    with pytest.raises(LimitError, match="limit of"):
        read(text, extension)
    assert time.process_time() - start < 1


def test_every_public_function_loads(shared):
    paths = sorted((shared / "corpus" / "functions").glob("*.pla"))
    tables = {path.stem: load_table(path) for path in paths if path.stem != "cps"}
    assert all(table.is_reversible for name, table in tables.items() if name[:3] in ("hwb", "urf"))
    published = load(shared / "corpus" / "revlib" / "3_17_13.real")
    assert list(tables["3_17_6"]) == truth_table(published).tolist()


@pytest.mark.parametrize(
    "header",
    [
        ".ilb a b c\n.ob f\n.i 3\n.o 1\n",
        ".i 3\n.o 1\n.ilb a\n  b\nc\n.ob\nf\n",
        ".i 3\n.o 1\n.ob f\n.ilb a b \\\n c\n",
        ".ilb a\nb c\n.i 3\n.o 1\n.ob f\n.phase 1\n.pair 1 (a b)\n.i 3\n",
    ],
    ids=range(4),
)
@pytest.mark.filterwarnings("error")
def test_labels_wrap_and_come_in_any_order(header):
    file = parse_table(f"{header}11- 1\n".encode(), Path("f.pla"))
    assert (list(file.table), file.inputs, file.outputs) == ([0, 0, 0, 1] * 2, list("abc"), ["f"])


@pytest.mark.parametrize(
    ("extension", "text", "remark"),
    [
        (".pla", ".i 1\n.o 1\n.ilb\n0 1\n", r"line 3: \.ilb has 0 labels for 1 columns"),
        (".pla", ".i 1\n.o 1\n.ob f g\n0 1\n", r"line 3: \.ob has 2 labels"),
        (".pla", ".i 1\n.o 1\n.phase 0\n0 1\n", r"line 3: \.phase .* no output is complemented"),
        (".pla", ".i 1\n.o 1\n0 1\n.e\n\n1 1\n", r"line 6: the text after \.e is ignored"),
        (".spec", ".numvars 1\n.garbage 11\n.begin\n1\n0\n.end\n", r"line 2: \.garbage is ignored"),
        (".spec", ".numvars 1\n.begin\n1\n0\n.end\nThanks\n", r"line 6: the text after \.end"),
    ],
    ids=range(6),
)
def test_a_clear_function_loads_with_a_warning(read, extension, text, remark):
    with pytest.warns(UserWarning, match=rf"f\{extension}: {remark}"):
        assert read(text, extension) == TruthTable([1, 0])


@pytest.mark.parametrize("width", [63, 64, 65, 127, 200])
def test_outputs_cross_the_word_boundary(read, width):
    rng = random.Random(width)
    rows = ["".join(rng.choices("01-", k=width)) for _ in range(4)]
    cubes = "".join(f"{x & 1}{x >> 1} {row[:40]}\n{row[40:]}\n" for x, row in enumerate(rows))
    table = read(f".i 2\n.o {width}\n{cubes}")
    assert table.num_outputs == width
    assert list(table) == [int(row[::-1].replace("-", "0"), 2) for row in rows]
    masks = [int(row[::-1].replace("0", "1").replace("-", "0"), 2) for row in rows]
    assert table.care.tolist() == masks
