import hashlib
import struct
import subprocess
import sys

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import grover_operator
from qiskit.quantum_info import Operator, Statevector

from benchmarks.oracles import INITIAL_STATE, PEERS, sha256_compression
from qiskit_revopt import RevoptError, circuit_cost, simulate, synthesize_oracle
from qiskit_revopt.core.goal import GOALS
from qiskit_revopt.core.options import ALLOWANCES
from qiskit_revopt.formats.tracing.reading import trace
from tests.support_measured import MEASURED, t_count

SMALL, WIDE = {"a": 2, "b": 2}, {"a": 8, "b": 8}


def assert_acts_as(oracle, function, phase=False):
    """On a state with a different amplitude for each input and output, phase included."""
    a, b = oracle.qregs[0].size, oracle.qregs[1].size
    own = oracle.num_qubits - oracle.num_ancillas
    start, wanted = np.zeros((2, 1 << oracle.num_qubits))
    for state in range(1 << own):
        value = function(state % 2**a, (state >> a) % 2**b)
        start[state] = state + 1
        wanted[state ^ (0 if phase else value << a + b)] = (state + 1) * (-1) ** (
            phase and bool(value)
        )
    assert np.allclose(Statevector(start).evolve(oracle).data, wanted)


@pytest.mark.parametrize("phase", [False, True])
@pytest.mark.parametrize("cost", [goal.name for goal in GOALS])
def test_every_cost_gives_the_exact_oracle(cost, phase):
    def function(a, b):
        return abs(a * b - 2) % 4

    oracle = synthesize_oracle(
        function, inputs=SMALL, cost=cost, phase=phase, effort=1, helper_lines=3
    )
    assert_acts_as(oracle, function, phase)
    assert oracle.num_ancillas <= 3


@pytest.mark.parametrize("phase", [False, True])
@pytest.mark.parametrize(
    "function", [lambda a, b: 0, lambda a, b: 5, lambda a, b: b, lambda a, b: a & 1 ^ 1]
)
def test_constants_and_copies(function, phase):
    oracle = synthesize_oracle(function, inputs=SMALL, phase=phase, cost="cx", effort=0)
    assert_acts_as(oracle, function, phase)


def test_the_registers_are_the_inputs_in_order_then_out_then_work():
    oracle = synthesize_oracle(
        lambda out, b: out - b, inputs={"b": 3, "out": 6}, num_outputs=7, effort=0
    )
    assert [(r.name, r.size) for r in oracle.qregs] == [
        ("b", 3),
        ("out", 6),
        ("out_", 7),
        ("work", oracle.num_ancillas),
    ]
    assert set(oracle.count_ops()) == {"x", "cx", "ccx"}
    assert simulate(oracle, 5 | 3 << 3) == 5 | 3 << 3 | 126 << 9


@pytest.mark.parametrize(
    ("name", "qubits", "cx"),
    [("a < b", 10, 41), ("a + b == 11", 12, 56), ("a + b", 26, 100),
     ("max(a, b)", 14, 70), ("a * b == 15", 8, 34)],
)  # fmt: skip
def test_small_functions_take_few_cx_gates(name, qubits, cx):
    function, bits = PEERS[name][:2]
    oracle = synthesize_oracle(function, inputs={"a": bits, "b": bits}, cost="cx", effort=1)
    assert oracle.num_qubits <= qubits + 1 and oracle.count_ops()["cx"] <= cx * 5 // 4
    states = range(0, 1 << 2 * bits, 1 if bits < 8 else 251)
    assert simulate(oracle, states) == [
        x | function(x % 2**bits, x >> bits) << 2 * bits for x in states
    ]


def test_measurement_leaves_four_t_for_each_and():
    oracle = synthesize_oracle(
        lambda a, b: a + b, inputs=WIDE, cost="t", allow=[MEASURED], effort=0
    )
    assert t_count(oracle) == 4 * 8
    assert oracle.metadata["revopt"]["assumed"] == {MEASURED: True}
    assert simulate(oracle, 200 | 99 << 8) == 200 | 99 << 8 | 299 << 16


