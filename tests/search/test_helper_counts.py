from itertools import pairwise

from qiskit import QuantumCircuit
from qiskit.circuit.library import ModularAdderGate

from qiskit_revopt import circuit_cost, optimize
from qiskit_revopt.core.gates import cnot, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.helper_counts import with_helpers
from qiskit_revopt.search.portfolio import Candidate
from tests.support import context


def lines_taken(cost_on, helper_lines):
    """Of a search that uses each line that it is offered, at the price of ``cost_on(lines)``."""

    def search(network, context):
        lines = sorted(context.options.clean_lines)
        gates = [toffoli(2, [0, 1])] * cost_on(len(lines)) + [cnot(0, line) for line in lines]
        return Candidate(network.with_gates(gates))

    options = context(cost="toffoli", helper_lines=helper_lines)
    return with_helpers(Network.from_gates(3), options, search).result.num_lines - 3


def test_auto_goes_past_twice_the_width_to_where_the_gain_ends():
    assert lines_taken(lambda lines: max(48 - lines, 0), "auto") == 48
    assert lines_taken(lambda lines: max(48 - lines, 0), 19) == 19


def test_lines_that_mislead_are_left():
    assert lines_taken(lambda lines: abs(lines - 4), 6) == 4


def test_each_few_lines_lower_the_t_depth_of_adders_side_by_side():
    circuit = QuantumCircuit(64)
    circuit.append(ModularAdderGate(16), range(32))
    circuit.append(ModularAdderGate(16), range(32, 64))
    depths = [
        circuit_cost(optimize(circuit, cost="t_depth", effort=0, helper_lines=count), "t_depth")
        for count in (0, 32, 64)
    ]
    assert all(more < fewer for fewer, more in pairwise(depths)) and depths[-1] <= 16, depths
