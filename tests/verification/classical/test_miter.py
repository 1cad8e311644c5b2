from itertools import combinations

import pytest

from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.verification.classical.miter import check_classical


@pytest.mark.usefixtures("no_enumeration")
def test_the_solver_finds_the_one_input_that_differs():
    wide = Network.from_gates(41, [toffoli(40, range(20), range(20, 40))])
    verdict = check_classical(wide, Network.from_gates(41), {40: 0}, range(41))
    assert (verdict.status, verdict.counterexample) == ("different", (1 << 20) - 1)
    assert check_classical(wide, Network.from_gates(41), {}, range(40))


@pytest.mark.usefixtures("no_enumeration")
def test_the_solver_proves_two_forms_of_majority_equal():
    pairs = Network.from_gates(4, [toffoli(3, pair) for pair in combinations(range(3), 2)])
    turn = [cnot(0, 1), cnot(0, 2)]
    single = Network.from_gates(4, [*turn, toffoli(3, [1, 2]), cnot(0, 3), *turn])
    assert check_classical(pairs, single, {}, range(4))
