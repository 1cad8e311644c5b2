import random
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import Operator

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gates import (
    OPAQUE,
    S_ANGLE,
    T_ANGLE,
    Gate,
    cnot,
    hadamard,
    phase,
    toffoli,
)
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.network import Network
from qiskit_revopt.phases import folding as phase_folding
from qiskit_revopt.phases.clifford.annealing import anneal_cliffords
from qiskit_revopt.phases.folding import fold_phases
from qiskit_revopt.phases.parity_annealing import anneal_in_place, cooling
from qiskit_revopt.phases.polynomial import PhasePolynomial
from qiskit_revopt.phases.t_count.polynomial_products import with_fast_product
from qiskit_revopt.phases.t_count.todd import odd_parities, todd
from qiskit_revopt.search.polish.parity_blocks import resynthesize_parity_blocks
from qiskit_revopt.search.polish.rounds import polish
from qiskit_revopt.search.polish.t_count import reduce_t_count
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import context, same_unitary
from tests.support_lowered import RZ, lowered_networks, random_lowered


def t(line, power=1):
    return phase(power * T_ANGLE, [line])


def on_parity(lines, gate):
    """``gate`` on the last of ``lines``, while that holds their parity."""
    ladder = [cnot(line, lines[-1]) for line in lines[:-1]]
    return [*ladder, gate, *ladder]


def ccz(*lines):
    subsets = (subset for size in (1, 2, 3) for subset in combinations(lines, size))
    return [g for s in subsets for g in on_parity(s, t(s[-1], 1 if len(s) % 2 else -1))]


def cubic_sums(parities, width):
    bits = np.array([[int(p) >> line & 1 for line in range(width)] for p in parities])
    return np.einsum("ia,ib,ic->abc", bits, bits, bits) % 2


def product_parities(first, second, outputs):
    """The T gates of one CCZ for each two coefficients; ``outputs`` gives each degree's parity."""
    cells = product(enumerate(first), enumerate(second))
    triples = [(1 << a, 1 << b, outputs[i + j]) for (i, a), (j, b) in cells]
    every = [p for a, b, c in triples for p in (a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c)]
    return odd_parities(np.array(every)).tolist()


@given(lowered_networks(), st.booleans())
def test_folding_keeps_the_unitary(network, cliffords):
    result = fold_phases(network, cliffords=cliffords)
    assert same_unitary(result, network)
    assert T.of(result) <= T.of(network)


def test_folding_a_complemented_parity_moves_the_global_phase():
    gates = [*on_parity((0, 1), t(1)), toffoli(0), *on_parity((1, 0), t(0))]
    network = Network.from_gates(2, gates, S_ANGLE)
    result = fold_phases(network)
    assert Operator(emit(result)) == Operator(emit(network))
    assert T.of(result) == 0


@pytest.mark.parametrize(("first", "second"), [(0, 1), (62, 63), (63, 64), (64, 129)])
def test_folding_sees_through_clifford_gates_at_any_width(first, second):
    turn = [hadamard(0), t(0, 2), cnot(1, 0), t(0, 2), hadamard(0), t(0, 2), hadamard(0)]
    undo = [hadamard(0), cnot(1, 0), hadamard(0)]
    small = Network.from_gates(2, [t(0), *undo, *turn, *turn[::-1], t(0)])
    result = fold_phases(small.relabelled([first, second], 130)).compacted()[0]
    assert same_unitary(result, small)
    assert T.of(result) == 0


def test_folding_unwinds_a_mirrored_circuit_in_one_pass():
    network = random_lowered(1, 6, 600, (8, 3, 5, 0))
    assert T.of(fold_phases(network + network.inverse())) == 0


def test_folding_past_the_tableau_limit(monkeypatch):
    monkeypatch.setattr(phase_folding, "MAX_TABLEAU_LINES", 2)
    for seed in range(20):
        network = random_lowered(seed, 4, 80, (8, 1, 8, 1))
        result = fold_phases(network)
        assert same_unitary(result, network)
        assert T.of(result) < T.of(network)


@given(lowered_networks(), st.sampled_from([0, 40, 500]))
@settings(max_examples=150)
def test_annealing_keeps_the_unitary_and_every_opaque_gate(network, heat):
    polynomial = PhasePolynomial.from_network(network)
    assert same_unitary(polynomial.to_network(), network)
    anneal_in_place(polynomial, cooling(20, heat), 32, random_state(heat), None)
    result = polynomial.to_network()
    assert same_unitary(result, network)
    assert (result.kinds == OPAQUE).sum() == (network.kinds == OPAQUE).sum()
    assert heat or CX.of(result) <= CX.of(network)


@given(lowered_networks(), st.sampled_from([0, 200]))
@settings(max_examples=150)
def test_annealing_through_clifford_gates_keeps_the_unitary(network, heat):
    result = anneal_cliffords(network, cooling(6, heat), random_state(heat), None)
    assert same_unitary(result, network)
    assert T.of(result) == T.of(network)
    assert heat or CX.of(result) <= CX.of(network)


