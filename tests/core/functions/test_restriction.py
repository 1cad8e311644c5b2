import numpy as np
import pytest

from qiskit_revopt.core.functions.arithmetic import Addition, Comparison
from qiskit_revopt.core.functions.base import Controlled, function_of
from qiskit_revopt.core.functions.evaluation import evaluated
from qiskit_revopt.core.functions.formulas import Formulas, Oracle
from qiskit_revopt.core.functions.lookup import Lookup, Signs
from qiskit_revopt.core.functions.permutation import Permutation
from qiskit_revopt.core.functions.restriction import restricted
from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.truth_table import TruthTable
from qiskit_revopt.search.functions.build import build_functions
from tests.support import context, unitary
from tests.support_functions import meaning


def oracle(flips):
    graph = Formulas(3)
    a, b, c = graph.lines
    return Oracle.of(3, graph.sum([graph.disjunction([a, ~b]), graph.conjunction([b, c])]), flips)


ADDER = Addition(2, 2, (((0,), 1), ((1,), 2)))
FUNCTIONS = [
    ADDER, Addition(2, 2, (((0, 1), 3), ((1,), 1), ((), 1))), Controlled(ADDER, 1, 0),
    Comparison(3, 3), Comparison(3, 6, below=True), Comparison(2, 2, controls=1),
    Lookup(2, 2, (1, 3, 0, 2)), Signs(3, (0, 1, 1, 1, 0, 0, 0, 1)), oracle(True), oracle(False),
    Controlled(Signs(1, (0, 1)), 2, 1), Permutation(TruthTable([0, 3, 6, 5, 4, 7, 2, 1])),
]  # fmt: skip


def matrix(gates, width):
    network = Network.from_gates(width, gates)
    return unitary(build_functions(network, context(cost="quantum", effort=0)).result)


@pytest.mark.parametrize("function", FUNCTIONS[:-1])
def test_evaluation_agrees_with_the_meaning(function):
    states = range(1 << function.num_lines)
    images, negated = evaluated(function, np.array(states, dtype=object))
    assert [*zip(images, 1 - 2 * negated, strict=True)] == [meaning(function, s) for s in states]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_every_restriction_agrees_where_its_constants_hold(function):
    width, changed = function.num_lines, 0
    lines, states = list(range(width))[::-1], np.arange(1 << width)
    whole = matrix([function.on(lines)], width)
    for mask in range(1, 1 << width):
        for ones in np.unique(states & mask).tolist():
            known = {line: ones >> line & 1 for line in lines if mask >> line & 1}
            if (gates := restricted(function, lines, known)) is not None:
                columns, changed = states & mask == ones, changed + 1
                assert np.allclose(matrix(gates, width)[:, columns], whole[:, columns])
                assert all(len(gate.wires) < width for gate in gates if function_of(gate))
    assert changed > 1 << width


def test_an_addition_onto_zero_that_cannot_carry_is_a_copy():
    assert restricted(ADDER, range(4), {2: 0, 3: 0}) == [cnot(0, 2), cnot(1, 3)]


def test_a_function_of_constants_may_be_wider_than_a_word():
    increment = Addition(0, 70, (((), 1),))
    known = {line: int(line < 65) for line in range(70)}
    assert restricted(increment, range(70), known) == list(map(toffoli, range(66)))
