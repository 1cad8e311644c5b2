import numpy as np
import pytest

from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.gf2.spectra import packed
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.permutations.product_walk import add_functions
from tests.support import permutation


@pytest.mark.parametrize("inputs", [4, 5, 6, 7])
@pytest.mark.parametrize("seed", range(3))
def test_a_walk_adds_its_functions_and_restores_its_inputs(inputs, seed):
    table = np.random.default_rng(seed).integers(0, 4, 1 << inputs)
    functions = {inputs + bit: packed(table >> bit & 1) for bit in range(2)}
    gates = add_functions(functions, list(range(inputs)), random_state(seed))
    states = np.arange(4 << inputs)
    expected = states ^ table[states % len(table)] << inputs
    assert permutation(Network.from_gates(inputs + 2, gates)) == expected.tolist()
    assert sum(len(gate.controls) > 2 for gate in gates) <= 1


def test_a_quadratic_function_needs_no_step():
    states = np.arange(64)
    function = packed(states & 1 & (states >> 1 ^ states >> 2 ^ states >> 3))
    gates = add_functions({6: function}, list(range(6)), random_state(0))
    assert sum(len(gate.controls) == 2 for gate in gates) == 1
