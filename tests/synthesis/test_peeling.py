import numpy as np
import pytest

from qiskit_revopt.core.costs import QUANTUM
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.gf2.spectra import packed
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.runtime.budget import Budget
from qiskit_revopt.synthesis.permutations.peeling import peeled
from qiskit_revopt.synthesis.permutations.product_walk import add_functions
from qiskit_revopt.synthesis.table_structure import is_odd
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


@pytest.mark.parametrize(("width", "seed"), [(5, 0), (5, 1), (5, 2), (6, 0), (6, 1), (8, 0)])
def test_a_random_permutation_has_one_wide_gate_only_if_it_is_odd(width, seed):
    values = np.random.default_rng(seed).permutation(1 << width)
    network = peeled(values, QUANTUM, seed, Budget())
    assert permutation(network) == values.tolist()
    assert (network.sizes > 3).sum() == is_odd(values)
    assert QUANTUM.of(network) < 3 * width << width


@pytest.mark.parametrize("values", [np.arange(32), np.roll(np.arange(32), 1), np.arange(32) ^ 5])
def test_regular_permutations(values):
    assert permutation(peeled(values, QUANTUM, 0, Budget())) == values.tolist()


def test_more_tries_cost_less_and_no_time_gives_nothing():
    values = np.random.default_rng(0).permutation(64)
    once, often = (peeled(values, QUANTUM, 0, Budget(), tries) for tries in (1, 6))
    assert QUANTUM.of(often) < QUANTUM.of(once)
    assert peeled(values, QUANTUM, 0, Budget(deadline=0)) is None
