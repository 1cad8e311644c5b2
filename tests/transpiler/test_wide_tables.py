"""Tables with more outputs than one word holds."""

import pytest
from qiskit import QuantumCircuit

from qiskit_revopt import FunctionOracle, PermutationOracle, TruthTable, embed, simulate, synthesize
from qiskit_revopt.core.errors import LimitError

VALUES = [0, 1 << 70, 5, 1 << 63 | 3]


def test_an_oracle_and_its_definition_give_every_output():
    oracle = FunctionOracle(TruthTable(VALUES, care=[False, True, True, True]), 71)
    circuit = QuantumCircuit(73)
    circuit.append(oracle, circuit.qubits)
    for each in circuit, oracle.definition:
        assert [state >> 2 for state in simulate(each, [1, 2, 3])] == VALUES[1:]
    assert oracle.control(1).table[3] == VALUES[1]


@pytest.mark.parametrize("function", [synthesize, embed, PermutationOracle])
def test_a_reversible_table_cannot_be_so_wide(function):
    with pytest.raises(LimitError, match="FunctionOracle"):
        function(TruthTable([0, 1], 70))
