"""CX gates that visit a set of parities, built greedily.

Like Vandaele, Martiel and de Brugière (arXiv:2104.00934): make the lightest missing parity next,
with the CX gates that most lighten the others and the outputs that must be restored.
"""

from collections.abc import Callable, Mapping

import numpy as np

from ...core.gates import Gate, cnot, phase
from ...core.gf2.bits import random_below
from ...core.gf2.matrices import from_row_masks
from ...core.network import Array

_SCALE = 4096
# An output is as urgent as a parity of this weight.
_OUTPUT_WEIGHT = 4


def parity_network(
    terms: Mapping[int, int], outputs: Array, linear: Callable[[Array], list[Gate]], state: Array
) -> list[Gate]:
    """Return gates that put each angle of ``terms`` on its parity and leave the matrix ``outputs``.

    Args:
        terms: Angles by nonzero parity, a mask of lines.
        linear: Returns CX gates for a matrix.
        state: The generator, which breaks ties.
    """
    width = len(outputs)
    angles = list(terms.values())
    # What is still to be made, in terms of what the lines now hold.
    table = np.vstack((from_row_masks(list(terms), width), outputs)).astype(np.int64)
    gates: list[Gate] = []
    while angles:
        weights = table[: len(angles)].sum(axis=1)
        lightest = np.flatnonzero(weights == weights.min())
        row = int(lightest[random_below(state, len(lightest))])
        lines = np.flatnonzero(table[row])
        if len(lines) == 1:
            gates.append(phase(angles.pop(row), lines.tolist()))
            table = np.delete(table, row, axis=0)
            continue
        # A CX flips its control's entry in each row that has its target. Light rows count most.
        urgency = np.concatenate(
            (_SCALE // weights**2, np.full(width, _SCALE // _OUTPUT_WEIGHT**2))
        )
        columns = table[:, lines]
        shared = columns.T @ (columns * urgency[:, None])
        gains = 2 * shared - shared.diagonal()
        np.fill_diagonal(gains, gains.min() - 1)
        best = np.argwhere(gains == gains.max())
        control, target = lines[best[random_below(state, len(best))]].tolist()
        table[:, control] ^= table[:, target]
        gates.append(cnot(control, target))
    return gates + linear(table.astype(np.uint8))
