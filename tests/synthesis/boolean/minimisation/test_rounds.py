import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.runtime.budget import MILLISECOND, SECOND
from qiskit_revopt.formats.netlists import read_netlist
from qiskit_revopt.synthesis.boolean.minimisation import with_fewer_ands
from tests.synthesis.boolean.minimisation.graphs import adder, netlist, random_netlist, tables


@given(st.integers(1, 15), st.integers(0, 150), st.integers(0, 999))
def test_the_function_stays_and_the_ands_never_rise(width, count, seed):
    before = random_netlist(width, count, seed)
    after = with_fewer_ands(before, 20 * MILLISECOND, seed)
    assert after.inputs == before.inputs and tables(after) == tables(before)
    assert after is before or after.num_ands < before.num_ands


def test_an_adder_keeps_one_and_for_each_bit():
    before = adder(8)
    after = with_fewer_ands(before, SECOND, 0)
    assert (before.num_ands, after.num_ands) == (67, 8) and tables(after) == tables(before)


def test_a_function_that_is_true_on_one_row_is_not_taken_for_zero():
    before = netlist(20, lambda graph, *bits: [graph.all_of(bits)])
    assert with_fewer_ands(before, SECOND, 0) is before


def test_results_repeat_and_no_work_changes_nothing():
    before = random_netlist(9, 200, 1)
    first, second = (with_fewer_ands(before, 50 * MILLISECOND, 7) for _ in range(2))
    assert first.num_ands < before.num_ands
    assert (first.graph.left, first.graph.right) == (second.graph.left, second.graph.right)
    assert with_fewer_ands(before, 0, 7) is before


@pytest.mark.parametrize(("name", "most"), [("adder", 128), ("ctrl", 56), ("sin", 3253)])
def test_public_circuits_come_near_their_records(shared, name, most):
    before = read_netlist(shared / "corpus" / "netlists" / f"{name}.aig")
    after = with_fewer_ands(before, SECOND // 2, 0)
    draw = random.Random(0)
    bits = [draw.getrandbits(4096) for _ in range(before.num_inputs)]
    assert after.num_ands <= most and after.evaluate(bits, 4096) == before.evaluate(bits, 4096)
