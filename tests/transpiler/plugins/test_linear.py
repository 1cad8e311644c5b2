"""The linear pass and synthesis plugins, and the optimization stage."""

import numpy as np
import pytest
import qiskit
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import LinearFunction
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, PassManager
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig

from benchmarks.linear import matrices_of_random_gates, random_matrices
from qiskit_revopt import synthesize_linear
from qiskit_revopt.passes import LinearResynthesis
from qiskit_revopt.transpiler.convert.collect import collect
from qiskit_revopt.transpiler.convert.emit import emit
from qiskit_revopt.transpiler.convert.linear_functions import linear_function_gates
from qiskit_revopt.transpiler.plugins.linear import LinearFunctionPlugin
from qiskit_revopt.transpiler.stages.cnot_frames import with_cnots
from tests.support import context

MATRIX = next(random_matrices(7, 1))
LINE = CouplingMap.from_line(5, bidirectional=False)


def holding(operation):
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits)
    return circuit


def mixed_circuit(seed):
    generator, circuit = np.random.default_rng(seed), QuantumCircuit(5, global_phase=0.3)
    for step in range(24):
        a, b, c = generator.permutation(5)[:3].tolist()
        circuit.cx(a, b)
        if step % 8 == 7:
            circuit.ccx(c, a, b)
    return circuit


def assert_fits(circuit, target):
    for instruction in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
        assert instruction.name == "barrier" or target.instruction_supported(
            instruction.name, qubits
        )
        for block in getattr(instruction.operation, "blocks", ()):
            placed = QuantumCircuit(target.num_qubits, block.num_clbits)
            assert_fits(placed.compose(block, qubits), target)


@pytest.mark.parametrize(
    ("plugin", "options"),
    [
        ("revopt", {}),
        ("revopt_pmh", {"method": "pmh"}),
        (("revopt_pmh", {"section_size": 3}), {"section_size": 3}),
        (("revopt", {"effort": 0, "seed": 4}), {"effort": 0, "seed": 4}),
    ],
)
def test_synthesis_plugins(plugin, options):
    config = HLSConfig(linear_function=[plugin])
    result = transpile(
        holding(LinearFunction(MATRIX)), basis_gates=["cx"], hls_config=config, optimization_level=0
    )
    assert result == synthesize_linear(MATRIX, **options)


def test_plugin_keeps_to_the_device_after_layout():
    device, circuit = CouplingMap.from_line(7), QuantumCircuit(7)
    circuit.append(LinearFunction(MATRIX), [3, 0, 6, 1, 5, 2, 4])
    config = HLSConfig(linear_function=["revopt"])
    result = HighLevelSynthesis(config, coupling_map=device, use_qubit_indices=True)(circuit)
    assert LinearFunction(result) == LinearFunction(circuit)
    for gate in result.data:
        assert device.distance(*(result.find_bit(qubit).index for qubit in gate.qubits)) == 1
    apart = LinearFunction([[1, 0], [1, 1]])
    assert len(LinearFunctionPlugin().run(apart, device, qubits=[0, 5])) == 1


def test_a_users_gate_of_the_same_name_is_left_alone():
    impostor = Gate("linear_function", 2, [])
    assert LinearFunctionPlugin().run(impostor) is None
    assert linear_function_gates(impostor, context()) is None


def test_a_linear_function_is_no_longer_than_the_circuit_it_came_from():
    short = synthesize_linear(next(matrices_of_random_gates(20, 70, 1)))
    gates = linear_function_gates(LinearFunction(short), context(effort=0))
    assert LinearFunction(emit(gates)) == LinearFunction(short)
    assert len(gates) <= len(short)


def test_pass_shrinks_blocks_and_reports():
    circuit, manager = mixed_circuit(0), PassManager([LinearResynthesis()])
    result = manager.run(circuit)
    assert Operator(result) == Operator(circuit)
    figures = manager.property_set["revopt"]["LinearResynthesis"]
    assert figures["before"] == 42
    assert figures["after"] == result.count_ops()["cx"] + 18 < 40


def test_pass_reaches_into_control_flow_and_keeps_to_edges():
    circuit = QuantumCircuit(4, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        for _ in range(2):
            circuit.cx(3, 2)
            circuit.cx(2, 1)
    free, line = (LinearResynthesis(coupling_map=c)(circuit) for c in (None, LINE))
    assert len(free.data[1].operation.blocks[0]) == 1
    assert line == circuit


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
@pytest.mark.parametrize("seed", range(6))
def test_device_gates_become_cnots_exactly(gate, seed):
    source = random_circuit(4, 5, seed=seed) if seed % 2 else mixed_circuit(seed)
    basis = [gate, "rz", "sx", "x"]
    circuit = transpile(source, basis_gates=basis, optimization_level=seed % 3, seed_transpiler=1)
    result = emit(with_cnots(collect(circuit)))
    assert Operator(result) == Operator(circuit)
    assert result.count_ops()["cx"] == circuit.count_ops()[gate]


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
@pytest.mark.parametrize("level", [0, 1, 2, 3])
def test_stage_saves_gates_in_the_devices_basis_and_directions(gate, level):
    backend = GenericBackendV2(5, [gate, "rz", "sx", "x"], coupling_map=LINE, seed=1)
    circuit = mixed_circuit(level)
    stock, ours = (
        transpile(
            circuit, backend, optimization_level=level, optimization_method=method,
            seed_transpiler=1, qubits_initially_zero=False,
        )
        for method in (None, "revopt")
    )  # fmt: skip
    # Qiskit 2.5's own two-qubit peephole pass can negate the global phase.
    signs = (1, -1) if level >= 2 and qiskit.__version__.startswith("2.5.") else (1,)
    assert Operator.from_circuit(ours) in [sign * Operator(circuit) for sign in signs]
    assert_fits(ours, backend.target)
    # Level 1 may find only a small saving, which is not worth its depth.
    saved = stock.count_ops()[gate] - ours.count_ops()[gate]
    assert saved >= (level > 1) if level else ours == stock


def test_stage_carries_parameters_measurements_and_control_flow():
    backend = GenericBackendV2(5, ["cz", "rz", "sx", "x"], coupling_map=LINE, control_flow=True)
    angle, circuit = Parameter("angle"), mixed_circuit(1)
    circuit.rz(angle, 2)
    circuit.compose(mixed_circuit(2), inplace=True)
    options = {"optimization_method": "revopt", "seed_transpiler": 1}
    result = transpile(circuit, backend, **options)
    bound = result.assign_parameters([0.7])
    assert Operator.from_circuit(bound) == Operator(circuit.assign_parameters([0.7]))
    circuit.measure_all()
    with circuit.if_test((circuit.clbits[0], 1)):
        circuit.compose(mixed_circuit(3), inplace=True)
    result = transpile(circuit, backend, **options)
    assert_fits(result, backend.target)
    assert result.count_ops()["measure"] == 5


@pytest.mark.parametrize(
    "basis", [None, ["cx", "u"], ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"], ["rzz", "u"]]
)
def test_stage_without_a_device(basis):
    circuit = mixed_circuit(4)
    stock, ours = (
        transpile(circuit, basis_gates=basis, optimization_method=method, seed_transpiler=1)
        for method in (None, "revopt")
    )
    assert Operator.from_circuit(ours) == Operator(circuit)
    assert set(ours.count_ops()) <= set(basis or ours.count_ops())
    saved = stock.num_nonlocal_gates() - ours.num_nonlocal_gates()
    assert saved == 0 if basis == ["rzz", "u"] else saved > 0
