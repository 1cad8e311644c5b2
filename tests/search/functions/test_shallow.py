import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.functions.arithmetic import Addition, Comparison
from qiskit_revopt.search.functions import shallow
from qiskit_revopt.search.functions.site import Site
from tests.support import context
from tests.support_functions import meaning, ranking


def assert_builds(build, function, clean, states):
    site = Site(0, 0, 0, context(cost="t_depth", effort=0)).nested(function.num_lines, clean, 0)
    candidates = [site.built(gates).result for gates in build(function, site)]
    assert candidates
    for network in candidates:
        for start in states:
            state = start = start % (1 << function.num_lines)
            for gate in network:
                if all(state >> line & 1 == (line in gate.positive) for line in gate.controls):
                    state ^= 1 << gate.targets[0]
            assert state == meaning(function, start)[0]


states = st.lists(st.integers(0, 1 << 30), min_size=8, max_size=8)
ROW = tuple(((bit,), 1 << bit) for bit in range(7))


@pytest.mark.parametrize(
    "addition",
    [
        Addition(7, 7, ROW),
        Addition(7, 8, ROW).power(-1),
        Addition(8, 8, (*ROW, ((7,), 1))),
        Addition(7, 7, (*ROW, ((), 1))),
        Addition(7, 7, ROW).controlled(2),
        Addition(0, 8, (((), 0b1011001),)).controlled(1),
    ],
    ids=["plain", "subtraction", "carry", "plus one", "controls", "constant"],
)
@settings(max_examples=5)
@given(states)
def test_one_row_is_added(addition, states):
    assert_builds(shallow._adder, addition, 18, states)


@settings(max_examples=4)
@given(st.integers(0, 2047), states)
def test_a_comparison_in_parts_compares(half, states):
    near = [2 * half + 1 ^ state % (1 << 2 * at) for at, state in enumerate(states)]
    assert_builds(shallow._in_parts, Comparison(12, 2 * half + 1), 10, near)


@pytest.mark.parametrize(
    "function",
    [Addition(16, 16, tuple(((bit,), 1 << bit) for bit in range(16))), Comparison(16, 0x79B9)],
    ids=["addition", "comparison"],
)
def test_looking_ahead_wins_on_enough_lines(function):
    best = ranking(function, "t_depth", 28)[0]
    assert best.method == shallow.LOOK_AHEAD and best.score.cost <= 17
