import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.functions.arithmetic import Addition, Comparison
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.arithmetic.fourier import fourier_adder, fourier_comparator
from tests.support_functions import assert_computes


@given(st.integers(1, 7), st.integers(0, 7), st.integers(0, 7))
def test_adds_a_polynomial(constant, linear, quadratic):
    addition = Addition(2, 3, (((), constant), ((1,), linear), ((0, 1), quadratic)))
    assert_computes(Network.from_gates(5, fourier_adder(addition)), addition)


@pytest.mark.parametrize("threshold", range(1, 16, 2))
def test_compares_within_its_stated_count(threshold):
    network = Network.from_gates(5, fourier_comparator(4, threshold))
    assert_computes(network, Comparison(4, threshold))
    assert CX.of(network) <= 2 * 16 + 4 * 4 - 6


def test_declines_angles_that_are_too_fine():
    assert fourier_adder(Addition(0, 8, (((), 1),)), max_bits=4) is None
