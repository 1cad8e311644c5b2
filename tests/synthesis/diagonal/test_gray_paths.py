import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qiskit_revopt.synthesis.diagonal.gray_paths import cube_path, gray_path


def corners(steps):
    return np.bitwise_xor.accumulate([0, *(1 << step for step in steps)]).tolist()


@given(st.sets(st.integers(0, 127)), st.booleans())
def test_a_path_visits_every_point(points, closed):
    visited = corners(gray_path(points, closed=closed))
    assert points <= set(visited) and len(visited) <= 129 and not (closed and visited[-1])


@given(st.integers(1, 31).filter(lambda end: end.bit_count() % 2))
def test_a_cube_path_ends_at_any_odd_corner(end):
    visited = corners(cube_path(range(5), end))
    assert sorted(visited) == list(range(32)) and visited[-1] == end
