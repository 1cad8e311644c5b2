"""Runs, and the look-ups and additions that are found in them."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.functions.arithmetic import Addition
from qiskit_revopt.core.functions.base import Controlled, function_of
from qiskit_revopt.core.functions.lookup import Lookup, Signs
from qiskit_revopt.core.gates import (
    DIAGONAL,
    PHASE,
    SWAP,
    Z_ANGLE,
    H,
    X,
    cnot,
    hadamard,
    inverted,
    phase,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.rewriting.finders.additions import find_additions
from qiskit_revopt.rewriting.finders.blocks import runs
from qiskit_revopt.rewriting.finders.lookups import find_lookups
from qiskit_revopt.search.functions.build import build_functions
from qiskit_revopt.synthesis.arithmetic.comparator import matching
from qiskit_revopt.synthesis.arithmetic.ripple_carry import takahashi_adder
from tests.support import context, networks, permutation, same_unitary


def increment(register, positive=(), negative=()):
    steps = range(len(register) - 1, -1, -1)
    return [toffoli(register[k], [*positive, *register[:k]], negative) for k in steps]


def lines_changed(function):
    return sum(role != DIAGONAL for role in function.roles)


def functions_in(finder, gates, width):
    """Check each find against the gates that it stands for, and return the functions."""
    functions = []
    for found in finder(gates):
        replacement = Network.from_gates(width, [*found.before, found.function, *found.after])
        rebuilt = build_functions(replacement, context(cost="gates", effort=0)).result
        original = Network.from_gates(width, gates[found.start : found.stop])
        if original.is_classical:
            assert permutation(rebuilt) == permutation(original)
        else:
            assert same_unitary(rebuilt, original)
        functions.append(function_of(found.function))
    return functions


@given(networks(max_lines=6, max_gates=24, kinds=(X, X, H, PHASE, SWAP)))
def test_runs_only_reorder_independent_gates(network):
    gates = [gate for _, part in runs(network) for gate in part]
    assert len(gates) == len(network)
    assert same_unitary(network.with_gates(gates), network)


def test_a_gate_on_a_finished_line_does_not_cut_a_run():
    first, *rest = increment(range(5))
    parts = list(runs([first, hadamard(4), cnot(5, 6), *rest]))
    assert (True, [first, *rest]) in parts


@settings(max_examples=150)
@given(networks(min_lines=4, max_lines=5, max_gates=24, kinds=(X, X, X, PHASE)))
def test_whatever_is_found_is_right(network):
    for is_run, gates in runs(network):
        if is_run:
            functions_in(find_lookups, gates, network.num_lines)
            functions_in(find_additions, gates, network.num_lines)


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


@pytest.mark.parametrize("width", [5, 14])
def test_increments_and_decrements_in_every_spelling(width):
    register = random.Random(1).sample(range(width), width)
    nots = [toffoli(line) for line in register]
    open_controls = [toffoli(g.targets[0], (), g.positive) for g in increment(register)]
    up = increment(register)
    for gates in (up, inverted(up), open_controls, nots + up + nots, nots[1::2] + up):
        (addition,) = functions_in(find_additions, gates, width)
        assert lines_changed(addition) >= width - 1


@pytest.mark.parametrize("width", [6, 12])
def test_several_increments_are_one_controlled_constant(width):
    register, on, off = list(range(width)), [width], [width + 1]
    gates = increment(register[2:], on, off) + inverted(increment(register, on, off))
    gates += increment(register[3:], on, off)
    expected = Controlled(Addition(0, width, (((), 11),)), 2, 1)
    assert functions_in(find_additions, gates, width + 2) == [expected]


def test_a_coin_chooses_the_step():
    gates = increment(range(4), [4]) + inverted(increment(range(4), (), [4]))
    assert functions_in(find_additions, gates, 5) == [Addition(1, 4, (((), -1), ((0,), 2)))]


def test_an_increment_among_other_logic():
    gates = [cnot(4, 0), *increment(range(5)), toffoli(0, [3, 4]), cnot(1, 5)]
    assert list(map(lines_changed, functions_in(find_additions, gates, 6))) == [4]


def test_an_increment_that_borrows_lines_is_known_by_its_function():
    """Subtracting a number and then its complement adds one."""
    subtract = [*inverted(takahashi_adder(range(5), range(5, 9))), cnot(9, 4)]
    nots = [toffoli(line) for line in range(5, 10)]
    (addition,) = functions_in(find_additions, subtract + nots + subtract + nots, 10)
    assert addition == Addition(0, 5, (((), 1),))


@given(st.integers(0, (1 << 13) - 1))
@settings(max_examples=8)
def test_one_wrong_state_is_not_an_addition(state):
    gates = increment(range(14))
    gates.insert(1, matching(13, range(13), state))
    assert all(lines_changed(found) < 13 for found in functions_in(find_additions, gates, 14))
