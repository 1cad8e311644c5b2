import random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.errors import InputError, LimitError
from qiskit_revopt.formats.netlists import read_netlist
from qiskit_revopt.formats.remarks import collected_remarks

# Each counts the ones among three inputs.
COUNTERS = {
    "ordered.aag": """aag 10 3 0 2 7
2
4
6
18
21
20 9 15
8 2 4
10 3 5
12 9 11
14 12 6
16 13 7
18 15 17
c
any words
""",
    "binary.aig": b"aig 10 3 0 2 7\n18\n21\n\4\2\5\2\1\2\2\6\3\6\1\2\5\6"
    b"i0 a[0]\ni1 a[1]\ni2 a[2]\ncq\0\0\1\xff",
    "covers.blif": """# as ABC writes it
.model count
.inputs a[2] a[0] \\
  a[1]
.outputs y[1] y[0]
.default_input_arrival 0 0
.names a[0] a[1] a[2] y[1]  # its zeros
00- 0
0-0 0
-00 0
.names half a[2] y[0]
01 1
10 1
.names a[0] a[1] half
00 0
11 0
.exdc
.names y[0]
.end
""",
    "parts.blif": """.model count
.inputs a b c
.outputs low high
.names $false
.names $true
1
.subckt half x=a y=b sum=s carry=g
.subckt half y=c x=s sum=low carry=p
.subckt $_MUX_ A=p B=$true S=g Y=either
.cname $abc$1
.conn either high
.end

.model half
.inputs x y
.outputs sum carry
.subckt $_XOR_ A=x B=y Y=sum
.gate $_AND_ A=x B=y Y=carry
.end
""",
    "fashion.txt": """8 12
2 2 1
1 2

2 1 0 1 3 XOR
4 2 0 3 1 2 4 5 MAND
1 1 1 6 EQ
2 1 3 2 7 XOR
1 1 7 10 EQW
2 1 4 6 8 XOR
1 1 8 9 INV
2 1 9 5 11 XOR
""",
    "old.bristol": "5 8\n2 1 2\n\n2 1 0 1 3 XOR\n2 1 0 1 4 AND\n2 1 3 2 5 AND\n"
    "2 1 3 2 6 XOR\n2 1 4 5 7 XOR\n",
    "escaped.v": r"""/* Generated */
`timescale 1ns / 1ps
(* top = 1 *)
module top(\a[0] , \a[1] , \a[2] , \y[1] , \y[0] );
  input \a[0] , \a[1] , \a[2] ;
  output \y[0] , \y[1] ;
  wire \wire ;
  assign \y[1] = \wire ? \a[2] : \a[0] , \y[0] = ~\wire ^~ \a[2] ;
  assign \wire = \a[0] & ~\a[1] | ~\a[0] & \a[1] ;  // out of order
endmodule
""",
    "parts.v": r"""module half(output sum, carry, input x, y);
  xor #1 (sum, x, y);
  nand first (low, x, y), second (unread, x, x);
  not (carry, low);
endmodule
module top(input wire [0:2] a, output [2:1] y);
  wire [1:0] carries;
  half h(s, carries[0], a[0], a[1]), k(.x(s), .y(a[2]), .carry(carries[1]), .sum(y[1]));
  \$_OR_ g (.A(carries[0]), .B(carries[1]), .Y(y[2]));
endmodule
""",
}


@pytest.mark.parametrize("name", COUNTERS)
def test_every_format_gives_the_function(read, values, name):
    assert values(read(name, COUNTERS[name])) == [x.bit_count() for x in range(8)]


@pytest.mark.parametrize("name", [name for name in COUNTERS if name != "binary.aig"])
def test_files_from_windows_read_the_same(read, values, name):
    text = COUNTERS[name].replace("\n", " \r\n").rstrip()
    assert values(read(name.upper(), text.encode("utf-16"))) == [x.bit_count() for x in range(8)]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("ordered.aag", (("x", 3),)),
        ("binary.aig", (("a", 3),)),
        ("parts.blif", (("a", 1), ("b", 1), ("c", 1))),
        ("fashion.txt", (("x0", 2), ("x1", 1))),
        ("escaped.v", (("a", 3),)),
    ],
)
def test_numbered_inputs_become_words(read, name, words):
    assert read(name, COUNTERS[name]).inputs == words


def test_bits_are_gathered_lowest_first_unless_some_are_missing(read, values):
    netlist = read("a.blif", ".inputs a[10] b[0] a[9] b[2]\n.outputs a[10]\n.end")
    assert netlist.inputs == (("a", 2), ("b[0]", 1), ("b[2]", 1))
    assert values(netlist) == [0, 0, 1, 1] * 4


def test_a_cover_of_a_parity_takes_no_and(read, values):
    netlist = read(
        "a.blif", ".inputs a b c\n.outputs y\n.names a b c y\n000 1\n011 1\n101 1\n110 1"
    )
    assert (netlist.num_ands, values(netlist)) == (0, [1, 0, 0, 1, 0, 1, 1, 0])


