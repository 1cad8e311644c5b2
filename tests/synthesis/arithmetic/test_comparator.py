import pytest

from qiskit_revopt.core.functions.arithmetic import Comparison
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.arithmetic.comparator import (
    compare_by_cubes,
    compare_on_clean_lines,
    compare_on_dirty_lines,
)
from tests.support_functions import assert_computes


@pytest.mark.parametrize("threshold", range(1, 32, 2))
def test_each_way_compares_with_any_odd_constant(threshold):
    bits, spare = range(5), [6, 7, 8]
    for gates, clean in (
        (compare_by_cubes(bits, threshold, 5), 0),
        (compare_on_clean_lines(bits, threshold, 5, spare), 3),
        (compare_on_dirty_lines(bits, threshold, 5, spare), 0),
    ):
        assert_computes(Network.from_gates(9, gates), Comparison(5, threshold), clean)
