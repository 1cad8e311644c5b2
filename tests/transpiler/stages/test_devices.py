"""Calibrated targets, and the fake backends of qiskit-ibm-runtime."""

import math

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Measure, Parameter, library
from qiskit.transpiler import InstructionProperties, Target

from qiskit_revopt import check_equivalence, generate_pass_manager
from qiskit_revopt.transpiler.stages.devices import failure_of, is_calibrated


def ring(size, edge_errors=(), readout_errors=(), missing=()):
    """Errors are 0.01 unless given by qubit; an edge goes by its first."""
    target, edge_errors, readout_errors = Target(), dict(edge_errors), dict(readout_errors)
    qubits = [qubit for qubit in range(size) if qubit not in missing]
    for gate in (library.RZGate(Parameter("angle")), library.SXGate(), library.XGate()):
        target.add_instruction(gate, {(q,): InstructionProperties(error=0.0) for q in qubits})
    readouts = {(q,): InstructionProperties(error=readout_errors.get(q, 0.01)) for q in qubits}
    target.add_instruction(Measure(), readouts)
    edges = {
        pair: InstructionProperties(error=edge_errors.get(q, 0.01))
        for q in qubits
        for pair in [(q, (q + 1) % size), ((q + 1) % size, q)]
        if (q + 1) % size in qubits
    }
    target.add_instruction(library.CZGate(), edges)
    return target


def program(width=5):
    circuit = QuantumCircuit(width)
    circuit.ry(1.0, range(width))
    for qubit in range(width):
        circuit.ccx(qubit, (qubit + 2) % width, (qubit + 1) % width)
    circuit.measure_all()
    return circuit


def used(circuit):
    busy = (each for each in circuit.data if not each.is_directive())
    return {circuit.find_bit(qubit).index for each in busy for qubit in each.qubits}


def test_the_failure_adds_up_the_errors():
    circuit, target = QuantumCircuit(4, 1), ring(4, {1: 0.2}, {2: 0.1})
    circuit.cz(1, 2)
    circuit.cz(2, 1)
    circuit.barrier()
    circuit.measure(2, 0)
    assert math.exp(-failure_of(circuit, target)) == pytest.approx(0.8 * 0.8 * 0.9)
    assert is_calibrated(target) and not is_calibrated(Target.from_configuration(["cz", "u"]))


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize(
    "faults",
    [
        {"edge_errors": {0: 1.0, 3: 0.2, 10: 0.3}},
        {"readout_errors": {0: 0.4, 3: 0.4, 9: 0.4}},
        {"missing": (3, 9)},
    ],
)
def test_poor_qubits_are_avoided(faults, level):
    target = ring(12, **faults)
    result = generate_pass_manager(level, target=target, seed_transpiler=1).run(program())
    allowed = {4, 5, 6, 7, 8, 9, 10} if "edge_errors" in faults else {4, 5, 6, 7, 8}
    assert used(result) <= allowed or ("missing" in faults and used(result) == {10, 11, 0, 1, 2})
    plain = transpile(program(), target=target, optimization_level=level, seed_transpiler=1)
    assert failure_of(result, target) < failure_of(plain, target)
    assert check_equivalence(program(), result, allow=["zero_state", "measured_only"])


def fake_backend(name):
    fakes = pytest.importorskip("qiskit_ibm_runtime.fake_provider")
    backend = getattr(fakes, name)()
    if name == "FakeGuadalupeV2":  # with a faulty qubit and edge, as the runtime would filter them
        whole, target = backend.target, Target(num_qubits=backend.num_qubits)
        for operation in whole.operation_names & {"cx", "rz", "sx", "x", "measure"}:
            kept = {q: p for q, p in whole[operation].items() if 7 not in q and set(q) != {2, 3}}
            target.add_instruction(whole.operation_from_name(operation), kept)
        return target
    return backend.target


@pytest.mark.parametrize(
    "name",
    ["FakeTorino", "FakeNighthawk", "FakeSherbrooke", "FakeFractionalBackend", "FakeGuadalupeV2"],
)
def test_results_pass_the_runtimes_checks(name):
    target, circuit = fake_backend(name), program(4)
    validations = pytest.importorskip("qiskit_ibm_runtime.utils.validations")
    circuit.data.insert(5, circuit.data[5].replace(library.RZZGate(0.4), circuit.qubits[:2]))
    for result in (
        generate_pass_manager(2, target=target, seed_transpiler=1).run(circuit),
        transpile(circuit, target=target, init_method="revopt", seed_transpiler=1),
    ):
        validations.validate_isa_circuits([result], target)
        assert check_equivalence(circuit, result, allow=["zero_state", "measured_only"])
