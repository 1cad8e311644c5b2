"""The exact test that a template is an identity."""

from collections.abc import Sequence

import numpy as np

from ...core.gates import Gate, V, X


def moved_input(gates: Sequence[Gate]) -> int | None:
    """Return a basis state that X, V and V† ``gates`` change, or ``None`` for the identity.

    Amplitudes are short dyadic fractions, so floats hold them exactly.
    """
    index = np.arange(2 << max((line for gate in gates for line in gate.wires), default=0))
    start = index if all(gate.kind == X for gate in gates) else np.eye(len(index), dtype=complex)
    state = start
    for gate in gates:
        positive = sum(1 << line for line in gate.positive)
        active = index & sum(1 << line for line in gate.controls) == positive
        flipped = state[index ^ active << gate.targets[0]]
        if gate.kind != X:
            flipped += (state - flipped) * (0.5 + 0.5j if gate.kind == V else 0.5 - 0.5j)
        state = flipped
    moved = np.nonzero(state != start)[-1]
    return int(moved.min()) if len(moved) else None
