import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.core.gf2.spectra import REED_MULLER, WALSH, packed, transform, unpacked


@given(st.lists(st.integers(0, 1), min_size=16, max_size=16).map(np.array))
def test_transforms_follow_their_definitions(bits):
    states = np.arange(16)
    shared = states[:, None] & states
    assert np.array_equal(
        transform(bits, WALSH), np.where(np.bitwise_count(shared) & 1, -1, 1) @ bits
    )
    assert np.array_equal(transform(bits, REED_MULLER), (shared == states) @ bits % 2)
    assert np.array_equal(unpacked(packed(bits), 16), bits)
