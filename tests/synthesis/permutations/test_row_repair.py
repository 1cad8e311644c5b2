from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.tables import WORST_3
from qiskit_revopt.core.errors import LimitError
from qiskit_revopt.synthesis.permutations import row_repair
from qiskit_revopt.synthesis.permutations.reed_muller import reed_muller
from qiskit_revopt.synthesis.permutations.transformation import mexor, transformation_based
from tests.support import permutation

reduced = partial(transformation_based, reduce_controls=True)
bidirectional = partial(reduced, bidirectional=True)
METHODS = [
    transformation_based,
    reduced,
    bidirectional,
    mexor,
    reed_muller,
    partial(reed_muller, bidirectional=False),
]
tables = st.integers(1, 6).flatmap(lambda n: st.permutations(range(1 << n))).map(np.array)


@pytest.mark.parametrize("method", METHODS)
@given(tables)
def test_realises_the_table_with_positive_controls(method, values):
    masks = method(values)
    assert permutation(masks.to_network()) == values.tolist()
    assert not masks.negative.any()


@pytest.mark.parametrize("method", METHODS)
def test_dont_cares_are_kept_to_and_save_gates(method):
    rng = np.random.default_rng(0)
    values = rng.permutation(64)
    by_bits, by_rows = rng.integers(0, 64, 64), rng.integers(0, 2, 64) * 63
    for care in (by_bits, by_rows):
        assert not ((permutation(method(values, care).to_network()) ^ values) & care).any()
    assert len(method(values, by_rows)) < len(method(values))


def test_a_circuit_longer_than_one_log_is_joined_in_order():
    values = np.random.default_rng(1).permutation(1 << 11)
    masks = bidirectional(values)
    assert len(masks) > 4096 and permutation(masks.to_network()) == values.tolist()


def test_refuses_an_endless_circuit(monkeypatch):
    monkeypatch.setattr(row_repair, "MAX_GATES", 10)
    with pytest.raises(LimitError, match="over 10 gates"):
        transformation_based(np.array(WORST_3))


@pytest.mark.parametrize("method", [transformation_based, reed_muller])
def test_a_wide_random_table_is_refused_by_its_first_rows(method):
    with pytest.raises(LimitError, match="no structure"):
        method(np.random.default_rng(0).permutation(1 << 20))


def test_a_wide_table_whose_first_rows_alone_are_dear_is_finished():
    states = np.arange(1 << 20)
    values = states & ~511 | np.random.default_rng(0).permutation(512)[states & 511]
    assert 1000 < len(transformation_based(values)) < 5000
