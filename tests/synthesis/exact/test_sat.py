import numpy as np
import pytest

from qiskit_revopt.synthesis.exact.sat import circuit_within
from qiskit_revopt.synthesis.exact.three_lines import exact_circuit
from tests.support import permutation

INCREMENT = np.roll(np.arange(32), -1)


@pytest.mark.parametrize("negative_controls", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_minimum_agrees_with_the_table(seed, negative_controls):
    values = np.random.default_rng(seed).permutation(8)
    fewest = len(exact_circuit(values, negative_controls=negative_controls))
    options = {"negative_controls": negative_controls, "conflicts": 10**6}
    found = circuit_within(values, fewest, None, **options)
    assert permutation(found) == values.tolist()
    assert negative_controls or not any(gate.negative for gate in found)
    assert circuit_within(values, fewest - 1, None, **options) is None


def test_the_bound_on_controls_holds():
    found = circuit_within(INCREMENT, 5, 10, negative_controls=False, conflicts=10**6)
    assert permutation(found) == INCREMENT.tolist()
    assert sum(len(gate.controls) for gate in found) <= 10
    assert circuit_within(INCREMENT, 5, 3, negative_controls=False, conflicts=10**6) is None


def test_the_budget_ends_the_search():
    assert circuit_within(INCREMENT, 5, 10, negative_controls=False, conflicts=1) is None
