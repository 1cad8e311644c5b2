"""Bases and devices on which the stages must do at least what plain Qiskit does."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import library
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap, TranspilerError

from benchmarks.fuzzing.reference import Reference
from qiskit_revopt import FunctionOracle, PermutationOracle, RevoptError

TOFFOLI = ["x", "cx", "ccx"]
CLIFFORD_T = ["x", "z", "cx", "h", "s", "sdg", "t", "tdg"]
BOTH = {"init_method": "revopt", "optimization_method": "revopt"}


def run(circuit, stages=BOTH, **options):
    defaults = {"qubits_initially_zero": False, "seed_transpiler": 3}
    return transpile(circuit, **stages, **{**defaults, **options})


def holding(gate, spare=0):
    circuit = QuantumCircuit(gate.num_qubits + spare)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def is_right(circuit, result):
    return Reference(circuit).error(result) < 1e-7


def drawn(seed, width, names, count):
    rng, circuit = random.Random(seed), QuantumCircuit(width)
    for name in rng.choices(names, k=count):
        getattr(circuit, name)(*rng.sample(range(width), name.count("c") + 1))
    return circuit


# From level 2, Qiskit's own optimization stage needs a universal basis.
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("basis", [["cx"], ["x", "cx"], ["cx", "h", "s", "sdg", "x", "z"]], ids=str)
def test_a_basis_that_is_not_universal_still_gets_a_shorter_circuit(basis, seed):
    circuit = drawn(seed, 4, ["cx"] * 8 + basis, 30)
    result = run(circuit, basis_gates=basis, optimization_level=1)
    assert set(result.count_ops()) <= set(basis)
    assert Operator.from_circuit(result) == Operator(circuit)
    assert result.count_ops()["cx"] < circuit.count_ops()["cx"]


@pytest.mark.parametrize("basis", [TOFFOLI, [*CLIFFORD_T, "ccx"]], ids=["toffoli", "clifford_t"])
@pytest.mark.parametrize(
    "gate",
    [
        library.MCXGate(4, ctrl_state=6),
        library.MCXGate(40),
        library.SwapGate().control(3, annotated=True),
        library.MCMTGate(library.XGate(), 3, 2),
        library.ModularAdderGate(3),
        library.HalfAdderGate(2),
        library.FullAdderGate(2),
        library.MultiplierGate(2, 2),
        library.IntegerComparatorGate(4, 11),
        library.OrGate(4),
        library.BitFlipOracleGate("(a | b) & (c ^ ~d)"),
        PermutationOracle([(5 * x + 3) % 16 for x in range(16)]),
        FunctionOracle([0, 3, 1, 1, 2, 0, 3, 2], 2),
    ],
    ids=lambda gate: f"{gate.name}-{gate.num_qubits}",
)
def test_a_toffoli_basis_gets_toffoli_gates(gate, basis):
    circuit = holding(gate, spare=1)
    for level in (0, 1, 2):
        result = run(circuit, basis_gates=basis, optimization_level=level)
        assert "ccx" in result.count_ops() and not {"t", "tdg"} & set(result.count_ops())
        assert set(result.count_ops()) <= set(basis) and is_right(circuit, result)


@pytest.mark.parametrize("basis", [TOFFOLI, [*CLIFFORD_T, "ccx"]], ids=["toffoli", "clifford_t"])
@pytest.mark.parametrize("gate", [library.MCXGate(3), PermutationOracle([*range(1, 16), 0])])
def test_an_odd_permutation_asks_for_one_spare_qubit(gate, basis):
    with pytest.raises(RevoptError, match="one spare qubit is enough") as caught:
        run(holding(gate), basis_gates=basis)
    assert isinstance(caught.value, TranspilerError)


@pytest.mark.parametrize("level", [0, 1, 2])
def test_one_clean_qubit_halves_a_wide_gates_toffoli_count(level):
    circuit = holding(library.MCXGate(9), spare=1)
    result = run(circuit, basis_gates=TOFFOLI, optimization_level=level, qubits_initially_zero=True)
    assert result.count_ops()["ccx"] <= 2 * 9 - 3
    assert np.allclose(Statevector.from_int(511, 2048).evolve(result).data[1023], 1)


def test_a_part_with_no_spare_qubit_borrows_one_from_another_part():
    circuit = QuantumCircuit(8)
    for part in (0, 4):
        circuit.cx(part, part + 3)
        circuit.mcx([part, part + 1, part + 2], part + 3, ctrl_state=1)
        circuit.cx(part + 3, part)
    result = run(circuit, basis_gates=TOFFOLI, optimization_level=1)
    assert set(result.count_ops()) <= set(TOFFOLI) and is_right(circuit, result)


@pytest.mark.parametrize("level", [1, 2])
def test_no_helper_is_borrowed_from_another_chip(level):
    chips = CouplingMap([(i, i + 1) for i in range(9) if i != 4])
    circuit = QuantumCircuit(9)
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.ccx(5, 6, 7)
    circuit.cx(7, 8)
    result = run(circuit, basis_gates=["cx", "u"], coupling_map=chips, optimization_level=level)
    assert is_right(circuit, result)


@pytest.mark.parametrize("seed", range(6))
def test_the_result_fits_its_layout_when_error_rates_move_it(seed):
    ring = CouplingMap.from_ring(6, bidirectional=False)
    device = GenericBackendV2(6, ["ecr", "rz", "sx", "x"], coupling_map=ring, seed=seed)
    circuit = drawn(seed, 4, ["h", "h", "t", "x", "cx", "cx", "ccx"], 12)
    result = run(circuit, {"optimization_method": "revopt"}, backend=device, optimization_level=3)
    assert is_right(circuit, result)


@pytest.mark.parametrize("level", [0, 1, 2])
@pytest.mark.parametrize(
    "target",
    [
        {"basis_gates": ["cx", "u"]},
        {"basis_gates": ["cx", "u", "cswap"]},
        {"basis_gates": ["cz", "rzz", "rz", "sx"]},
        {"basis_gates": CLIFFORD_T},
    ],
    ids=["cx", "cswap", "rzz", "clifford_t"],
)
def test_a_wide_mcx_beside_two_dirty_qubits_is_right(target, level):
    circuit = holding(library.MCXGate(21), spare=2)
    assert is_right(circuit, run(circuit, optimization_level=level, **target))


@pytest.mark.parametrize(
    "target",
    [
        {"basis_gates": ["cx", "u"], "coupling_map": CouplingMap.from_line(24)},
        {"basis_gates": ["cz", "rzz", "rz", "sx"]},
    ],
    ids=["line", "rzz"],
)
def test_a_library_gate_does_not_make_its_neighbours_worse(target):
    circuit = holding(library.AndGate(7), spare=16)
    for layer in range(24):
        for qubit in range(layer % 2, 23, 2):
            circuit.cx(*[qubit, qubit + 1][:: 1 if (qubit * layer) % 3 else -1])
            circuit.cp(0.1 * (layer % 4 == 0), qubit, qubit + 1)
    ours, plain = (run(circuit, stages, **target) for stages in (BOTH, {}))
    assert ours.num_nonlocal_gates() <= plain.num_nonlocal_gates()


def test_at_equal_counts_a_wide_gate_is_no_deeper_than_qiskits():
    def figures(stages):
        result = run(circuit, stages, basis_gates=CLIFFORD_T)
        counts, is_t = result.count_ops(), lambda each: each.name in ("t", "tdg")
        return counts["t"] + counts["tdg"], counts["cx"], result.depth(is_t)

    circuit = QuantumCircuit(32)
    circuit.reset(range(17, 32))
    circuit.barrier()
    circuit.mcx(list(range(16)), 16)
    assert figures({"init_method": "revopt"}) <= figures({})
