"""CX gates that visit a set of parities in few layers, so that their phases share layers too.

Each layer is a greedy matching of the lines. A CX gains by how much it lightens the missing
parities, where a parity of weight w is worth 1/√w.
"""

from collections.abc import Callable, Mapping
from math import isqrt

import numpy as np

from ...core.gates import Gate, cnot, phase
from ...core.gf2.matrices import from_row_masks
from ...core.network import Array

_SCALE = 4096
# A missing parity counts this many times as much as an output that must be restored.
_URGENCY = 4
# A CX that gains less is not worth a gate.
_LEAST_GAIN = _SCALE // 16


def parity_layers(
    terms: Mapping[int, int], width: int, linear: Callable[[Array], list[Gate]]
) -> list[Gate]:
    """Return gates that put each angle of ``terms`` on its parity, and restore the lines.

    Args:
        terms: Angles by nonzero parity, a mask of lines.
        linear: Returns CX gates for a matrix.
    """
    angles, gates = list(terms.values()), list[Gate]()
    # What is still to be made, in terms of what the lines now hold. Floats multiply faster, and
    # are exact on these small integers.
    table = np.vstack((from_row_masks(list(terms), width), np.eye(width))).astype(np.float64)
    worth = np.array([isqrt(_SCALE**2 // max(weight, 1)) for weight in range(width + 2)])
    while angles:
        is_allowed = ~np.eye(width, dtype=bool)
        done = np.flatnonzero(table[: len(angles)].sum(axis=1) == 1)
        for row in done[::-1].tolist():
            line = int(table[row].argmax())
            gates.append(phase(angles.pop(row), [line]))
            is_allowed[line] = is_allowed[:, line] = False
        table = np.delete(table, done, axis=0)
        if not angles:
            break
        # The lightest parity never gets heavier, and in a layer with no phase it gets lighter.
        is_in_lightest = table[table[: len(angles)].sum(axis=1).argmin()] == 1
        is_allowed &= is_in_lightest[:, None] | ~is_in_lightest
        is_forced = not len(done)
        while (choices := is_allowed & is_in_lightest if is_forced else is_allowed).any():
            gains = np.where(choices, _gains(table, len(angles), worth), -np.inf)
            control, target = divmod(int(gains.argmax()), width)
            if gains[control, target] < _LEAST_GAIN and not is_forced:
                break
            table[:, control] = table[:, control] != table[:, target]
            gates.append(cnot(control, target))
            is_allowed[[control, target]] = is_allowed[:, [control, target]] = is_forced = False
    return gates + linear(table.astype(np.uint8))


def _gains(table: Array, missing: int, worth: Array) -> Array:
    """By control and target. A CX flips its control's entry in each row that has its target."""
    weights = table.sum(axis=1).astype(np.int64)
    urgency = np.where(np.arange(len(table)) < missing, _URGENCY, 1)
    lighter, heavier = ((worth[weights + d] - worth[weights]) * urgency for d in (-1, 1))
    return np.asarray(table.T @ (table * (lighter - heavier)[:, None]) + heavier @ table)
