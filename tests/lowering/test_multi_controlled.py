import numpy as np
import pytest

from qiskit_revopt.core.costs import CX, T
from qiskit_revopt.core.errors import LimitError
from qiskit_revopt.core.gates import T_ANGLE, Z_ANGLE, phase, toffoli
from qiskit_revopt.core.goal import goal_of
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.multi_controlled import (
    controlled_phase,
    exact_toffoli,
    relative_toffoli,
)
from tests.support import same_action, unitary


def plain(controls, width):
    return Network.from_gates(width, [toffoli(controls, range(controls))])


@pytest.mark.parametrize("cost", [CX, T], ids=["cx", "t"])
@pytest.mark.parametrize(
    ("controls", "dirty"),
    [
        (3, 0),
        (3, 1),
        (4, 0),
        (4, 1),
        (5, 1),
        (5, 2),
        (6, 0),
        (7, 3),
        (8, 1),
        (9, 0),
        (9, 2),
        (11, 1),
    ],
)
def test_exact_toffoli(controls, dirty, cost):
    lowered = exact_toffoli(controls, dirty, goal_of(cost))
    assert lowered.num_lines <= controls + 1 + dirty
    assert same_action(lowered, plain(controls, lowered.num_lines))


@pytest.mark.parametrize("cost", [CX, T], ids=["cx", "t"])
@pytest.mark.parametrize("controls", range(1, 8))
def test_relative_toffoli_differs_by_phases_only(controls, cost):
    expected = unitary(plain(controls, controls + 1))
    assert np.allclose(abs(unitary(relative_toffoli(controls, goal_of(cost)))), expected)


@pytest.mark.parametrize("lines", [1, 2, 3, 4, 5, 6, 9, 10])
def test_controlled_phase(lines):
    expected = Network.from_gates(lines, [phase(3 * T_ANGLE, range(lines))])
    assert same_action(controlled_phase(lines, 3 * T_ANGLE, goal_of(CX)), expected)


@pytest.mark.parametrize("controls", [4, 5, 8, 9, 20, 63, 64, 65])
def test_counts_meet_the_published_bounds(controls):
    enough = (controls - 1) // 2
    assert CX.of(exact_toffoli(controls, enough, goal_of(CX))) <= 8 * controls - 12
    assert CX.of(exact_toffoli(controls, 1, goal_of(CX))) <= 12 * controls - 18
    assert T.of(exact_toffoli(controls, enough, goal_of(T))) <= 8 * controls - 8
    assert T.of(exact_toffoli(controls, 1, goal_of(T))) <= 16 * controls - 26


def test_a_gate_too_wide_for_exact_angles_asks_for_a_helper():
    with pytest.raises(LimitError, match="helper_lines=1"):
        controlled_phase(57, Z_ANGLE, goal_of(CX))


@pytest.mark.parametrize("cost", [CX, T], ids=["cx", "t"])
@pytest.mark.parametrize("controls", [*range(3, 14), 19, 20, 31])
def test_the_cost_models_price_is_an_upper_bound(controls, cost):
    for dirty in (0, 1, 2, 3, controls):
        assert cost.of(exact_toffoli(controls, dirty, goal_of(cost))) <= cost.toffoli(
            controls, dirty
        )
    gate = phase(T_ANGLE, range(controls))
    assert cost.of(controlled_phase(controls, T_ANGLE, goal_of(cost))) <= cost.of_gate(
        gate, controls
    )
