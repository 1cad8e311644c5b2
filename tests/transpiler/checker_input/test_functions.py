import random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Gate, Instruction, library

from qiskit_revopt import (
    FunctionOracle,
    PermutationOracle,
    RevoptError,
    check_equivalence,
    simulate,
    truth_table,
)
from qiskit_revopt.transpiler.checker_input import functions, parts
from tests.transpiler.checker_input.test_gates import assert_read_as_operator, holding


def refuse(*_):
    raise AssertionError("it was expanded")


@pytest.fixture
def no_definitions(monkeypatch):
    oracles = library.PhaseOracleGate, library.BitFlipOracleGate, PermutationOracle, FunctionOracle
    for each in (library.IntegerComparatorGate, *oracles):
        monkeypatch.setattr(each, "_define", refuse)


@pytest.mark.parametrize("geq", [True, False])
def test_every_bound_of_a_comparator(geq):
    for value in (*range(-1, 10), 2.5):
        assert_read_as_operator(library.IntegerComparatorGate(3, value, geq))


@pytest.mark.parametrize("bits", [1, 2, 3])
def test_adders_on_every_input(bits):
    for adder in library.ModularAdderGate, library.HalfAdderGate, library.FullAdderGate:
        assert_read_as_operator(adder(bits))
        assert_read_as_operator(adder(bits).reverse_ops())


@pytest.mark.parametrize("table_variables", [0, 14])
@pytest.mark.parametrize(
    "formula", ["a", "~a", "a | ~a", "a & ~a & b", "a ^ ~b ^ a", "~(a | b | a) ^ (c & (not b))"]
)
def test_formulas_by_table_and_on_scratch_lines(formula, table_variables, monkeypatch):
    monkeypatch.setattr(functions, "_MAX_TABLE_VARIABLES", table_variables)
    for oracle in (library.PhaseOracleGate, library.BitFlipOracleGate):
        assert_read_as_operator(oracle(formula, var_order=["c", "a", "b"]))
        assert_read_as_operator(oracle(formula).control(2, ctrl_state=1, annotated=True))


def test_a_wide_comparator(no_definitions):
    bound = 2**68 + 3
    gate = library.IntegerComparatorGate(70, bound)
    assert simulate(holding(gate), [bound - 1, bound]) == [bound - 1, bound | 1 << 70]
    other = holding(library.IntegerComparatorGate(70, bound + 1))
    assert check_equivalence(holding(gate), other).counterexample % 2**70 == bound
    modified = gate.inverse(annotated=True).power(3, annotated=True).control(1, annotated=True)
    assert simulate(holding(modified), [2 * bound, 2 * bound + 1])[1] >> 71 == 1
    root = holding(gate.power(0.5, annotated=True))
    assert check_equivalence(root, root.copy())
    assert not check_equivalence(root, holding(other.data[0].operation.power(0.5, annotated=True)))


def test_a_wide_formula(no_definitions):
    clauses = [f"(a{i:02} | b{i:02})" for i in range(20)]
    order = [f"{name}{i:02}" for name in "ab" for i in range(20)]
    flip = holding(library.BitFlipOracleGate(" & ".join(clauses), order))
    assert simulate(flip, [2**20 - 1, 2**20 - 2]) == [2**20 - 1 + 2**40, 2**20 - 2]
    a, b, c = (
        holding(library.PhaseOracleGate(" & ".join(each), order))
        for each in (clauses, clauses[::-1], [*clauses, "a00"])
    )
    assert check_equivalence(a, b)
    assert check_equivalence(a, c).counterexample in range(0, 2**40, 2)
    parity = holding(library.BitFlipOracleGate(" ^ ".join(order[:15])))
    assert truth_table(parity)[:4].tolist() == [0, 1 + 2**15, 2 + 2**15, 3]


def test_our_oracles_are_read_from_their_tables(no_definitions):
    images = random.Random(1).sample(range(2**11), 2**11)
    assert truth_table(holding(PermutationOracle(images))).tolist() == images
    values = np.random.default_rng(1).integers(0, 2**40, 64).tolist()
    outputs = simulate(holding(FunctionOracle(values, 40)), range(64))
    assert outputs == [x | value << 6 for x, value in enumerate(values)]


def doubled(operation, levels, kind=Gate):
    for level in range(levels):
        body = QuantumCircuit(operation.num_qubits, operation.num_clbits)
        for _ in range(2):
            body._append(CircuitInstruction(operation, body.qubits, body.clbits))
        sizes = [body.num_qubits] if kind is Gate else [body.num_qubits, body.num_clbits]
        operation = kind(f"g{level}", *sizes, [])
        operation.definition = body
    return body


class Doubling(Gate):
    def __init__(self, level):
        super().__init__("doubling", 1, [])
        self.level = level

    def _define(self):
        self.definition = QuantumCircuit(1)
        for _ in range(2):
            self.definition.append(Doubling(self.level - 1) if self.level else library.XGate(), [0])


def in_a_loop(body):
    circuit = QuantumCircuit(body.num_qubits)
    circuit.for_loop(range(2), None, body, circuit.qubits, [])
    return circuit


@pytest.mark.parametrize(
    "make",
    [
        lambda: doubled(library.CCXGate(), 27),
        lambda: doubled(library.RXXGate(0.3), 23),
        lambda: doubled(library.ModularAdderGate(8), 20),
        lambda: doubled(QuantumCircuit(1, 1).measure(0, 0)[0].operation, 30, Instruction),
        lambda: holding(library.XGate().power(10**9, annotated=True)),
        lambda: holding(Doubling(40)),
        lambda: doubled(library.QFTGate(4000), 1),
        lambda: doubled(library.MultiplierGate(300), 1),
        lambda: in_a_loop(doubled(library.CCXGate(), 27)),
        lambda: doubled(library.XGate(), 150),
    ],
)
def test_a_limit_is_refused_before_anything_is_expanded(make, monkeypatch):
    monkeypatch.setattr(parts, "placed", refuse)
    circuit, small = make(), doubled(library.XGate(), 2)
    if circuit.has_control_flow_op():  # a narrow program is read one side at a time
        small = holding(library.XGate())
    for call in (truth_table, lambda c: simulate(c, 0), lambda c: check_equivalence(small, c)):
        with pytest.raises(RevoptError, match=r"20,000,000 gates|100 deep|at most 26"):
            call(circuit)


def test_a_table_that_is_too_wide_is_refused_first(monkeypatch):
    monkeypatch.setattr(parts, "placed", refuse)
    with pytest.raises(RevoptError, match="at most 26"):
        truth_table(holding(library.ModularAdderGate(14)))


@pytest.mark.parametrize("gate", [library.RZGate(np.nan), library.CRXGate(np.inf)])
def test_an_angle_must_be_a_number(gate):
    with pytest.raises(RevoptError, match="finite"):
        check_equivalence(holding(gate), QuantumCircuit(2))
