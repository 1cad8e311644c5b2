import pytest

from qiskit_revopt.core.gates import inverted, phase
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.arithmetic.comparator import compare_by_cubes
from qiskit_revopt.synthesis.paths.chains import (
    compare_along_path,
    narrowed_to_three,
    narrowed_to_two,
)
from qiskit_revopt.synthesis.paths.rungs import ALL_PARITIES_OF_THREE, visiting
from tests.support import same_action
from tests.synthesis.paths.support import cx_on_a_path

ANGLE = 12345 << 44
SIZES = [(count, spare) for count in range(4, 10) for spare in range(1, min(count, 13 - count))]


@pytest.mark.parametrize("narrow", [narrowed_to_two, narrowed_to_three])
@pytest.mark.parametrize(("count", "spare"), SIZES)
def test_the_lines_that_are_left_stand_for_all(narrow, count, spare):
    width, clean = count + spare, range(count, count + spare)
    gates, left = narrow(range(count), clean)
    ours = Network.from_gates(width, [*gates, phase(ANGLE, left), *inverted(gates)])
    assert same_action(ours, Network.from_gates(width, [phase(ANGLE, range(count))]), clean)
    # Two lines leave room for a target at the end of the path.
    use = visiting(ALL_PARITIES_OF_THREE, {}, [width, *left][-3:])
    assert cx_on_a_path(gates + use) - 8 <= 5 * (count - len(left)) + 1


def test_each_clean_line_takes_the_and_one_step_for_four_gates():
    assert cx_on_a_path(narrowed_to_two(range(40), range(40, 78))[0]) == 4 * 38


@pytest.mark.parametrize("bits", [2, 3, 5])
def test_every_odd_threshold(bits):
    width, clean = 2 * bits - 1, range(bits + 1, 2 * bits - 1)
    for threshold in range(1, 1 << bits, 2):
        ours = compare_along_path(range(bits), threshold, bits, clean)
        cubes = compare_by_cubes(range(bits), threshold, bits)
        assert same_action(Network.from_gates(width, ours), Network.from_gates(width, cubes), clean)
        assert cx_on_a_path(ours) == 8 * bits - 8
