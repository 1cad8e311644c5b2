from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.assembler import Assembler
from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.gates import T_ANGLE
from qiskit_revopt.core.gf2.bits import random_state
from qiskit_revopt.core.goal import goal_named
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.linear.matrices import synthesize_matrix
from qiskit_revopt.synthesis.diagonal.parity_phases import (
    count_cx,
    parity_phases,
    place_parity_phases,
)
from tests.support import context, unitary
from tests.support_lowered import parity_diagonal


def built(terms, width, cost):
    """Check the gates for ``terms`` against their diagonal, and return them."""
    out = Assembler(width)
    place_parity_phases(out, terms, goal_named(cost))
    by_mask = {sum(1 << line for line in lines): angle for lines, angle in terms.items()}
    assert np.allclose(unitary(out.network()), parity_diagonal(by_mask, width))
    return out.network()


def test_overlapping_parities_share_their_cx_gates():
    terms = {tuple(range(size)): T_ANGLE for size in range(2, 6)}
    assert CX.of(built(terms, 5, "cx")) < sum(2 * (len(lines) - 1) for lines in terms)


def test_all_pairs_of_two_registers_take_fewer_gates_than_pairs_do():
    terms = dict.fromkeys(product(range(4), range(4, 8)), T_ANGLE)
    assert CX.of(built(terms, 8, "cx")) < 2 * len(terms)


@given(st.dictionaries(st.integers(1, 15), st.integers(1, 7).map(T_ANGLE.__mul__), min_size=1))
def test_a_further_builder_gives_the_same_diagonal_in_no_more_gates(terms):
    greedy = lambda matrix: list(synthesize_matrix(matrix, context(effort=1))), random_state(0)
    plain, raced = (parity_phases(terms, range(1, 5), each) for each in (None, greedy))
    wanted = parity_diagonal({2 * mask: angle for mask, angle in terms.items()}, 5)
    for gates in plain, raced:
        assert np.allclose(unitary(Network.from_gates(5, gates)), wanted)
    assert count_cx(raced) <= count_cx(plain)
