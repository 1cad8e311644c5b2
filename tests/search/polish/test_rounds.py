import random
from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import Operator

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.gates import OPAQUE, Gate, cnot, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.polish.rounds import polish
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support import context, same_unitary
from tests.support_lowered import RZ, lowered_networks, on_parity, random_lowered, t


def ccz(*lines):
    subsets = (subset for size in (1, 2, 3) for subset in combinations(lines, size))
    return [g for s in subsets for g in on_parity(s, t(s[-1], 1 if len(s) % 2 else -1))]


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
