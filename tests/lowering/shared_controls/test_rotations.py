import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.angles import halvable_angle
from qiskit_revopt.core.gates import phase
from qiskit_revopt.core.goal import FEWEST_CX, FEWEST_T
from qiskit_revopt.lowering.shared_controls.rotations import groups_of, with_clean_lines, with_flips
from qiskit_revopt.synthesis.diagonal.multiplexer import count_cx
from tests.support import same_action
from tests.support_angles import bound, phase_gates


def rotations(controls, targets):
    halves = {controls + at: halvable_angle(0.2 + at) for at in range(targets)}
    return [
        gate
        for line, half in halves.items()
        for gate in (phase(half, [*range(controls), line]), phase(-half, range(controls), [line]))
    ]


@given(phase_gates(7), st.sampled_from([FEWEST_CX, FEWEST_T]), st.booleans())
def test_flips_are_exact(gates, goal, halves):
    built = []
    for group in groups_of(gates):
        is_wide = len(group.controls) > 2
        built += (
            with_flips(group, [7, 8], goal, halves=halves) if is_wide else group.under(group[0])
        )
    assert same_action(bound(built, 9), bound(gates, 9))


@given(phase_gates(7), st.sampled_from([[7], [7, 8]]), st.sampled_from([1, 2]))
def test_clean_lines_are_exact(gates, clean, width):
    built = [gate for group in groups_of(gates) for gate in with_clean_lines(group, clean, width)]
    assert same_action(bound(built, 9), bound(gates, 9), clean)


@pytest.mark.parametrize("targets", [1, 4])
@pytest.mark.parametrize("controls", [6, 8, 9, 30])
def test_rotations_share_their_flips(controls, targets):
    (group,) = groups_of(rotations(controls, targets))
    built = with_flips(group, [], FEWEST_CX, halves=True)
    assert count_cx(built) == 12 * controls - 40 + 8 * (targets - 1)
    width = controls + targets
    assert width > 13 or same_action(
        bound(built, width), bound(rotations(controls, targets), width)
    )


def test_a_rotation_past_half_a_turn_needs_no_phase_on_its_controls():
    gates = [phase(halvable_angle(1.5 * np.pi + 0.1), range(7))]
    gates.append(phase(-halvable_angle(1.5 * np.pi + 0.1) >> 1, range(6)))
    (group,) = groups_of(gates)
    built = with_flips(group, [], FEWEST_CX, halves=True)
    assert count_cx(built) == 32 and same_action(bound(built, 7), bound(gates, 7))
