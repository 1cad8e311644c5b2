import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.network import Network
from qiskit_revopt.search.effort import Effort
from qiskit_revopt.synthesis.boolean import esop
from qiskit_revopt.synthesis.boolean.esop import (
    Cube,
    esop_gates,
    esop_of_table,
    minimise_esop,
    reed_muller_cubes,
    table_of_cubes,
)
from tests.support import permutation


def columns(count):
    sizes = st.sampled_from([2, 4, 16, 32])
    column = lambda size: st.lists(st.integers(0, 7), min_size=size, max_size=size)  # noqa: E731
    return sizes.flatmap(lambda size: st.tuples(*[column(size).map(np.array)] * count))


@given(columns(1), st.integers(0, 3))
def test_the_gates_add_the_function_to_any_outputs(drawn, effort):
    (values,) = drawn
    width = len(values).bit_length() - 1
    cubes = esop_of_table(values, limits=Effort(effort).esop)
    gates = esop_gates(cubes, range(width), range(width, width + 3))
    states = np.arange(8 << width)
    expected = states ^ values[states % len(values)] << width
    assert permutation(Network.from_gates(width + 3, gates)) == expected.tolist()
    assert (table_of_cubes(reed_muller_cubes(values), len(values)) == values).all()


@given(columns(2))
def test_keeps_to_the_bits_that_matter(drawn):
    values, care = drawn
    assert not ((table_of_cubes(esop_of_table(values, care), len(values)) ^ values) & care).any()


def test_dont_cares_remove_variables():
    states = np.arange(16)
    assert esop_of_table((states == 9) * 1, (states < 10) * 1) == [Cube(0b1001, 0)]


def test_outputs_share_their_cubes():
    states = np.arange(16)
    values = (states & 7 == 7) * 0b111 ^ (states >> 2 == 3) * 0b101
    gates = esop_gates(esop_of_table(values), range(4), range(4, 7))
    assert sum(len(gate.controls) > 1 for gate in gates) == 2


def test_relinking_beats_the_first_cover():
    symmetric = np.array([int(3 <= x.bit_count() <= 6) for x in range(512)])
    first, best = (esop_of_table(symmetric, limits=Effort(effort).esop) for effort in (0, 2))
    assert len(first) == 90 and len(best) <= 65
    assert (table_of_cubes(best, 512) == symmetric).all()


@pytest.mark.parametrize("bit", [0, 31, 62])
def test_cubes_merge_on_any_variable(bit):
    assert minimise_esop([(4 | 1 << bit, 0, 1), (4, 1 << bit, 1)]) == [Cube(4, 0)]


def test_a_cover_is_still_right_past_the_node_limit(monkeypatch):
    monkeypatch.setattr(esop, "_MAX_NODES", 3)
    values = np.random.default_rng(0).integers(0, 4, 128)
    assert (table_of_cubes(esop_of_table(values), 128) == values).all()