def test_a_clifford_circuit_on_three_lines_needs_six_cnots_at_most():
    network = random_lowered(0, 3, 120, (5, 5, 0, 0))
    result = polish(network, context(effort=3))
    assert Operator(emit(result)) == Operator(emit(network))
    assert CX.of(result) <= 6


def test_a_ccz_comes_down_to_six_cnots():
    network = Network.from_gates(3, ccz(0, 1, 2))
    result = polish(network, context())
    assert Operator(emit(result)) == Operator(emit(network))
    assert (CX.of(network), CX.of(result)) == (10, 6)


def test_opaque_rotations_move_with_their_parity():
    def gadget(*lines):
        return on_parity(lines, Gate(OPAQUE, lines[-1:], opaque=RZ))

    network = Network.from_gates(3, [*gadget(0, 1), toffoli(0), *gadget(2, 0, 1), *gadget(1, 0)])
    result = polish(network, context())
    assert same_unitary(result, network)
    assert CX.of(result) == 4


def test_a_cnot_passes_through_a_hadamard():
    network = Network.from_gates(2, [cnot(0, 1), hadamard(1), cnot(0, 1)])
    result = polish(network, context())
    assert same_unitary(result, network)
    assert CX.of(result) == 1


def test_annealing_keeps_to_the_edges():
    generator = random.Random(0)
    choices = [g for a in range(4) for g in (cnot(a, a + 1), cnot(a + 1, a), t(a))]
    gates = generator.choices(choices, k=60)
    network, line = Network.from_gates(5, gates), np.eye(5, k=1, dtype=bool)
    result = polish(network, context(effort=3), line | line.T)
    assert same_unitary(result, network)
    assert CX.of(result) < CX.of(network)
    assert all(max(gate.wires) - min(gate.wires) <= 1 for gate in result)


def test_blocks_are_built_afresh():
    saved = 0
    for seed in range(12):
        network = random_lowered(seed, 6, 120, (30, 1, 4, 2))
        result = resynthesize_parity_blocks(network, context(), 6, 2, 10_000)
        assert same_unitary(result, network)
        assert CX.of(result) <= CX.of(network)
        saved += CX.of(network) - CX.of(result)
    assert saved > 100


def test_todd_removes_the_shortest_identity_and_keeps_the_cubic_sums():
    assert len(todd(np.arange(1, 16), 4, 2, 10**9, random_state(0))[0]) == 0
    parities = np.unique(np.random.default_rng(0).integers(1, 1 << 9, 150))
    reduced, _ = todd(parities, 9, 2, 10**9, random_state(0))
    assert (cubic_sums(reduced, 9) == cubic_sums(parities, 9)).all()
    assert len(reduced) <= 36


@pytest.mark.parametrize(
    ("height", "width", "cyclic", "products"),
    [(5, 5, False, 14), (9, 4, False, 21), (7, 7, True, 22)],
)
def test_a_polynomial_product_takes_few_products_on_any_lines(height, width, cyclic, products):
    count = height if cyclic else height + width - 1
    lines = random.Random(0).sample(range(height + width + count), height + width + count)
    outputs = [1 << lines[height + width + k % count] for k in range(height + width - 1)]
    parities = product_parities(lines[:height], lines[height : height + width], outputs)
    result = with_fast_product(parities)
    assert (cubic_sums(result, len(lines)) == cubic_sums(parities, len(lines))).all()
    assert len(result) <= 7 * products


def test_other_forms_are_no_product():
    parities = np.random.default_rng(0).integers(1, 1 << 12, 80)
    assert with_fast_product(parities.tolist()) is None


@pytest.mark.parametrize("seed", range(12))
def test_t_reduction_through_clifford_gates_and_across_layers(seed):
    generator, gates = random.Random(seed), []
    for part in range(3):
        for _ in range(30):
            lines = generator.sample(range(5), generator.randint(1, 4))
            gates += on_parity(lines, t(lines[-1], generator.choice([1, 3, 7])))
        gates += random_lowered(3 * seed + part, 5, 8, (3, 3, 2, seed % 2))
    network = fold_phases(Network.from_gates(5, gates))
    result = reduce_t_count(network, context(cost=T, effort=3))
    assert same_unitary(result, network)
    assert T.of(result) < T.of(network)


def test_two_separate_toffolis_share_a_t_gate():
    network = Network.from_gates(6, [hadamard(2), *ccz(0, 1, 2), hadamard(2), *ccz(3, 4, 5)])
    for_t, for_cx = (polish(network, context(cost=cost, effort=3)) for cost in (T, CX))
    assert Operator(emit(for_t)) == Operator(emit(for_cx)) == Operator(emit(network))
    assert (T.of(for_t), CX.of(for_cx)) == (13, 12)


@given(lowered_networks(), st.sampled_from([CX, T]), st.sampled_from([0, 1, 2, 2, 2, 2, 3]))
def test_polish_is_exact_repeatable_and_never_worse(network, cost, effort):
    options, other = context(cost=cost, effort=effort), T if cost == CX else CX
    result = polish(network, options)
    assert same_unitary(result, network)
    assert (cost.of(result), other.of(result)) <= (cost.of(network), other.of(network))
    assert effort == 3 or result == polish(network, options)
