import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.functions.diagonal import diagonal_on
from qiskit_revopt.core.gates import PHASE, T_ANGLE, Z_ANGLE, H, X, phase, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.lowering.along_paths import phases_on_paths, with_wide_gates_on_paths
from tests.support import networks, same_action
from tests.synthesis.paths.support import cx_on_a_path

ANGLE = 12345 << 44


@settings(max_examples=60)
@given(networks(4, 8, 4, kinds=(X, PHASE, H)), st.integers(0, 2), st.booleans())
def test_any_network_keeps_its_operator(network, spare, one_path):
    clean = range(network.num_lines, network.num_lines + spare)
    network = network.widened(spare)
    result = with_wide_gates_on_paths(network, clean, one_path=one_path)
    assert same_action(result, network, clean) and result.sizes.max(initial=0) <= 3


@settings(max_examples=60)
@given(st.data(), st.permutations(range(9)), st.integers(0, 2), st.booleans())
def test_several_targets_under_any_controls(data, lines, spare, one_path):
    controls = lines[: data.draw(st.integers(1, 4))]
    split, clean = data.draw(st.integers(0, len(controls))), lines[9 - spare :]
    angles, phases = st.sampled_from([0, ANGLE, -ANGLE, Z_ANGLE, T_ANGLE]), []
    ones, zeros = controls[:split], controls[split:]
    for target in lines[4 : data.draw(st.integers(5, 7))]:
        phases.append(phase(data.draw(angles), [*ones, target], zeros))
        phases.append(phase(data.draw(angles), ones, [*zeros, target]))
    phases = [gate for gate in phases if gate.angle]
    gates = phases_on_paths(phases, clean, clean, range(9) if one_path else ())
    assert same_action(Network.from_gates(9, gates), Network.from_gates(9, phases), clean)


@pytest.mark.parametrize("k", [4, 5, 9, 30])
def test_the_price_of_a_wide_not_by_its_helpers(k):
    def count(spare, num_clean):
        network = Network.from_gates(k + 1 + spare, [toffoli(2, range(3, k + 1), [0, 1])])
        return cx_on_a_path(with_wide_gates_on_paths(network, range(k + 1, k + 1 + num_clean)))

    assert count(1, 0) <= 12 * k - 4
    assert count(1, 1) <= 10 * k - 14
    assert count(k - 2, k - 2) == 8 * k - 8


def test_rotations_on_different_lines_share_one_path():
    def rotation(controls):
        return diagonal_on([phase(ANGLE, [0, *controls]), phase(-ANGLE, controls, [0])])

    network = Network.from_gates(8, [rotation([1, 2, 4, 7]), rotation([1, 3, 5, 6])])
    result = with_wide_gates_on_paths(network, (), one_path=True)
    assert cx_on_a_path(result) == (4 * 8 + 8 * 4 - 20) + (4 * 7 + 8 * 4 - 20)


@pytest.mark.parametrize("target", [0, 4, 9])
def test_the_price_of_a_rotation_and_a_phase_by_their_clean_lines(target):
    def count(phases, num_clean):
        return cx_on_a_path(phases_on_paths(phases, range(10, 10 + num_clean), ()))

    k, controls = 9, [line for line in range(10) if line != target]
    rotation = [phase(ANGLE, range(10)), phase(-ANGLE, controls, [target])]
    assert [count(rotation, n) for n in (0, 1, 2, 7)] == [92, 10 * k - 10, 78, 8 * k - 12]
    assert [count(rotation[:1], n) for n in (1, 2, 7)] == [10 * k - 14, 74, 8 * k - 8]
    assert count(rotation[:1], 0) < 6 * k * k
