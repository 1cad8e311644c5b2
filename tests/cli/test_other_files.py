"""The command on untidy files, routed circuits and wide functions."""

import random
from pathlib import Path

import pytest

from qiskit_revopt import check_equivalence, load, load_table, simulate

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\n'


def test_warnings_are_listed_once_and_change_no_exit_code(revopt, write, recwarn):
    write("odd.real", header=".variables a b c; .garbage 1-")
    remark = "odd.real: line 2: .garbage is ignored: it gives 2 lines, but the file has 3"
    for line in "stats odd.real", "convert odd.real -o out.qc", "verify odd.real odd.real":
        code, _, err = revopt(line)
        assert (code, err) == (0, f"revopt: warning: {remark}\n")
    assert revopt("stats odd.real --json")[1][0]["warnings"] == [remark]
    assert not [each for each in recwarn if each.category is UserWarning]


def test_qc_is_written_on_request(revopt, write):
    write("in.real")
    assert revopt("optimize in.real -o out.qc --cost t --effort 0")[0] == 0
    assert check_equivalence(load("in.real"), load("out.qc"))
    assert revopt("convert out.qc -o plain/")[0] == revopt("convert out.qc -o qc/ --to qc")[0] == 0
    assert Path("plain/out.qasm").exists() and Path("qc/out.qc").exists()


@pytest.mark.parametrize(
    "command", ["convert", "optimize --cost quantum --effort 0 --helper-lines 1"]
)
@pytest.mark.parametrize("output", ["out.real", "out.qasm", "out.qpy"])
def test_a_layout_is_applied_and_kept(revopt, command, output):
    gates = "cccx q[{0}],q[{1}],q[{2}],q[{3}];\ncx q[{3}],q[{0}];\n" * 2
    Path("plain.qasm").write_text(HEAD + gates.format(0, 1, 2, 3))
    Path("moved.qasm").write_text(f"// i 3 0 1 2\n// o 3 0 1 2\n{HEAD}{gates.format(3, 0, 1, 2)}")
    assert revopt(f"{command} moved.qasm -o {output}")[0] == 0
    assert revopt(f"verify plain.qasm {output}")[0] == 0


def test_a_function_too_wide_to_embed_gets_a_line_for_each_output(revopt):
    rng = random.Random(0)
    rows = [f"{x:03b} {rng.getrandbits(70):070b}" for x in range(8)]
    Path("wide.pla").write_text("\n".join([".i 3", ".o 70", *rows]))
    code, _, err = revopt("synthesize wide.pla -o wide.real --effort 0")
    assert code == 0
    assert "each output gets a line of its own" in err
    outputs = simulate(load("wide.real"), range(8))
    assert [state >> 3 for state in outputs] == list(load_table("wide.pla"))
    assert revopt("stats wide.pla --json")[1][0]["outputs"] == 70
    assert "the limit is 24" in revopt("synthesize wide.pla --method young")[2]

    rows[6] = rows[6][:-1] + "10"[int(rows[6][-1])]
    Path("wide.pla").write_text("\n".join([".i 3", ".o 70", *rows]))
    code, (report,), _ = revopt("verify wide.pla wide.real --json")
    assert (code, report["counterexample"]["input"][:3]) == (1, "110")
