from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.functions.arithmetic import Addition
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.arithmetic.increments import add_by_increments
from tests.support_functions import assert_computes


@given(st.integers(0, 15), st.integers(0, 15), st.integers(0, 15))
def test_adds_a_polynomial(constant, linear, quadratic):
    addition = Addition(2, 4, (((), constant), ((0,), linear), ((0, 1), quadratic)))
    gates = add_by_increments(addition.terms, addition.register)
    assert_computes(Network.from_gates(6, gates), addition)


def test_a_run_of_ones_is_two_signed_digits():
    assert len(add_by_increments([((), 0b1111)], range(6))) == 6 + 2
