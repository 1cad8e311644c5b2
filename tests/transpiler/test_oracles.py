import io
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, qpy, transpile
from qiskit.circuit import Gate
from qiskit.circuit.library import UnitaryGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler.passes import HLSConfig

from benchmarks.demo import alone
from benchmarks.tables import CLIFFORD_T, PRESENT, matrix_gate
from qiskit_revopt import FunctionOracle, PermutationOracle, RevoptError, TruthTable, synthesize

INCREMENT = [1, 2, 3, 4, 5, 6, 7, 0]
WEIGHTS = [0, 1, 1, 2, 1, 2, 2, 3]
ORACLES = [
    PermutationOracle(INCREMENT),
    PermutationOracle([*range(1, 16), 0][::-1]),
    FunctionOracle(WEIGHTS, 2),
    FunctionOracle([0, 1, 0, 0, 0, 0, 3, 0], 2),
]


def lowered(gate, basis=("cx", "u"), **options):
    """The gate counts after ``transpile``, which must keep the operator."""
    circuit = gate if isinstance(gate, QuantumCircuit) else alone(gate)
    result = transpile(
        circuit, basis_gates=basis and list(basis), qubits_initially_zero=False, **options
    )
    assert Operator.from_circuit(result) == Operator(circuit)
    return result.count_ops()


def test_the_gates_mean_their_tables():
    assert Statevector.from_int(7, 8).evolve(ORACLES[0]) == Statevector.from_int(0, 8)
    before, after = (Statevector.from_int(y << 3 | 0b110, 32) for y in (0b11, 0b01))
    assert before.evolve(ORACLES[2]) == after


@pytest.mark.parametrize("gate", ORACLES)
def test_definition_inverse_and_power_agree_with_the_matrix(gate):
    matrix = Operator(gate)
    assert Operator(gate.definition) == matrix
    assert Operator(gate.inverse()) == Operator(gate.inverse(annotated=True)) == matrix.adjoint()
    assert Operator(gate.power(3)) == matrix.power(3) and isinstance(gate.power(2), type(gate))
    assert Operator(alone(gate).inverse()) == matrix.adjoint()


@pytest.mark.parametrize("gate", ORACLES[::2])
@pytest.mark.parametrize("state", [None, 0, 1, "10"])
@pytest.mark.parametrize("annotated", [None, True])
def test_controls_agree_with_qiskits(gate, state, annotated):
    expected = UnitaryGate(gate).control(2, ctrl_state=state, annotated=True)
    controlled = gate.control(2, ctrl_state=state, annotated=annotated)
    assert Operator(controlled) == Operator(expected)
    assert isinstance(controlled, type(gate)) != bool(annotated)


def test_equality_and_pickling_go_by_the_table_without_synthesis():
    gate = PermutationOracle(np.random.default_rng(0).permutation(1 << 12))
    copy = pickle.loads(pickle.dumps(alone(gate))).data[0].operation
    assert copy == gate != gate.inverse() and gate._definition is None
    assert ORACLES[2] == FunctionOracle(tuple(WEIGHTS), 2) != FunctionOracle(WEIGHTS, 3)
    assert ORACLES[0] != ORACLES[2] and ORACLES[0] != Gate("permutation_oracle", 3, [])


def through_qpy(circuit):
    file = io.BytesIO()
    qpy.dump(circuit, file)
    return qpy.load(io.BytesIO(file.getvalue()))[0]


@pytest.mark.parametrize(
    "round_trip",
    [
        through_qpy,
        lambda c: qasm2.loads(qasm2.dumps(c), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS),
        lambda c: qasm3.loads(qasm3.dumps(c)),
    ],
)
def test_several_oracles_survive_export(round_trip):
    circuit = QuantumCircuit(5)
    for gate in (*ORACLES, ORACLES[0].control(1), ORACLES[0].inverse()):
        circuit.append(gate, range(gate.num_qubits))
    restored = round_trip(circuit)
    assert Operator(restored) == Operator(circuit)
    assert lowered(restored, optimization_level=1)["cx"]


def test_a_wide_oracle_simulates_without_a_matrix():
    gate = PermutationOracle(np.roll(np.arange(1 << 13), -1))
    assert Statevector.from_int(5, 1 << 13).evolve(gate).data[6] == pytest.approx(1)


