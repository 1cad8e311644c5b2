"""Whole programs: rotations, controlled blocks and work qubits, from Qiskit's gates to counts."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit import library as lib
from qiskit.quantum_info import Statevector, random_statevector, random_unitary

from qiskit_revopt import circuit_cost, optimize

A, B = Parameter("a"), Parameter("b")
ANGLES = np.random.default_rng(0).uniform(-3, 3, 16).tolist()


def of(gate, extra=0):
    circuit = QuantumCircuit(gate.num_qubits + extra)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def acts_alike(circuit, result, clean=()):
    width = circuit.num_qubits
    state = random_statevector(1 << width, seed=1).data
    state = Statevector(state * (np.arange(1 << width) & sum(1 << q for q in clean) == 0))
    values = {symbol: 0.9 - 1.7 * at for at, symbol in enumerate(circuit.parameters)}
    first, second = (state.evolve(each.assign_parameters(values)) for each in (circuit, result))
    return abs(first.data - second.data).max() < 1e-10


def cx(circuit, clean=(), level=2):
    """The CX gates of ``transpile``, or with clean qubits, of ``optimize``."""
    if clean:
        result = optimize(circuit, clean_qubits=clean)
    else:
        options = {"qubits_initially_zero": False, "routing_method": "none", "seed_transpiler": 1}
        result = transpile(
            circuit, None, ["cx", "u"], init_method="revopt", optimization_level=level, **options
        )
    assert acts_alike(circuit, result, clean)
    return result.count_ops().get("cx", 0)


def under(gate, controls, **options):
    return gate.control(controls, **{"annotated": False, **options})


@pytest.mark.parametrize("angle", [0.7, 5.1, 2 * A + 1, A * B])
@pytest.mark.parametrize("kind", [lib.RXGate, lib.RYGate, lib.RZGate])
def test_a_rotation_is_linear_in_its_controls(kind, angle):
    gate = under(kind(angle), 8, ctrl_state=0b10110111)
    assert cx(of(gate)) <= 12 * 8 - 40
    assert cx(of(gate, 1), clean=[9]) <= 6 * 8 - 8


@pytest.mark.parametrize("angle", [0.7, A])
def test_a_phase_gate(angle):
    assert cx(of(lib.MCPhaseGate(angle, 8))) <= 186
    assert cx(of(lib.MCPhaseGate(angle, 8), 1), clean=[9]) <= 6 * 8 - 6


def test_rotations_share_their_controls():
    gates = [lib.RXGate(0.3), lib.RYGate(A), lib.RZGate(1.1), lib.RYGate(4)]
    apart, together = QuantumCircuit(12), QuantumCircuit(9)
    for at, gate in enumerate(gates):
        apart.append(under(gate, 8), [*range(8), 8 + at])
        together.append(under(type(gate)(0.4 + at), 8), range(9))
    assert cx(apart) <= 80 and cx(together) <= 56
    assert cx(of(lib.MCMTGate(lib.RYGate(0.3), 8, 4))) <= 80


@pytest.mark.parametrize("angle", [0.7, A])
@pytest.mark.parametrize("name", ["mcrx", "mcry", "mcrz"])
@pytest.mark.parametrize(("controls", "count"), [(2, 4), (3, 8), (5, 24), (8, 56)])
def test_an_expanded_rotation_is_found(name, angle, controls, count):
    circuit = QuantumCircuit(controls + 1)
    getattr(circuit, name)(angle, list(range(controls)), controls)
    assert cx(circuit) <= count


@pytest.mark.parametrize("angles", [ANGLES[:8], ParameterVector("x", 8)], ids=["numbers", "free"])
@pytest.mark.parametrize("is_expanded", [False, True])
def test_rotations_on_one_target_are_a_multiplexer(angles, is_expanded):
    circuit = QuantumCircuit(4)
    for state, angle in enumerate(angles):
        zeros = [qubit for qubit in range(4) if not state >> qubit & 1][:-1]
        for qubit in zeros:
            circuit.x(qubit)
        if is_expanded:
            circuit.mcry(angle, [0, 1, 2], 3)
        else:
            circuit.append(under(lib.RYGate(angle), 3), range(4))
        for qubit in zeros:
            circuit.x(qubit)
    assert cx(circuit) <= 8


def twice(gate):
    return of(gate).compose(of(gate))


@pytest.mark.parametrize(
    ("circuit", "count"),
    [
        (twice(lib.UCRYGate(ANGLES[:8])), 8),
        (twice(lib.DiagonalGate(np.exp(1j * np.array(ANGLES)))), 14),
        (twice(lib.UCGate([random_unitary(2, seed=seed).data for seed in range(8)])), 30),
        (of(under(lib.UCRZGate(ANGLES[:8]), 1)), 16),
        (of(lib.PolynomialPauliRotationsGate(3, [0.1, 0.2, 0.3, 0.1])), 8),
        (of(lib.PiecewiseLinearPauliRotationsGate(3, [0, 3], [0.1, 0.3], [0.2, 0.9])), 16),
        (of(lib.LinearAmplitudeFunctionGate(3, [1, 2], [0, 1], (0, 4), (0, 9), 0.5, [0, 2])), 17),
        (twice(lib.ExactReciprocalGate(3, 0.1)), 8),
        (of(under(lib.PauliGate("XYZX"), 4)), 26),
        (of(under(lib.UGate(1, 2, 3), 4)), 30),
        (of(lib.UnitaryGate(random_unitary(4, seed=1)).control(2, annotated=True)), 20),
    ],
    ids=lambda value: value.data[0].name if isinstance(value, QuantumCircuit) else "",
)
def test_library_gates(circuit, count):
    assert cx(circuit) <= count


@pytest.mark.parametrize("annotated", [False, True])
@pytest.mark.parametrize(
    "end",
    [lib.QFTGate(3), lib.UnitaryGate(random_unitary(8, seed=2)), lib.IntegerComparatorGate(2, 1),
     lib.StatePreparation(random_statevector(8, seed=3)), lib.real_amplitudes(3).to_gate()],
    ids=lambda gate: gate.name,
)  # fmt: skip
def test_mirrored_ends_take_no_control(end, annotated):
    block = of(end)
    block.rz(0.3, 1)
    block.append(end.inverse(), range(3))
    bare = transpile(block, basis_gates=["cx", "u"], optimization_level=0).count_ops()["cx"]
    assert cx(of(under(block.to_gate(), 1, annotated=annotated))) <= bare + 2


def test_blocks_under_one_control_merge():
    step = QuantumCircuit(2)
    step.ry(0.3, 0)
    step.rzz(0.5, 0, 1)
    step.rx(0.2, 1)
    circuit = QuantumCircuit(3)
    for _ in range(16):
        circuit.append(under(step.to_gate(), 1), range(3))
    assert cx(circuit) <= 12


def oracle(compute, flags, inputs):
    out = compute.num_qubits
    circuit = QuantumCircuit(out + 1)
    circuit.x(out)
    circuit.h([out, *range(inputs)])
    circuit.append(compute.to_gate(), range(out))
    circuit.mcx(flags, out)
    circuit.append(compute.inverse().to_gate(), range(out))
    return circuit


def test_compute_kick_back_and_uncompute_is_one_diagonal():
    adder = QuantumCircuit(7)
    adder.h([4, 5, 6])
    for qubit, weight in enumerate([1, 2, 3, 3]):
        for bit in range(3):
            adder.cp(2 * np.pi * weight * 2**bit / 8, qubit, 4 + bit)
    adder.append(lib.QFTGate(3).inverse(), [4, 5, 6])
    library = of(lib.MultiplierGate(2, 3))
    for compute in (adder, library):
        assert (
            cx(oracle(compute, [4, 5], 4), clean=range(4, 8)) <= 14 < cx(oracle(compute, [4, 5], 4))
        )


def test_a_reset_qubit_is_a_work_qubit():
    circuit = QuantumCircuit(5)
    circuit.reset(4)
    for _ in range(2):
        circuit.mcx([0, 1, 2], 4, ctrl_state=0)
        circuit.crx(A, 4, 3)
        circuit.mcx([0, 1, 2], 4, ctrl_state=0)
    result = optimize(circuit)
    assert result.count_ops()["cx"] == 8
    del circuit.data[0]
    result.data = [each for each in result.data if each.name != "reset"]
    assert acts_alike(circuit, result, [4])


def test_a_parameter_that_cancels_stays_bindable():
    circuit = of(under(lib.RYGate(A), 3)).compose(of(under(lib.RYGate(-A), 3)))
    assert cx(circuit) == 0


@pytest.mark.parametrize("angle", [0.3, A])
def test_clifford_t_takes_few_rotations(angle):
    result = optimize(circuit := of(under(lib.RYGate(angle), 6), 1), cost="t", clean_qubits=[7])
    assert acts_alike(circuit, result, [7]) and result.count_ops()["p"] <= 4
    result = optimize(circuit := of(under(lib.HGate(), 4), 1), cost="t")
    assert acts_alike(circuit, result) and circuit_cost(result, "t") <= 26


def test_very_wide_gates_need_no_spare_qubit():
    assert optimize(of(lib.RYGate(A).control(70, annotated=True))).count_ops()["cx"] == 12 * 70 - 40
    assert optimize(of(lib.MCPhaseGate(0.3, 60)), effort=0).count_ops()["cx"] < 6 * 60**2


@st.composite
def programs(draw, width=5, depth=1):
    circuit = QuantumCircuit(width, global_phase=draw(st.sampled_from([0, 0.4])))
    angle = st.sampled_from([0.3, -0.3, 4.0, np.pi, np.pi / 2, 2 * np.pi, A, 2 * A - B, A * B])
    for _ in range(draw(st.integers(1, 5))):
        qubits = draw(st.permutations(range(width)))
        choice = draw(st.integers(0, 5))
        if choice == 0 and depth and width > 1:
            gate = draw(programs(draw(st.integers(1, min(width - 1, 3))), depth - 1)).to_gate()
        elif choice == 1 and width > 2:
            circuit.mcry(draw(angle), qubits[1 : draw(st.integers(3, width))], qubits[0])
            continue
        elif choice == 2:
            gate = draw(st.sampled_from([lib.XGate(), lib.HGate(), lib.YGate(), lib.SXGate()]))
        elif choice == 3:
            gate = lib.UGate(draw(angle), draw(angle), 0.2)
        else:
            gate = draw(st.sampled_from([lib.RXGate, lib.RYGate, lib.RZGate, lib.PhaseGate]))(
                draw(angle)
            )
        if count := draw(st.integers(0, min(width - gate.num_qubits, 3))):
            state = draw(st.integers(0, (1 << count) - 1))
            gate = under(
                gate, count, ctrl_state=state, annotated=bool(depth) and draw(st.booleans())
            )
        circuit.append(gate, qubits[: gate.num_qubits])
        if draw(st.integers(0, 3)) == 0:
            circuit.cx(*qubits[:2]) if width > 1 else circuit.t(0)
            circuit.append(gate.inverse(), qubits[: gate.num_qubits])
    return circuit


@settings(max_examples=60)
@given(programs(), st.sampled_from(["cx", "t"]), st.sets(st.integers(0, 4), max_size=2))
def test_random_programs_keep_their_unitary(circuit, cost, clean):
    circuit.add_bits(QuantumCircuit(6).qubits[5:])
    assert acts_alike(circuit, optimize(circuit, cost=cost, clean_qubits=clean, effort=1), clean)
    cx(circuit, level=1)