def test_dirty_helpers_halve_the_toffoli_gates_and_keep_the_inputs():
    oracle = synthesize_oracle(lambda a, b: a * b, inputs=WIDE, allow=["dirty_helpers"], effort=0)
    assert oracle.count_ops()["ccx"] == 120
    assert oracle.metadata["revopt"]["assumed"] == {"dirty_helpers": True}
    assert simulate(oracle, 200 | 99 << 8) % 2**32 == 200 | 99 << 8 | 19800 << 16


def test_the_other_allowances_leave_the_oracle_exact():
    allow = set(ALLOWANCES) - {MEASURED, "dirty_helpers"}
    assert_acts_as(synthesize_oracle(max, inputs=SMALL, allow=allow, effort=0), max)


@pytest.mark.parametrize("cost", ["toffoli", "cx"])
def test_grover_finds_the_marked_inputs(cost):
    oracle = synthesize_oracle(
        lambda a, b: a + b == 13, inputs={"a": 3, "b": 3}, phase=True, cost=cost, effort=1
    )
    search = QuantumCircuit(*oracle.qregs)
    search.h(range(6))
    for _ in range(4):
        search.compose(grover_operator(oracle), inplace=True)
    chances = Statevector(search).probabilities()
    assert chances[6 | 7 << 3] + chances[7 | 6 << 3] > 0.99


def test_the_gain_survives_transpile():
    inputs, basis = {"a": 3, "b": 3}, {"basis_gates": ["cx", "u"], "qubits_initially_zero": False}
    lowered = synthesize_oracle(lambda a, b: a < b, inputs=inputs, cost="cx", effort=1)
    assert transpile(lowered, **basis).count_ops()["cx"] <= circuit_cost(lowered, "cx")
    logic = synthesize_oracle(lambda a, b: a < b, inputs=inputs, effort=1)
    outer = QuantumCircuit(logic.num_qubits)
    outer.append(logic.to_gate(), outer.qubits)
    result = transpile(outer, init_method="revopt", optimization_level=1, **basis)
    assert result.count_ops()["cx"] <= circuit_cost(lowered, "cx") + 4
    assert Operator(result) == Operator(logic)


def test_a_netlist_gives_the_same_form(tmp_path):
    (path := tmp_path / "both.blif").write_text(
        ".model m\n.inputs p q\n.outputs r\n.names p q r\n11 1\n.end\n"
    )
    assert simulate(synthesize_oracle(path, effort=0), range(4)) == [0, 1, 2, 7]
    with pytest.raises(RevoptError, match="names its own inputs"):
        synthesize_oracle(path, inputs={"p": 1})


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ([0, 1], {}, "a function or a path"),
        (max, {}, "inputs must give"),
        (max, {"inputs": SMALL, "num_outputs": 0}, "num_outputs"),
        (max, {"inputs": SMALL, "cost": "few"}, "unknown cost"),
        (lambda a, b: a - b, {"inputs": SMALL}, "negative; pass num_outputs"),
        (lambda a, b: a == b == 3, {"inputs": SMALL, "helper_lines": 0}, "1 suffices"),
        (lambda a: a == 5, {"inputs": {"a": 70}, "helper_lines": 0, "cost": "cx"}, "1 suffices"),
    ],
)
def test_bad_arguments(source, options, words):
    with pytest.raises(RevoptError, match=words):
        synthesize_oracle(source, effort=0, **options)


def test_a_function_needs_no_source_text():
    script = (
        "from qiskit_revopt.formats.tracing.reading import trace\n"
        "print(trace(lambda a, b: a if a > b else b, {'a': 9, 'b': 9}).num_ands)"
    )
    assert subprocess.check_output([sys.executable, "-"], input=script, text=True) == "18\n"


def test_sha_256_in_plain_python():
    netlist = trace(sha256_compression, {"state": 256, "block": 512})
    block = int.from_bytes(b"abc\x80".ljust(56, b"\0") + struct.pack(">Q", 24), "big")
    bits = netlist.evaluate([(INITIAL_STATE | block << 256) >> at & 1 for at in range(768)])
    assert sum(bit << at for at, bit in enumerate(bits)) == int(
        hashlib.sha256(b"abc").hexdigest(), 16
    )
    assert netlist.num_ands <= 23_000
