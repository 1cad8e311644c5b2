import numpy as np

from qiskit_revopt.core.gates import T_ANGLE, cnot, hadamard, phase
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.routing.beam import route
from qiskit_revopt.lowering.routing.dependencies import Dependencies
from qiskit_revopt.lowering.routing.device import UNIT, Device
from tests.support_routing import line, routable


def cnots(gates, size, *, width=8, is_free=False):
    joints = Dependencies(Network.from_gates(size, gates)).joints
    return route(joints, line(size), np.arange(size), width, is_free).price // UNIT


def test_a_control_walks_along_its_targets_for_one_gate_a_step():
    gates = [g for target in range(1, 6) for g in (cnot(0, target), hadamard(0))]
    assert cnots(gates, 6) == 5 + 4


def test_commuting_gates_are_taken_in_the_order_that_suits_the_line():
    gates = [g for target in (5, 3, 1, 4, 2) for g in (cnot(0, target), phase(T_ANGLE, [0]))]
    assert cnots(gates, 6) == 5 + 4


def test_fresh_lines_start_where_they_are_needed():
    gates = [g for pair in [(3, 0), (0, 4), (4, 1), (1, 2)] for g in (cnot(*pair), hadamard(0))]
    assert cnots(gates, 5, is_free=True) < cnots(gates, 5)


def test_a_wider_beam_finds_cheaper_routes():
    networks = [routable(seed, 6, 80) for seed in range(10)]
    narrow, wide = (sum(cnots(each, 6, width=width) for each in networks) for width in (1, 16))
    assert wide < 0.95 * narrow


def test_a_poor_edge_is_avoided():
    device = Device.uniform(3, [(0, 1), (1, 2), (0, 2)])
    device.prices[0, 2] = device.prices[2, 0] = 20 * UNIT
    joints = Dependencies(Network.from_gates(3, [cnot(0, 2)])).joints
    assert route(joints, device, np.arange(3), 4, False).price == 4 * UNIT
