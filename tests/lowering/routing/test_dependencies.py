import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gates import T_ANGLE, cnot, hadamard, phase
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.routing.dependencies import Dependencies
from tests.support import same_unitary
from tests.support_routing import routables


def ready(joints, done):
    groups = joints.groups.reshape(-1, 2)
    waiting = joints.sizes - np.bincount(groups[done].ravel(), minlength=len(joints.sizes))
    is_free = ~waiting[joints.earlier[groups]].any(axis=1)
    return [joint for joint in np.flatnonzero(is_free).tolist() if joint not in done]


def test_a_phase_lets_a_control_pass_and_a_hadamard_does_not():
    gates = [cnot(0, 1), phase(T_ANGLE, [0]), cnot(0, 2), hadamard(0), cnot(0, 3)]
    joints = Dependencies(Network.from_gates(4, gates)).joints
    assert (ready(joints, []), ready(joints, [1]), ready(joints, [0, 1])) == ([0, 1], [0], [2])


@given(routables(), st.integers(0, 99))
def test_any_allowed_order_keeps_the_unitary(network, seed):
    dependencies, draw, order = Dependencies(network), random.Random(seed), []
    while choices := ready(dependencies.joints, order):
        order.append(draw.choice(choices))
    reordered = network.take(dependencies.with_singles(np.array(order)))
    assert len(reordered) == len(network)
    assert same_unitary(reordered.with_phase(network.phase), network)
