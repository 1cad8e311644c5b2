from itertools import combinations

import pytest

from qiskit_revopt.core.gates import phase
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.paths.rotations import rotation_along_path
from tests.support import same_unitary
from tests.synthesis.paths.support import cx_on_a_path

ANGLE = 12345 << 44


def check(turns, path, bystanders=()):
    controls = [line for line in path if line not in bystanders]
    halves = [phase(angle // 2, [*controls, line]) for line, angle in turns.items()]
    halves += [phase(-angle // 2, controls, [line]) for line, angle in turns.items()]
    gates, width = rotation_along_path(turns, path, bystanders), len(turns) + len(path)
    assert same_unitary(Network.from_gates(width, gates), Network.from_gates(width, halves))
    return cx_on_a_path(gates)


@pytest.mark.parametrize("controls", range(2, 7))
def test_one_target(controls):
    assert check({controls: ANGLE}, range(controls)) == 12 * controls - 16


def test_each_further_target_takes_eight_gates():
    assert check({4: ANGLE, 0: -3 * ANGLE, 2: 2 * ANGLE}, [5, 1, 3]) == 20 + 2 * 8


@pytest.mark.parametrize("count", [1, 2, 3])
def test_bystanders_anywhere(count):
    for bystanders in combinations(range(1, 5), count):
        bound = 4 * 6 + 8 * (5 - count) - 20
        assert check({0: ANGLE}, range(1, 6), bystanders) == bound + 6 * (1 in bystanders)
