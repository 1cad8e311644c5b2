from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.assembler import Assembler
from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.gates import T_ANGLE
from qiskit_revopt.core.goal import goal_named
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.diagonal.parity_phases import (
    parity_phases,
    place_parity_phases,
)
from tests.support import unitary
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
def test_masks_stand_for_the_given_lines(terms):
    wanted = parity_diagonal({2 * mask: angle for mask, angle in terms.items()}, 5)
    assert np.allclose(unitary(Network.from_gates(5, parity_phases(terms, range(1, 5)))), wanted)
