"""Each engine of the replay proves what it is for, and never what the matrices deny."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import (
    BLOCKING,
    DIAGONAL,
    OPAQUE,
    PHASE,
    S_ANGLE,
    SWAP,
    T_ANGLE,
    Z_ANGLE,
    Gate,
    H,
    Opaque,
    V,
    X,
    cnot,
    fredkin,
    hadamard,
    inverted,
    phase,
    toffoli,
)
from qiskit_revopt.core.goal import FEWEST_CX
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.relative_phase.planner import lower_with_relative_phases
from qiskit_revopt.phases.folding import fold_phases
from qiskit_revopt.verification.steps.additions import adds_alike
from qiskit_revopt.verification.steps.clifford_frame import CliffordFrame
from qiskit_revopt.verification.steps.local_walk import walks_together
from qiskit_revopt.verification.steps.lowerings import lowers
from qiskit_revopt.verification.steps.parities import same_signature
from qiskit_revopt.verification.steps.phase_terms import PhaseTerms, on_product
from qiskit_revopt.verification.steps.rotations import rotations_cancel
from qiskit_revopt.verification.steps.shared_ends import difference
from qiskit_revopt.verification.steps.values import Names
from qiskit_revopt.verification.steps.wires import Constants
from tests.support import networks, same_unitary, unitary
from tests.support_lowered import lowered_networks, on_parity, random_lowered

ENGINES = [rotations_cancel, walks_together, lambda a, b: lowers(a, b, {})]
ANY_GATES = networks(min_lines=2, max_lines=4, max_gates=10, kinds=(X, X, PHASE, H, SWAP, V))
SEEDS = st.integers(0, 1 << 30)
MEASURE = Opaque("measure", (DIAGONAL, BLOCKING), measures=True)
RESET = Opaque("reset", (BLOCKING,), resets=True)


def changed(network, seed):
    """Drop, double or move one gate, or turn a line or the whole."""
    draw, gates = random.Random(seed), list(network)
    at, line = draw.randint(0, len(gates)), draw.randrange(network.num_lines)
    turn = draw.choice([T_ANGLE, S_ANGLE, Z_ANGLE, 1 << 42])
    gates[at : at + 2] = draw.choice(
        [
            gates[at + 1 : at + 2],
            gates[at : at + 1] + gates[at : at + 2],
            gates[at : at + 2][::-1],
            [phase(turn, [line]), *gates[at : at + 2]],
            [phase(turn), *gates[at : at + 2]],
        ]
    )
    return network.with_gates(gates)


@given(SEEDS)
def test_the_frame_knows_the_phase_of_a_clifford_circuit(seed):
    draw, frame, gates = random.Random(seed), CliffordFrame(3), []
    for _ in range(40):
        a, b = draw.sample(range(3), 2)
        gate, apply, arguments = draw.choice(
            [
                (hadamard(a), frame.hadamard, [a]),
                (hadamard(b), frame.hadamard, [b]),
                (cnot(a, b), frame.cnot, [a, b]),
                (toffoli(a), frame.flip, [a]),
                (phase(S_ANGLE, [a]), frame.quarter_turns, [a, 1]),
            ]
        )
        gates.append(gate)
        apply(*arguments)
    state = sum(bit << line for line, bit in enumerate(frame._state))
    amplitude = unitary(Network.from_gates(3, gates))[state, 0]
    assert np.isclose(amplitude / abs(amplitude), np.exp(0.25j * np.pi * frame.eighths))


@pytest.mark.parametrize("engine", ENGINES)
@given(ANY_GATES | lowered_networks(4, 30), SEEDS)
def test_an_engine_proves_a_copy_and_only_true_changes(engine, network, seed):
    assert engine(network, network)
    for other in (changed(network, seed + turn) for turn in range(4)):
        assert not engine(network, other) or same_unitary(network, other)


@given(lowered_networks(), SEEDS)
def test_folded_phases_cancel(network, seed):
    folded = fold_phases(network, cliffords=True)
    assert rotations_cancel(network, folded)
    wrong = changed(folded, seed)
    assert not rotations_cancel(network, wrong) or same_unitary(network, wrong)


def test_rotations_cancel_through_swaps_and_bridges_on_many_lines():
    network, place, gates = random_lowered(1, 70, 900, (8, 3, 5, 0)), list(range(70)), []
    for index, gate in enumerate(network):
        a, b = index % 70, (index * 7 + 1) % 70
        place[a], place[b] = place[b], place[a]
        gates.append(fredkin(place[a], place[b]))
        moved = gate.on(place)
        via = next(line for line in range(3) if line not in moved.wires)
        is_cx = len(gate.wires) == 2
        gates += [cnot(moved.wires[0], via), cnot(via, moved.wires[1])] * 2 if is_cx else [moved]
    routed = network.with_gates(gates)
    undone = routed + Network.from_gates(70, [g for g in gates if g.kind == SWAP][::-1])
    assert rotations_cancel(network, undone) and not rotations_cancel(network, routed)


@pytest.mark.parametrize("engine", ENGINES)
def test_measurements_and_resets_keep_their_places(engine):
    measure, reset = Gate(OPAQUE, (0, 2), opaque=MEASURE), Gate(OPAQUE, (0,), opaque=RESET)

    def proves(first, second):
        return engine(Network.from_gates(3, first), Network.from_gates(3, second))

    assert proves([cnot(0, 1), measure], [measure, cnot(0, 1)])
    assert not proves([cnot(1, 0), measure], [measure, cnot(1, 0)])
    assert not proves([hadamard(0), measure], [measure, hadamard(0)])
    assert not proves([cnot(0, 1), reset], [reset, cnot(0, 1)])
    assert not proves([reset, reset], []) and not proves([], [measure])
    assert not proves([measure], [measure.on([1, 0, 2])])


def test_the_walk_drops_only_phases_that_a_measurement_hides():
    first, second = (Gate(OPAQUE, (line, line + 2), opaque=MEASURE) for line in (0, 1))
    sign = phase(Z_ANGLE, [0, 1])

    def proves(extra, measurements):
        a, b = (Network.from_gates(4, [*gates, *measurements]) for gates in (extra, []))
        return walks_together(a, b)

    assert proves([sign, phase(T_ANGLE, [0])], [first, second])
    assert not proves([sign], [first]) and not proves([phase(T_ANGLE, [1])], [first])
    assert not proves([cnot(0, 1)], [first, second])


@given(networks(min_lines=3, max_lines=6, max_gates=14, kinds=(X, X, X, PHASE, H)), SEEDS)
def test_a_lowering_is_proved_by_its_values(network, seed):
    logic = network.with_gates(gate for gate in network if len(gate.wires) <= 3)
    lowered = lower_with_relative_phases(logic, FEWEST_CX, local=False)
    assert lowers(logic, lowered, {})
    for wrong in (changed(lowered, seed + turn) for turn in range(4)):
        assert not lowers(logic, wrong, {}) or same_unitary(logic, wrong)


def test_a_wide_adder_is_proved_by_its_values():
    up = [
        gate
        for c, b, a in ((2 * i, 2 * i + 1, 2 * i + 2) for i in range(40))
        for gate in (cnot(a, b), cnot(a, c), toffoli(a, [c, b]))
    ]
    down = [
        gate
        for c, b, a in ((2 * i, 2 * i + 1, 2 * i + 2) for i in reversed(range(40)))
        for gate in (toffoli(a, [c, b]), cnot(a, c), cnot(c, b))
    ]
    logic = Network.from_gates(82, [*map(hadamard, range(0, 82, 3)), *up, cnot(80, 81), *down])
    lowered = lower_with_relative_phases(logic, FEWEST_CX, local=False)
    assert lowers(logic, lowered, {})
    assert not lowers(logic, lowered + Network.from_gates(82, [phase(Z_ANGLE, [3, 70])]), {})


@given(SEEDS)
def test_a_fourier_increment_is_its_logic(seed):
    register = range(1, 6)
    transform = [
        gate
        for top in reversed(register)
        for gate in [hadamard(top), *(phase(Z_ANGLE >> top - n, [n, top]) for n in range(1, top))]
    ]
    turns = [phase(Z_ANGLE >> top - 1, [0, top]) for top in register]
    fourier = Network.from_gates(6, [*transform, *turns, *inverted(transform)])
    logic = fourier.with_gates(toffoli(top, range(top)) for top in reversed(register))
    assert adds_alike(fourier, logic, {})
    for a, b in (changed(fourier, seed), logic), (fourier, changed(logic, seed)):
        assert not adds_alike(a, b, {}) or same_unitary(a, b)


def test_phases_on_a_product_are_those_on_its_factors():
    names = Names()
    a, b, c = (names.fresh() for _ in range(3))
    both, sums = names.product([a, b ^ 1]), PhaseTerms(names, 1000)
    assert sums.vanishes([(both, 12 << 40), *on_product([a, b ^ 1], 12 << 40, -1)])
    assert sums.vanishes(on_product([both, b], Z_ANGLE))
    assert not sums.vanishes(on_product([both, c], Z_ANGLE))


def test_fifteen_t_gates_have_no_signature():
    def turning(masks):
        lines = [[line for line in range(4) if mask >> line & 1] for mask in masks]
        turns = [on_parity(each, phase(T_ANGLE, each[-1:])) for each in lines]
        return Network.from_gates(4, [gate for gates in turns for gate in gates])

    nothing = turning([])
    assert same_unitary(turning(range(1, 16)), nothing)
    assert same_signature(turning(range(1, 16)), nothing)
    assert not same_signature(turning(range(2, 16)), nothing)
    sign = turning([1, 2, 4, 7] + [3, 5, 6] * 7)  # a CCZ, which only the cubic part shows
    assert not same_signature(sign, nothing) and same_signature(sign + sign, nothing)


@given(ANY_GATES, SEEDS)
def test_shared_ends_leave_the_difference(network, seed):
    other = changed(network, seed)
    start, a, b, end = difference(network, other)
    assert same_unitary(start + a + end, network) and same_unitary(start + b + end, other)


def test_constants_return_once_their_work_is_undone():
    compute = [cnot(0, 1), toffoli(3, [1, 2])]
    start = Constants(3, {2: 1})

    def after(*gates):
        return start.after(Network.from_gates(5, gates)).among(range(5))

    assert after(*compute) == {2: 1, 4: 0}
    assert after(*compute, phase(T_ANGLE, [3]), *compute[::-1]) == {2: 1, 3: 0, 4: 0}
    assert after(*compute, hadamard(1), *compute[::-1]) == {2: 1, 4: 0}
    counting = Network.from_gates(5, [toffoli(4, [3]), toffoli(3)])
    assert start.kept_by(counting).among(range(5)) == {2: 1}
