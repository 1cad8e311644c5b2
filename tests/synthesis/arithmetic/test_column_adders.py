from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.functions.arithmetic import Addition
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.arithmetic.column_adders import add_by_columns
from qiskit_revopt.transpiler.convert.emit import emit
from tests.support_measured import acts_as

products = st.lists(st.integers(0, 2), max_size=2, unique=True).map(tuple)


@given(st.lists(st.tuples(products, st.integers(1, 63)), max_size=5), st.sampled_from([None, 3]))
def test_any_quadratic_is_added(terms, control):
    terms = Addition(4, 6, tuple(terms)).terms
    gates = add_by_columns(range(4, 10), terms, range(10, 70), control)

    def added(x):
        total = sum(f for lines, f in terms if all(x >> line & 1 for line in lines))
        return (x + (total << 4) * (control is None or x >> 3 & 1)) % 1024

    assert acts_as(emit(Network.from_gates(70, gates)), added, range(10))


def test_counting_ones_takes_an_and_for_each_but_one():
    terms = [((line,), 1) for line in range(8)]
    gates = add_by_columns(range(8, 12), terms, range(12, 19))
    assert sum(len(gate.controls) == 2 for gate in gates) == 2 * 7
    assert add_by_columns(range(8, 12), terms, range(12, 18)) is None
