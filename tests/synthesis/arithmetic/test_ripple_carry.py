import pytest

from qiskit_revopt.core.functions.arithmetic import Addition
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.arithmetic.ripple_carry import (
    ONE,
    ZERO,
    cuccaro_adder,
    takahashi_adder,
)
from tests.support_functions import assert_computes


@pytest.mark.parametrize("bits", [1, 2, 4])
def test_takahashi_adds_with_no_helper(bits):
    addition = Addition(bits, bits + 1, tuple(((i,), 1 << i) for i in range(bits)))
    gates = takahashi_adder(addition.register, range(bits))
    assert_computes(Network.from_gates(addition.num_lines, gates), addition)


@pytest.mark.parametrize("bits", [1, 2, 4])
def test_cuccaro_adds_its_carry_too(bits):
    terms = (*(((i,), 1 << i) for i in range(bits)), ((bits,), 1))
    addition = Addition(bits + 1, bits + 1, terms)
    gates = cuccaro_adder(addition.register, range(bits), carry=bits)
    assert_computes(Network.from_gates(addition.num_lines, gates), addition)


def test_constant_bits_take_clean_lines():
    gates = cuccaro_adder(range(1, 5), [ONE, ZERO, ONE], controls=[0], clean=[5, 6])
    assert_computes(Network.from_gates(7, gates), Addition(1, 4, (((0,), 5),)), clean=2)
