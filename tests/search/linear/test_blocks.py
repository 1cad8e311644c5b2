import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX, GATES
from qiskit_revopt.core.gates import (
    BLOCKING,
    OPAQUE,
    T_ANGLE,
    Gate,
    Opaque,
    cnot,
    fredkin,
    hadamard,
    phase,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.linear.blocks import resynthesize_linear
from tests.support import COST_MODELS, context, same_unitary
from tests.support_lowered import lowered_networks


@given(
    lowered_networks(max_lines=7), st.sampled_from(list(COST_MODELS.values())), st.integers(0, 3)
)
def test_keeps_the_unitary_and_never_costs_more(network, cost, effort):
    result = resynthesize_linear(network, context(cost=cost, effort=effort))
    assert same_unitary(result, network)
    assert cost.of(result) <= cost.of(network)


@pytest.mark.parametrize("effort", [0, 1, 2])
def test_gathers_across_commuting_gates(effort):
    between = [phase(T_ANGLE, [0]), toffoli(2, [0, 3]), hadamard(3)]
    gates = [cnot(0, 1), *between, cnot(1, 2), cnot(0, 1), *between, cnot(1, 2)]
    network = Network.from_gates(4, gates, T_ANGLE)
    result = resynthesize_linear(network, context(effort=effort))
    assert same_unitary(result, network)
    assert CX.of(result) == CX.of(network) - 3


def test_stops_at_a_gate_in_the_way():
    barrier = Gate(OPAQUE, (1,), opaque=Opaque("barrier", (BLOCKING,), idle=True))
    for obstacle in (barrier, hadamard(0), phase(T_ANGLE, [1]), toffoli(0, [2, 3])):
        network = Network.from_gates(4, [cnot(0, 1), obstacle, cnot(0, 1)])
        assert resynthesize_linear(network, context()) is network


def test_swaps_nots_and_negative_controls_join_a_block():
    gates = [toffoli(0), fredkin(0, 1), cnot(0, 1), toffoli(0, [], [1]), toffoli(1)]
    network = Network.from_gates(2, gates)
    result = resynthesize_linear(network, context(cost=GATES))
    assert same_unitary(result, network)
    assert len(result) == 1


def test_free_swaps_stay():
    network = Network.from_gates(2, [cnot(0, 1), fredkin(0, 1)])
    assert len(resynthesize_linear(network, context()).gates[1].controls) == 1
    assert resynthesize_linear(network, context(allow=frozenset(["output_permutation"]))) is network


def test_a_part_shrinks_where_the_whole_is_too_wide():
    width = 600
    chain = [cnot(line, line + 1) for line in range(width - 1)]
    planted = [cnot(300, 301), cnot(301, 302), cnot(300, 301), cnot(301, 302)]
    network = Network.from_gates(width, [*chain, *planted, *chain])
    result = resynthesize_linear(network, context())
    assert len(result) <= len(network) - 3
    values = [[1 << line for line in range(width)] for _ in range(2)]
    for rows, gates in zip(values, (network, result), strict=True):
        for gate in gates:
            rows[gate.targets[0]] ^= rows[gate.positive[0]]
    assert values[0] == values[1]


def test_keeps_to_the_edges():
    generator, ring = random.Random(1), [(line, (line + 1) % 7) for line in range(7)]
    network = Network.from_gates(7, [cnot(*generator.choice(ring)) for _ in range(90)])
    result = resynthesize_linear(network, context(), ring)
    assert same_unitary(result, network)
    assert len(result) < 40
    assert set(np.abs(np.diff(result.wires.reshape(-1, 2))).ravel()) <= {1, 6}
