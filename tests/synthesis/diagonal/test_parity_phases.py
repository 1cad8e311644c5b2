from itertools import product

import numpy as np

from qiskit_revopt.core.assembler import Assembler
from qiskit_revopt.core.costs import CX
from qiskit_revopt.core.gates import T_ANGLE
from qiskit_revopt.core.goal import goal_named
from qiskit_revopt.synthesis.diagonal.parity_phases import repay
from tests.support import unitary
from tests.support_lowered import parity_diagonal


def built(terms, width, cost):
    """Check the gates for ``terms`` against their diagonal, and return them."""
    out = Assembler(width)
    repay(out, terms, goal_named(cost))
    by_mask = {sum(1 << line for line in lines): angle for lines, angle in terms.items()}
    assert np.allclose(unitary(out.network()), parity_diagonal(by_mask, width))
    return out.network()


def test_overlapping_parities_share_their_cx_gates():
    terms = {tuple(range(size)): T_ANGLE for size in range(2, 6)}
    assert CX.of(built(terms, 5, "cx")) < sum(2 * (len(lines) - 1) for lines in terms)


def test_all_pairs_of_two_registers_take_fewer_gates_than_pairs_do():
    terms = dict.fromkeys(product(range(4), range(4, 8)), T_ANGLE)
    assert CX.of(built(terms, 8, "cx")) < 2 * len(terms)