def test_dont_cares_are_decided_to_save_gates():
    gate = FunctionOracle(TruthTable([0] * 9 + [1] + [0] * 6, care=np.arange(16) < 10), 1)
    assert gate.table[:10] == [0] * 9 + [1] and lowered(gate)["cx"] == 6
    gate = PermutationOracle(TruthTable([1, 0, 0, 0], 2, care=[True, True, False, False]))
    assert list(gate.table) == [1, 0, 3, 2]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: PermutationOracle([0, 2, 2, 1]), "inputs 1 and 2 both map to 2.*FunctionOracle"),
        (lambda: PermutationOracle([0, 2]), "out of range"),
        (lambda: FunctionOracle([0, 1, 2], 2), "power of two"),
        (lambda: FunctionOracle([0, 4], 2), "out of range"),
        (lambda: FunctionOracle([0, 1], None), "num_outputs"),
        (lambda: ORACLES[0].control(-1), "num_ctrl_qubits"),
    ],
)
def test_refuses_bad_input_by_its_cause(make, cause):
    with pytest.raises(RevoptError, match=cause):
        make()


@pytest.mark.parametrize("stage", [None, "revopt"])
@pytest.mark.parametrize("level", range(4))
def test_transpile_lowers_both_oracles(stage, level):
    options = {"init_method": stage, "optimization_level": level}
    assert lowered(PermutationOracle(PRESENT), **options)["cx"] <= 30
    assert lowered(ORACLES[2], **options)["cx"] <= 16


@pytest.mark.parametrize("stage", [None, "revopt"])
def test_an_sbox_is_exact_on_clifford_t(stage):
    gate = PermutationOracle(PRESENT) if stage is None else matrix_gate(PRESENT)
    counts = lowered(gate, CLIFFORD_T, init_method=stage)
    assert counts["t"] + counts["tdg"] <= 28


@pytest.mark.parametrize("basis", [None, ["x", "cx", "ccx", "u"]])
def test_a_target_with_toffolis_keeps_them(basis):
    assert lowered(ORACLES[0], basis)["ccx"] == 1


def test_an_oracle_on_a_device_borrows_only_what_it_restores():
    circuit = QuantumCircuit(6)
    circuit.append(PermutationOracle(np.roll(np.arange(16), -1)), [4, 0, 2, 5])
    backend = GenericBackendV2(6, coupling_map=[[i, i + 1] for i in range(5)], seed=1)
    result = transpile(circuit, backend, qubits_initially_zero=False, seed_transpiler=1)
    assert Operator.from_circuit(result) == Operator(circuit)


def test_tbs_selects_the_papers_method():
    config = HLSConfig(permutation_oracle=["tbs"])
    counts = lowered(PermutationOracle(PRESENT), hls_config=config, optimization_level=0)
    assert counts == lowered(synthesize(PRESENT, method="bidirectional"), optimization_level=0)
    assert counts["cx"] > lowered(PermutationOracle(PRESENT), optimization_level=0)["cx"]


def renamed(gate):
    gate.name = "M_2"
    return gate


@pytest.mark.parametrize(
    ("gate", "cx"),
    [
        (matrix_gate(INCREMENT), 5),
        (matrix_gate(PRESENT), 24),
        (renamed(matrix_gate(PRESENT)), 24),
        (matrix_gate(INCREMENT).control(1), 18),
        (matrix_gate(INCREMENT).control(1, ctrl_state=0), 18),
        (matrix_gate(INCREMENT).control(1, annotated=True), 18),
        (matrix_gate(PRESENT).inverse(annotated=True), 24),
        (PermutationOracle(INCREMENT).control(1, ctrl_state=0, annotated=True), 18),
    ],
)
def test_the_init_stage_builds_a_permutation_matrix_from_its_table(gate, cx):
    assert lowered(gate, init_method="revopt")["cx"] <= cx


@pytest.mark.parametrize(
    "factors", [[1] * 7 + [-1], [1j] * 8, [1] * 7 + [np.exp(1e-4j)]], ids=["sign", "global", "near"]
)
def test_a_matrix_with_phases_keeps_them(factors):
    assert lowered(UnitaryGate(np.eye(8)[:, INCREMENT] * factors), init_method="revopt")["cx"]


@pytest.mark.parametrize("name", ["permutation_oracle", "function_oracle"])
@pytest.mark.parametrize("stage", [None, "revopt"])
def test_a_users_gate_of_the_same_name_keeps_its_body(name, stage):
    text = f'include "qelib1.inc"; gate {name} a,b,c {{ cx a,b; h c; }} qreg q[3];'
    circuit = qasm2.loads(f"OPENQASM 2.0; {text} {name} q[0],q[1],q[2];")
    assert lowered(circuit, init_method=stage)["cx"] == 1
