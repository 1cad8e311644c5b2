from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gf2.netlist import Netlist
from qiskit_revopt.synthesis.words.logic import Logic

COLUMNS = [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00]


@given(st.lists(st.tuples(*[st.integers(0, 99)] * 3, st.integers(0, 3)), max_size=25))
def test_every_operation_keeps_its_truth_table(steps):
    logic = Logic()
    pool = [(0, 0), *((logic.leaf(), column) for column in COLUMNS)]
    for *picks, kind in steps:
        (a, x), (b, y), (c, z) = (
            (
                pool[pick // 2 % len(pool)][0] ^ pick & 1,
                pool[pick // 2 % len(pool)][1] ^ 0xFFFF * (pick & 1),
            )
            for pick in picks
        )
        pool.append(
            [
                (logic.both(a, b), x & y),
                (logic.bitwise(a, b, True), x & y),
                (logic.bitwise(a, b, False), x ^ y),
                (logic.choose(a, b, c), x & y | ~x & z),
            ][kind]
        )
    literals, tables = zip(*pool, strict=True)
    assert Netlist(logic, (("x", 4),), literals).evaluate(COLUMNS, 16) == list(tables)


def test_all_products_of_two_values_share_one_and():
    logic = Logic()
    a, b = logic.leaf(), logic.leaf()
    outputs = [logic.both(a ^ i, b ^ j) for i, j in product((0, 1), repeat=2)]
    outputs.append(logic.both(a, logic.differ(a, b)))
    assert Netlist(logic, (("x", 2),), tuple(outputs)).num_ands == 1
