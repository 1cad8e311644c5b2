import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.analysis.facts import Facts, Rest, Values, rests
from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.functions.arithmetic import Addition
from qiskit_revopt.core.functions.lookup import Lookup
from qiskit_revopt.core.gates import (
    BLOCKING,
    OPAQUE,
    PHASE,
    SWAP,
    T_ANGLE,
    Gate,
    H,
    Opaque,
    V,
    X,
    cnot,
    fredkin,
    hadamard,
    inverted,
    phase,
    toffoli,
)
from qiskit_revopt.core.network import Network
from qiskit_revopt.search import pipeline
from tests.support import context, networks, same_action, same_unitary, unitary

RESET = Opaque("reset", (BLOCKING,), resets=True)
BARRIER = Gate(OPAQUE, (0, 1, 2, 3), opaque=Opaque("barrier", (BLOCKING,) * 4, idle=True))


@st.composite
def with_uncomputation(draw):
    outer = draw(networks(5, 5, 5, kinds=(X, X, SWAP, PHASE)))
    others = [draw(networks(5, 5, 3, kinds=(X, X, SWAP, PHASE, H, V))) for _ in range(2)]
    return outer.with_gates([*outer, *others[0], *inverted(outer), *others[1]])


@given(with_uncomputation(), st.sets(st.integers(0, 4)), st.booleans())
def test_a_line_that_is_called_clean_is_zero(network, zeros, propagates):
    facts = Facts(5, constants=[(line, 0) for line in zeros]) if propagates else Facts(5, zeros)
    states = np.arange(32)
    for stop, gate in enumerate(network, 1):
        facts.step(gate)
        rows = states & sum(1 << line for line in facts.clean) != 0
        columns = states & sum(1 << line for line in zeros) == 0
        assert np.allclose(unitary(network.take(range(stop)))[np.ix_(rows, columns)], 0)


@given(with_uncomputation(), st.sets(st.integers(0, 4)), st.sampled_from(["cx", "quantum"]))
def test_the_search_is_exact_beside_lines_that_are_clean_again(network, zeros, cost):
    options = context(cost=cost, effort=1, clean_lines=frozenset(zeros))
    assert same_unitary(pipeline.run(network, options).result, network, zeros)


@pytest.mark.parametrize(
    ("between", "is_clean"),
    [
        ([phase(T_ANGLE, [3])], True),
        ([BARRIER], True),
        ([cnot(3, 2), hadamard(2)], True),
        ([cnot(2, 0), cnot(2, 0)], True),
        ([cnot(2, 0)], False),
        ([hadamard(1)], False),
        ([Gate(OPAQUE, (1,), opaque=RESET)], False),
    ],
)
@pytest.mark.parametrize("compute", [toffoli(3, [0], [1]), fredkin(1, 3, [0])])
def test_a_line_is_clean_again_only_if_its_inputs_last(compute, between, is_clean):
    facts = Facts(4, [3]).after([compute])
    assert not facts.clean
    assert (3 in facts.after([*between, compute]).clean) == is_clean


@pytest.mark.parametrize(
    "function", [Addition(2, 2, (((0,), 1), ((1,), 3))), Lookup(2, 2, (1, 0, 3, 2))]
)
def test_a_function_and_its_inverse_leave_the_register_clean(function):
    there, back = function.on(range(4)), function.power(-1).on(range(4))
    assert not Facts(5, [2, 3]).after([there]).clean
    assert Facts(5, [2, 3]).after([there, cnot(2, 4), back]).clean == {2, 3}
    assert not Facts(5, [2, 3]).after([there, toffoli(0), back]).clean


def test_only_constants_propagate():
    gates = [toffoli(2, [0, 1])]
    assert Facts(3, [0, 2]).after(gates).clean == {0}
    assert Facts(3, constants=[(0, 0), (2, 0)]).after(gates).clean == {0, 2}


def test_rests_follow_resets_and_uncomputation():
    reset, idle = Gate(OPAQUE, (2,), opaque=RESET), hadamard(1)
    network = Network.from_gates(3, [idle, reset, idle, cnot(0, 2), idle, cnot(0, 2), idle, idle])
    assert list(rests(network, Facts(3))) == [Rest(2, 3, 2, 0), Rest(6, 8, 2, 0)]


def test_a_gate_is_paired_with_the_one_that_it_undoes():
    gate, values, partners = toffoli(3, [0, 1, 2]), Values(4), []
    for position, each in enumerate([gate, toffoli(3), gate, gate, hadamard(0), gate]):
        values.step(each)
        partners += [values.partner(position, each)] if each == gate else []
    assert partners == [None, 0, None, None]


@pytest.mark.parametrize("last", [[], [hadamard(0)]])
def test_an_uncomputed_line_helps_a_later_gate(last):
    marking = [toffoli(8, [0, 1]), phase(T_ANGLE, [8]), toffoli(8, [0, 1])]
    network = Network.from_gates(9, [*marking, *last, toffoli(7, range(7))])
    dirty, clean = (
        pipeline.run(network, context(cost="cx", clean_lines=frozenset(lines))).result
        for lines in ([], [8])
    )
    assert same_action(clean, network, [8])
    assert CX.of(clean) < CX.of(dirty)
