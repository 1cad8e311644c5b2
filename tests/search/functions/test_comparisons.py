import random

import pytest

from qiskit_revopt.core.functions.arithmetic import Comparison
from tests.support_functions import check_candidates, ranking


@pytest.mark.parametrize(("clean", "dirty"), [(0, 0), (0, 1), (1, 0), (4, 0), (1, 3)])
@pytest.mark.parametrize("width", [1, 2, 3, 5])
def test_every_threshold(width, clean, dirty):
    for threshold in range((1 << width) + 1):
        for below, controls in [(False, 0), (True, 0), (threshold % 3 == 0, 1 + threshold % 2)]:
            check_candidates(Comparison(width, threshold, below, controls), "quantum", clean, dirty)


@pytest.mark.parametrize(
    ("width", "threshold"), [(2, 1), (3, 5), (4, 1), (4, 15), (5, 11), (7, 85)]
)
def test_rotations_with_no_helper(width, threshold):
    assert check_candidates(Comparison(width, threshold)).score.cost <= 2 * width * (width + 2)


@pytest.mark.parametrize(("clean", "dirty"), [(0, 0), (0, 1), (2, 0), (0, 70), (70, 0)])
def test_wide_comparison_around_every_deciding_bit(clean, dirty):
    threshold = random.Random(3).getrandbits(65) | 1
    inputs = {threshold, threshold - 1, *(threshold ^ 1 << bit for bit in range(66))}
    check_candidates(Comparison(65, threshold), "quantum", clean, dirty, inputs)


def test_one_helper_makes_the_cost_linear_and_exact():
    narrow, wide = (ranking(Comparison(n, (1 << n) // 3), "t", dirty=1)[0] for n in (16, 32))
    assert not wide.score.is_inexact
    assert wide.score.cost < 2.5 * narrow.score.cost
