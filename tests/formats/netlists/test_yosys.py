import pytest

from qiskit_revopt.core.errors import InputError
from qiskit_revopt.formats.netlists import yosys

needs_yosys = pytest.mark.skipif(yosys.yosys_command() is None, reason="needs Yosys")
HEAD = "module m(input signed [2:0] a, b, output reg [3:0] y);\n"


def test_without_yosys_the_error_says_what_to_install(read, monkeypatch):
    monkeypatch.setattr(yosys, "yosys_command", lambda: None)
    with pytest.raises(InputError, match=r"m.v: line 2: .*'\+'.*qiskit-revopt\[verilog\]"):
        read("m.v", HEAD.replace("signed", "") + "assign y = a + b;\nendmodule")


@needs_yosys
def test_behaviour_becomes_gates(read, values, tmp_path):
    (tmp_path / "limit.vh").write_text("`define LIMIT 2\n")
    body = '`include "limit.vh"\nalways @* if (a < `LIMIT) y = a + b; else y = a * b;\nendmodule'
    netlist, signed = read("a name; $x.v", HEAD + body), [0, 1, 2, 3, -4, -3, -2, -1]
    assert netlist.inputs == (("a", 3), ("b", 3))
    assert values(netlist) == [(a + b if a < 2 else a * b) & 15 for b in signed for a in signed]


@needs_yosys
def test_a_signed_value_is_widened_with_its_sign(read, values):
    assert values(read("m.v", HEAD + "assign y = a;\nendmodule"))[:8] == [
        0,
        1,
        2,
        3,
        12,
        13,
        14,
        15,
    ]


@needs_yosys
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("always @* if (a) y = b;", "line 2: .* is a latch"),
        ("assign y = a + + ;", "line 2: Yosys: syntax error"),
        ("wire w;\nassign y = a + w;", r"line \d: 'w' is used but never defined"),
    ],
)
def test_what_yosys_finds_is_refused_with_its_line(read, body, message):
    with pytest.raises(InputError, match=f"m.v: {message}"):
        read("m.v", f"{HEAD}{body}\nendmodule")
