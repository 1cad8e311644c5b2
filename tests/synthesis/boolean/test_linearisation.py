import numpy as np

from qiskit_revopt.core.functions.formulas import Formulas
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.boolean.linearisation import (
    dependent_outputs,
    linearised_formula,
    linearised_inputs,
)
from tests.support import permutation


def test_an_equality_becomes_one_minterm_of_two_lines():
    values = np.array([int(x & 3 == x >> 2) for x in range(16)])
    cnots, table = linearised_inputs(values, 2)
    assert np.array_equal(table[permutation(Network.from_gates(4, cnots))], values)
    assert sum((table != table[np.arange(16) ^ 1 << line]).any() for line in range(4)) == 2


def test_parities_in_a_formula_become_lines():
    graph = Formulas(4)
    formula = graph.conjunction(graph.sum(graph.lines[a::2]) for a in range(2))
    cnots, smaller = linearised_formula(formula)
    assert np.array_equal(
        smaller.table(4)[permutation(Network.from_gates(4, cnots))], formula.table(4)
    )
    assert smaller.size == 3


def test_a_dependent_output_names_its_summands():
    assert dependent_outputs([0b0011, 0b0110, 0b1000, 0b0101]) == {3: [0, 1]}
