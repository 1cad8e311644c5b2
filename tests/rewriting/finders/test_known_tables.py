from qiskit_revopt.core.functions.lookup import Lookup, Signs
from qiskit_revopt.core.gates import cnot, hadamard, toffoli
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.finders.known_tables import TableFinder


def tables(gates):
    finder = TableFinder(Network.from_gates(6, gates), [(3, 0), (4, 1)])
    assert finder.starts_at(0)
    return finder.tables_from(0, [False] * len(gates))


def test_a_run_passes_other_gates_and_has_a_table_for_each_number_of_inputs():
    first, second = tables([toffoli(3, [0, 1]), hadamard(5), toffoli(0), toffoli(4, [2, 3])])
    assert (first.positions, first.inputs, first.flipped) == ([0, 2], [0, 1], [0])
    assert first.constants == {3: 0} and first.column(3).tolist() == [0, 0, 0, 1]
    assert second.constants == {3: 0, 4: 1} and second.column(4).tolist() == [1] * 7 + [0]


def test_a_run_ends_where_it_last_restored_its_inputs():
    (table,) = tables([toffoli(3, [0, 1]), cnot(3, 0), hadamard(3), cnot(3, 0)])
    assert table.positions == [0]


def test_functions_join_a_run_unless_they_leave_signs():
    lookup = Lookup(1, 2, (1, 2)).on([0, 3, 4])
    (table,) = tables([lookup, Signs(1, (0, 1)).on([3]), lookup])
    assert table.positions == [0]
    assert [table.column(line).tolist() for line in (3, 4)] == [[1, 0], [1, 0]]
