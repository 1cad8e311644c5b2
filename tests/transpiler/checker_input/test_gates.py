import copy

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Gate,
    Instruction,
    InverseModifier,
    Parameter,
    PowerModifier,
    library,
)
from qiskit.quantum_info import Operator, SparsePauliOp, random_unitary

from qiskit_revopt import FunctionOracle, PermutationOracle, check_equivalence, simulate
from qiskit_revopt.transpiler.checker_input import gates

pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")


def holding(gate, width=0):
    circuit = QuantumCircuit(max(width, gate.num_qubits))
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def assert_read_as_operator(gate):
    circuit = holding(gate)
    matrix = Operator(copy.deepcopy(circuit)).data  # the copy takes the cached definitions
    assert check_equivalence(circuit, holding(library.UnitaryGate(matrix))), gate.name


def ladder(width, name=None):
    circuit = QuantumCircuit(width, name=name)
    for line in range(width - 2):
        circuit.ccx(line, line + 1, line + 2)
    circuit.cx(0, 1)
    circuit.x(0)
    return circuit


def reversed_ops(gate):
    assert gate.definition is not None
    return gate.reverse_ops()


def redefined(gate):
    gate = gate.to_mutable()
    gate.definition = holding(library.TGate(), gate.num_qubits)
    return gate


def subclassed(gate):
    gate = gate.to_mutable()
    body = holding(library.TGate(), gate.num_qubits)
    define = {"_define": lambda self: setattr(self, "definition", body)}
    gate.__class__ = type("Mine", (gate.base_class,), define)
    return gate


def with_another_base(gate):
    gate = gate.control(2, annotated=False).to_mutable()
    if isinstance(gate, ControlledGate):  # some classes control themselves
        gate.base_gate = gate.base_gate.inverse()
    return gate


CHANGES = {
    "plain": lambda gate: gate,
    "controlled": lambda gate: gate.control(1, ctrl_state=0, annotated=False),
    "annotated": lambda gate: AnnotatedOperation(
        gate, [InverseModifier(), ControlModifier(2, 1), PowerModifier(2)]
    ),
    "root": lambda gate: AnnotatedOperation(gate, PowerModifier(0.5)),
    "reversed": reversed_ops,
    "controlled, reversed": lambda gate: reversed_ops(gate.control(1, annotated=False)),
    "redefined": redefined,
    "redefined, controlled": lambda gate: redefined(gate).control(1, annotated=False),
    "subclassed": subclassed,
    "another base": with_another_base,
}
GATES = [
    library.RZZGate(0.3),
    library.CUGate(0.1, 0.2, 0.3, 0.4),
    library.CSwapGate(ctrl_state=0),
    library.MCXGate(3, ctrl_state=2),
    library.MCPhaseGate(0.3, 2),
    library.MCMTGate(library.HGate(), 1, 2),
    library.QFTGate(2),
    library.ModularAdderGate(2),
    library.IntegerComparatorGate(2, 3),
    library.PhaseOracleGate("a & ~b"),
    library.LinearFunction([[0, 1], [1, 1]]),
    library.UnitaryGate(random_unitary(4, seed=1)),
    library.PauliEvolutionGate(SparsePauliOp(["XI", "ZZ"]), 0.7),
    PermutationOracle([1, 2, 0, 3]),
    FunctionOracle([0, 1, 1, 1], 1),
    ladder(3, "block").to_gate(),
]


@pytest.fixture(params=["narrow", "as if wide"])
def any_width(request, monkeypatch):
    if request.param == "as if wide":
        monkeypatch.setattr(gates, "_QUICK_PROOF_QUBITS", 0)


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_gate_means_what_its_operator_says(change, any_width):
    for gate in GATES:
        assert_read_as_operator(CHANGES[change](copy.deepcopy(gate)))


def test_every_standard_gate_with_and_without_controls():
    for gate in library.get_standard_gate_name_mapping().values():
        if isinstance(gate, Gate) and gate.num_qubits:
            bound = gate.base_class(*[0.3, 0.5, 0.7, 1.1][: len(gate.params)])
            for change in ("plain", "controlled", "annotated"):
                assert_read_as_operator(CHANGES[change](bound))


def test_a_users_controlled_gate_means_its_definition(any_width):
    body, base = library.RCCXGate().definition, library.XGate()
    gate = ControlledGate("mine", 3, [], num_ctrl_qubits=2, definition=body, base_gate=base)
    assert check_equivalence(holding(gate), body)
    assert check_equivalence(holding(gate), holding(library.CCXGate())).status == "different"


def test_a_block_that_qiskit_controls_by_a_false_name(any_width):
    assert_read_as_operator(holding(ladder(3, "ccx").to_gate()).to_gate().control(annotated=False))


def test_a_matrix_outranks_a_definition():
    class Mine(Gate):
        def __array__(self, dtype=None, copy=None):
            return random_unitary(4, seed=2).data

    assert_read_as_operator(redefined(Mine("mine", 2, [])))


def test_a_linear_function_outlives_its_source():
    source = holding(library.CXGate())
    circuit = holding(library.LinearFunction(source))
    source.clear()
    assert simulate(circuit, 1) == 3


@pytest.mark.parametrize("calls", [(2,), (1, 1)])
def test_a_wide_controlled_block_is_still_logic(calls):
    gate = ladder(9).to_gate()
    expected = holding(gate.control(2, annotated=True), 40)
    for count in calls:
        gate = gate.control(count, annotated=False)
    assert check_equivalence(holding(gate, 40), expected).method == "same gates"
    assert check_equivalence(holding(gate.reverse_ops(), 40), expected).status == "different"


def test_a_wide_mcx_with_a_cached_definition_is_still_logic():
    gate, fresh = library.MCXGate(30), holding(library.MCXGate(30))
    assert gate.definition is not None
    assert check_equivalence(holding(gate), fresh).method == "same gates"
    assert check_equivalence(holding(redefined(gate)), fresh).status == "different"


def test_controls_on_free_parameters():
    angle = Parameter("a")
    annotated = holding(library.RYGate(angle).control(2, ctrl_state=1, annotated=True))
    defined = holding(library.RYGate(angle).control(2, ctrl_state=1, annotated=False))
    assert check_equivalence(annotated, defined.decompose())
    assert check_equivalence(annotated, defined.inverse()).status == "different"


def test_a_gate_that_has_no_definition_until_it_is_bound():
    angle = Parameter("a")
    a, b, c = (holding(library.RVGate(angle, 1, last)) for last in (2, 2, 3))
    assert check_equivalence(a, b) and check_equivalence(a, c).status == "unknown"


def test_a_wide_control_of_a_permutation_matrix():
    gate = library.UnitaryGate(np.eye(4)[[3, 0, 1, 2]] * [1, 1j, 1, 1])
    circuit, ones = holding(gate.control(20, annotated=True)), (1 << 20) - 1
    assert simulate(circuit, [ones, ones - 1]) == [ones | 1 << 20, ones - 1]


@pytest.mark.parametrize("name", ["box", "if_else", "for_loop", "measure", "reset"])
@pytest.mark.parametrize("clbits", [0, 1])
def test_a_name_of_qiskits_makes_no_operation_special(name, clbits):
    outer = Instruction(name, 3, clbits, [])
    outer.definition = QuantumCircuit(3, clbits).compose(holding(ladder(3, name).to_gate()))
    circuit = QuantumCircuit(3, clbits)
    circuit.append(outer, range(3), range(clbits))
    assert check_equivalence(circuit, ladder(3))
