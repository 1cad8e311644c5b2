import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit

from qiskit_revopt import check_equivalence, circuit_cost, optimize
from qiskit_revopt.core.gates import PHASE, SWAP, H, X
from qiskit_revopt.search import pipeline
from qiskit_revopt.search.context import Trace
from tests.support import context, networks, same_action

parts = networks(3, 4, 8, (X, X, X, SWAP, PHASE, H))


def side_by_side(part, copies):

    circuit = QuantumCircuit(part.num_qubits * copies)
    for instruction in part.data:
        for copy in range(copies):
            lines = [part.find_bit(qubit).index * copies + copy for qubit in instruction.qubits]
            circuit.append(instruction.operation, lines)
    return circuit


def votes():
    circuit = QuantumCircuit(5)
    for pair in [(0, 1), (1, 2), (0, 2)]:
        circuit.ccx(*pair, 3)
    circuit.ccx(3, 0, 4)
    circuit.cx(4, 1)
    circuit.ccx(1, 2, 0)
    return circuit


@pytest.mark.parametrize("cost", ["cx", "t", "quantum", "gates"])
def test_copies_each_do_as_well_as_one_alone(cost):
    many = side_by_side(votes(), 20).measure_all(inplace=False)
    result = optimize(many, cost=cost)
    assert circuit_cost(result, cost) <= 20 * circuit_cost(optimize(votes(), cost=cost), cost)
    assert check_equivalence(many, result).status != "different"


def test_equal_components_are_searched_once():
    def runs(copies):
        with Trace().watching() as trace:
            optimize(side_by_side(votes(), copies))
        return trace.tallies["annealing"].runs

    assert runs(9) == runs(1) > 0


@settings(max_examples=30)
@given(
    parts, parts, st.sampled_from(["cx", "t", "quantum"]), st.integers(0, 1), st.booleans(),
    st.sets(st.just("output_permutation")),
)  # fmt: skip
def test_components_may_borrow_each_others_lines(first, second, cost, helpers, is_clean, allow):
    width = first.num_lines + second.num_lines
    lines = range(first.num_lines, width)
    network = first.with_phase(5).widened(len(lines)) + second.relabelled(lines, width)
    clean = frozenset(lines[-1:] if is_clean else ())
    search = context(
        cost=cost, effort=1, helper_lines=helpers, clean_lines=clean, allow=frozenset(allow)
    )
    result = pipeline.run(network, search).result
    added = range(width, result.num_lines)
    assert same_action(result, network.widened(len(added)), [*clean, *added])