def test_clauses_may_span_rows_and_end_as_in_satlib(read, values):
    netlist = read("a.cnf", "c hello\np cnf 4  3 \n 1 -2\n0 2 3 0\nc more\nx1 -3 0\n%\n0\n\n")
    assert netlist.inputs == (("x", 4),)
    assert values(netlist) == [0, 0, 0, 0, 0, 1, 0, 1] * 2


@pytest.mark.parametrize(
    ("name", "text"), [("a.cnf", "p cnf 2 1\n1 2"), ("a.blif", ".inputs a\n.outputs a")]
)
def test_a_missing_end_is_remarked_on(read, name, text):
    with collected_remarks() as remarks:
        read(name, text)
    assert len(remarks) == 1 and "line 2" in remarks[0] and "cut short" in remarks[0]


@pytest.mark.parametrize(
    ("expression", "function"),
    [
        ("~a", lambda a, b: ~a),
        ("a | b & 2'b01 ^ 4'h8", lambda a, b: a | b & 1 ^ 8),
        ("{a[0], b, 1'b1}", lambda a, b: (a & 1) << 3 | b << 1 | 1),
        ("{2{a}} & 13", lambda a, b: 5 * a & 13),
        ("{&a, ~|b, ^a, !b}", lambda a, b: 8 * (a == 3) + 5 * (b == 0) + 2 * (a in (1, 2))),
        ("a == b ? ~b : a ? 4'd9 : b", lambda a, b: ~b if a == b else 9 if a else b),
        ("a && b || a != 1", lambda a, b: bool(a and b) or a != 1),
        ("~(a == b)", lambda a, b: ~int(a == b)),
    ],
)
def test_expressions_have_verilog_s_widths_and_precedence(read, values, expression, function):
    text = f"module m(input [1:0] a, b, output [3:0] y); assign y = {expression}; endmodule"
    assert values(read("m.v", text)) == [function(x & 3, x >> 2) & 15 for x in range(16)]


def test_a_long_chain_needs_no_deep_stack(read):
    gates = "".join(f".names n{i + 1} a n{i}\n10 1\n" for i in range(5000))
    assert read("a.blif", f".inputs a n5000\n.outputs n0\n{gates}.end").num_ands == 5000


