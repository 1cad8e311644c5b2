"""Every library gate, at all small widths and options, against Qiskit's ``Operator``."""

import numpy as np
import pytest
import qiskit
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, library
from qiskit.quantum_info import Operator, Statevector, random_statevector

from qiskit_revopt.core.functions.base import function_of
from qiskit_revopt.core.gates import DIAGONAL, X_TYPE
from qiskit_revopt.search.functions.build import build_functions
from qiskit_revopt.transpiler.convert.collect import Collector
from qiskit_revopt.transpiler.convert.emit import emit
from qiskit_revopt.transpiler.recognisers import recognise, recognise_function
from tests.support import context
from tests.support_functions import meaning

ADDERS = library.HalfAdderGate, library.FullAdderGate, library.ModularAdderGate
EXPRESSIONS = [
    "a",
    "a & ~a",
    "b | ~b",
    "not (a ^ b)",
    "c & (a | ~b) ^ d",
    "(a ^ b) & (b ^ c) | a & d",
]
GATES = [
    *(adder(bits) for adder in ADDERS for bits in (1, 2, 3)),
    *(library.MultiplierGate(*sizes) for sizes in [(1, 1), (1,), (2, 2), (2, 3), (2,), (3, 3)]),
    *(
        library.IntegerComparatorGate(bits, value, geq)
        for bits in (1, 3)
        for value in (-1, 0, 1, 1.5, 2, *range(3, 1 + (1 << bits)))
        for geq in (True, False)
    ),
    *(
        kind(text)
        for kind in (library.PhaseOracleGate, library.BitFlipOracleGate)
        for text in EXPRESSIONS
    ),
    library.PhaseOracleGate("x & ~y | z", var_order=["z", "unused", "x", "y"]),
    *(
        kind(3, flags)
        for kind in (library.AndGate, library.OrGate)
        for flags in (None, [1, 0, -1], [-1])
    ),
]


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def built(circuit, cost):
    network = Collector(recognise=recognise).collect(circuit)
    assert any(map(function_of, network))
    return emit(build_functions(network, context(cost=cost)).result)


def reference(gate):
    try:
        return Operator(gate)
    except ValueError:
        if qiskit.__version__.startswith("2.5.") and "Oracle" in gate.name:
            pytest.skip("Qiskit 2.5 cannot define an oracle that is never true")
        raise


def gate_id(gate):
    return f"{gate.name}-{gate.num_qubits}"


@pytest.mark.parametrize("gate", GATES, ids=gate_id)
def test_each_cost_builds_the_operator(gate):
    state = random_statevector(1 << gate.num_qubits, seed=1)
    expected = state.evolve(reference(gate))
    for cost in ("cx", "t", "quantum"):
        assert state.evolve(built(alone(gate), cost)) == expected


@pytest.mark.parametrize("gate", [gate for gate in GATES if gate.num_qubits <= 4], ids=gate_id)
def test_roles_are_truthful(gate):
    matrix = reference(gate)
    for qubit, role in enumerate(recognise(gate).roles):
        if role in (DIAGONAL, X_TYPE):
            pauli = library.ZGate() if role == DIAGONAL else library.XGate()
            assert matrix.compose(pauli, [qubit]) == matrix.dot(pauli, [qubit])


@pytest.mark.parametrize(
    "modify",
    [
        lambda gate: gate.inverse(annotated=True),
        lambda gate: gate.control(1, annotated=False),
        lambda gate: gate.control(2, ctrl_state=1, annotated=True),
        lambda gate: gate.control(1, ctrl_state=0, annotated=True).inverse().control(1),
        lambda gate: gate.power(3, annotated=True),
        lambda gate: gate.power(-2, annotated=True),
    ],
)
@pytest.mark.parametrize(
    "gate",
    [
        library.FullAdderGate(1),
        library.ModularAdderGate(2),
        library.MultiplierGate(1),
        library.IntegerComparatorGate(3, 3, geq=False),
        library.PhaseOracleGate("a | b & ~c"),
        library.BitFlipOracleGate("a ^ b & c"),
    ],
    ids=gate_id,
)
def test_controls_inverses_and_powers(gate, modify):
    circuit = alone(modify(gate))
    for cost in ("cx", "quantum"):
        assert Operator(built(circuit, cost)) == Operator(circuit)


@pytest.mark.parametrize(
    "gate", [*(adder(2) for adder in ADDERS), library.MultiplierGate(2, 3)], ids=gate_id
)
def test_a_plain_inverse_is_known_by_its_definition(gate):
    assert recognise_function(gate.inverse()) == recognise_function(gate).power(-1)


@pytest.mark.parametrize("name", ["FullAdder", "HalfAdder_dg", "Multiplier_dg", "IntComp", "and"])
@pytest.mark.parametrize("width", [1, 4, 5])
def test_a_name_alone_is_not_believed(name, width):
    impostor = Gate(name, width, [])
    assert recognise(impostor) is None
    impostor.definition = QuantumCircuit(width)
    impostor.definition.h(0)
    assert recognise(impostor) is None


def test_a_kept_name_is_seen_through_annotations():
    gate = library.FullAdderGate(2).control(1, annotated=True).inverse()
    assert recognise(gate, keep={"HalfAdder"}) is not None
    assert recognise(gate, keep={"FullAdder"}) is None


def test_a_subclass_may_mean_something_else():
    class Subtractor(library.ModularAdderGate):
        def _define(self):
            self.definition = library.ModularAdderGate(2).definition.inverse()

    assert recognise(Subtractor(2)) is None


def test_fractional_powers_and_weights_are_left_to_qiskit():
    assert recognise(library.FullAdderGate(1).power(0.5, annotated=True)) is None
    assert recognise(library.WeightedSumGate(2, [1.5, 2])) is None


@pytest.mark.parametrize("weights", [None, [3, 0, 2], [0, 0, 0], [1, 5, 1]])
def test_weighted_sum_agrees_with_qiskits_synthesis_on_any_register(weights):
    gate = library.WeightedSumGate(3, weights)
    circuit = QuantumCircuit(gate.num_qubits + 3)
    circuit.append(gate, range(gate.num_qubits))
    stock = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    state = Statevector.from_label("000").tensor(random_statevector(1 << gate.num_qubits, seed=2))
    for cost in ("cx", "t"):
        assert state.evolve(built(circuit, cost)) == state.evolve(stock)


def test_multiplier_adds_to_its_result_register_as_its_operator_does():
    gate, start = library.MultiplierGate(2), 1 | 3 << 2 | 5 << 4
    assert np.argmax(Statevector.from_int(start, 256).evolve(gate).probabilities()) >> 4 == 8
    assert meaning(recognise_function(gate), start)[0] >> 4 == 8


def test_comparator_with_a_value_past_its_range():
    function = recognise_function(library.IntegerComparatorGate(2, 99, geq=False))
    assert [meaning(function, state)[0] for state in range(4)] == [4, 5, 6, 7]
