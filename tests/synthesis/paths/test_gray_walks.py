import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qiskit_revopt.core.gates import TURN
from qiskit_revopt.core.network import Network
from qiskit_revopt.synthesis.paths.gray_walks import gray_walk
from tests.support import unitary
from tests.synthesis.paths.support import cx_on_a_path


def count(masks, width):
    terms = {mask: (mask * mask + 1) * 12345 << 40 for mask in masks}
    gates = gray_walk(terms, range(width))
    turns = [
        sum(angle for mask, angle in terms.items() if not mask or (mask & x).bit_count() % 2) / TURN
        for x in range(1 << width)
    ]
    expected = np.diag(np.exp(2j * np.pi * np.array(turns)))
    assert np.allclose(unitary(Network.from_gates(width, gates)), expected)
    return cx_on_a_path(gates)


@settings(max_examples=20)
@given(st.sets(st.integers(0, 15)))
def test_any_parities_of_four_lines(masks):
    assert count(masks, 4) <= 26


@pytest.mark.parametrize(("width", "most"), [(2, 2), (3, 8), (4, 22), (5, 52), (6, 110)])
def test_whole_diagonals(width, most):
    assert count(range(1 << width), width) <= most


@pytest.mark.parametrize(("width", "most"), [(3, 4), (4, 12), (5, 24), (6, 55)])
def test_multiplexers(width, most):
    assert count([mask for mask in range(1 << width) if mask >> width // 2 & 1], width) <= most