HEAD = "module m(input a, output y);\n"
DOUBLING = "".join(f".model m{i}\n.outputs y\n" + f".subckt m{i + 1}\n" * 2 for i in range(60))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.aag", "aag 1 0 1 1 0\n2 3\n2\n", "line 1: the header declares latches"),
        ("a.aag", "aag 3 1 0 1 2\n2\n4\n4 6 2\n6 4 2\n", "line 4: '4' is part of a loop"),
        ("a.aag", "aag 3 1 0 1 1\n2\n4\n4 6 2\n", "line 4: '6' is used but never defined"),
        ("a.aag", "aag 2 1 0 1 1\n2\n4\n4 2 9\n", "line 4: literal 9 is past"),
        ("a.aag", "aag 2 1 0 1 1\n2\n4\n", "line 3: the file ends before an AND gate"),
        ("a.aag", "aag 1 1 0 1 0\n2\n2\ni1 a\n", "line 4: expected the name of an input"),
        ("a.aig", b"aig 3 2 0 1 1\n6\n\2", "line 3: the binary data .* cut short"),
        ("a.aig", b"aig 3 2 0 1 1\n6\n\2\7", "line 3: the binary data .* damaged"),
        ("a.aig", b"aig 3 2 0 2 1\n6", "line 2: the file ends before an output"),
        ("a.blif", ".model m\n.inputs a\n.latch a q 0\n", "line 3: .latch declares a latch"),
        ("a.blif", ".outputs y\n.subckt $_DFF_P_ Q=y\n", "line 2: .* is a latch"),
        ("a.blif", ".outputs y\n.names y y\n0 1\n", "line 2: 'y' is part of a loop"),
        ("a.blif", ".outputs y\n\n.names b y\n1 1\n", "line 3: 'b' is used but never defined"),
        ("a.blif", ".outputs y\n.names y\n.names y\n", "line 3: 'y' is already defined on line 2"),
        ("a.blif", ".inputs a\n.outputs a\n.names a\n", "line 3: the input 'a' is driven"),
        ("a.blif", ".names a y\n1 1\n0 0\n", "line 3: a cover lists either"),
        ("a.blif", ".names a b y\n1 1\n", "line 2: expected 2 of 0, 1 and -"),
        ("a.blif", ".outputs y\n.gate nand2 O=y\n", "line 2: 'nand2' is not defined"),
        ("a.blif", ".model m\n.subckt m\n", "line 1: 'm' contains itself"),
        ("a.blif", ".outputs y\n.subckt $_NOT_ Z=y\n", "line 2: .* has no port 'Z'"),
        ("a.blif", "", "line 1: the file has no .model"),
        ("a.txt", "Dear reader, hello\n", "line 1: Bristol Fashion opens with"),
        ("a.txt", "2 4\n1 2\n1 1\n2 1 0 1 3 AND\n", "line 4: the file ends after 1 of its 2"),
        ("a.txt", "1 3\n1 2\n1 1\n2 1 0 1 2 NOR\n", "line 4: unknown gate 'NOR'"),
        ("a.txt", "1 3\n1 2\n1 1\n2 1 0 2 AND\n", "line 4: the wires of AND do not match"),
        ("a.cnf", "p cnf 2 1\n1 3 0\n", "line 2: literal 3 is past the 2 variables"),
        ("a.cnf", "p cnf 2 2\n1 2 0\n", "line 2: the file has 1 clauses, and its header 2"),
        ("a.cnf", "p cnf 2 1\n1 0\n2 0\n", "line 3: there are more clauses"),
        ("a.cnf", "p wcnf 2 1\n", "line 1: expected 'p cnf'"),
        ("a.v", HEAD + "always @(posedge a) y <= a;\nendmodule", "line 2: posedge makes a latch"),
        (
            "a.v",
            HEAD + "nor (y, a, q);\nnor (q, a, y);\nendmodule",
            "line 2: 'y' is part of a loop",
        ),
        ("a.v", HEAD + "assign y = b;\nendmodule", "line 2: 'b' is used but never defined"),
        ("a.v", HEAD + "assign y = a[1];\nendmodule", "line 2: 'a' is declared with no bit 1"),
        ("a.v", HEAD + "assign y = a", "line 2: the file ends before ';'"),
        ("a.v", HEAD + "endmodule\nmodule n; endmodule", "line 3: .* could both be the top"),
        ("a.v", HEAD + "assign y = -a;\nendmodule\nmodule n; endmodule", "line 4: .* both be"),
        ("a.pdf", "", "a netlist ends in .aig"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(read, name, text, message):
    with pytest.raises(InputError, match=f"{name}: {message}"):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.aig", b"aig 1000000000 1000000000 0 1 0\n2\n"),
        ("a.aag", "aag 1000000000 1 0 1 999999999\n"),
        ("a.txt", "1000000000 1000000000\n"),
        ("a.txt", "1 4000000000\n1 3000000000\n1 1\n"),
        ("a.cnf", "p cnf 1000000000 1\n"),
        ("a.blif", DOUBLING + ".model m60\n.end"),
        ("a.v", "module m(input [999999999:0] a"),
        ("a.v", HEAD + "assign y = {999999999{a}};"),
        ("a.v", HEAD + "assign y = 999999999'b0;"),
        ("a.v", HEAD + "assign y = " + "(" * 9999),
    ],
    ids=range(10),
)
def test_a_short_file_cannot_claim_much_memory(read, name, text):
    with pytest.raises(LimitError, match=rf"{name}: line \d+: "):
        read(name, text)


@settings(max_examples=300, suppress_health_check=list(HealthCheck))
@given(st.sampled_from(list(COUNTERS)), st.integers(0, 9999))
def test_a_damaged_file_is_read_or_refused_but_nothing_else(read, monkeypatch, name, seed):
    monkeypatch.setattr("qiskit_revopt.formats.netlists.yosys.yosys_command", lambda: None)
    content, draw = COUNTERS[name], random.Random(seed)
    data = content if isinstance(content, bytes) else content.encode()
    cut, source = draw.randrange(len(data)), draw.randrange(len(data))
    data = (
        data[:cut]
        + data[source:][: draw.choice([0, 1, 9])]
        + data[cut + draw.choice([1, 4, 999]) :]
    )
    try:
        netlist = read(name, data)
    except InputError as error:
        assert name in str(error)
    else:
        assert sum(width for _, width in netlist.inputs) == netlist.num_inputs


@pytest.mark.parametrize("name", ["ctrl", "int2float", "router"])
def test_the_three_forms_of_a_public_circuit_agree(shared, name):
    folder, draw = shared / "corpus" / "netlists", random.Random(0)
    first, *others = (read_netlist(folder / f"{name}.{end}") for end in ("aig", "blif", "v"))
    bits = [draw.getrandbits(4096) for _ in range(first.num_inputs)]
    for other in others:
        assert (other.inputs, other.evaluate(bits, 4096)) == (
            first.inputs,
            first.evaluate(bits, 4096),
        )


def test_a_public_multiplier_multiplies(shared):
    a, b = 0x123456789ABCDEF1, 0xFEDCBA9876543211
    netlist = read_netlist(shared / "corpus" / "netlists" / "mult64.txt")
    outputs = netlist.evaluate([(a | b << 64) >> bit & 1 for bit in range(128)])
    assert sum(bit << place for place, bit in enumerate(outputs)) == a * b % 2**64
