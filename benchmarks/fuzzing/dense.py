"""Runs the simulator's steps on a whole state vector, which leaves no input untried."""

from collections.abc import Sequence

import numpy as np

from .simulator import Step


def evolved_vector(steps: Sequence[Step], vector: np.ndarray) -> np.ndarray:
    width = len(vector).bit_length() - 1
    state = vector.reshape((2,) * width).T  # axis i is wire i

    def where(values: Sequence[tuple[int, int]]) -> tuple[int | slice, ...]:
        index: list[int | slice] = [slice(None)] * width
        for wire, value in values:
            index[wire] = value
        return tuple(index)

    state = state.astype(complex)
    for columns, targets, controls in steps:
        places = [
            where([*controls, *((wire, value >> i & 1) for i, wire in enumerate(targets))])
            for value in range(len(columns))
        ]
        rows: list[complex | np.ndarray] = [0] * len(columns)
        for place, column in zip(places, columns, strict=True):
            for row, entry in column:
                rows[row] = rows[row] + entry * state[place]
        for place, amplitudes in zip(places, rows, strict=True):
            state[place] = amplitudes
    return state.T.ravel()
