import pytest

from qiskit_revopt.core.functions.lookup import Lookup, Signs
from qiskit_revopt.core.gates import Z_ANGLE, cnot, phase, toffoli
from qiskit_revopt.rewriting.finders.lookups import find_lookups
from qiskit_revopt.synthesis.arithmetic.comparator import matching
from tests.support_functions import functions_in


@pytest.mark.parametrize("explicit_nots", [False, True])
def test_a_table_however_it_is_written(explicit_nots):
    values, gates = (3, 0, 1, 2, 2, 3, 0, 1), [cnot(3, 0)]
    for address, word in enumerate(values):
        nots = [toffoli(bit) for bit in range(3) if explicit_nots and not address >> bit & 1]
        match = 7 if explicit_nots else address
        gates += nots + [matching(3 + b, range(3), match) for b in (0, 1) if word >> b & 1] + nots
    assert functions_in(find_lookups, [*gates, toffoli(4)], 5) == [Lookup(3, 2, values)]


def test_two_tables_with_different_addresses_stay_apart():
    gates = [matching(8, lines, x) for lines in (range(4), range(4, 8)) for x in range(1, 16, 3)]
    assert [table.num_inputs for table in functions_in(find_lookups, gates, 9)] == [4, 4]


def test_a_run_of_controlled_z_gates_is_a_table_of_signs():
    gates = [phase(Z_ANGLE, {0, 1, 2, 3} - {line}, [line]) for line in range(4)]
    expected = Signs(4, tuple(int(x.bit_count() == 3) for x in range(16)))
    assert functions_in(find_lookups, gates, 4) == [expected]
