"""Runs many basis states at once through a network in which only a few lines are in superposition.

All inputs share their branches, since an H gate, CX gates and phases open the same ones for each.
A branch is the set of lines on which it differs from a base state. This takes linear time over
Toffoli gates that were lowered one by one, whatever logic they form.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...core.angles import radians
from ...core.gates import PHASE, SWAP, Gate, H, X, without_fredkin
from ...core.network import Array, Network
from .rounding import TOLERANCE

_MAX_BRANCHES, _MAX_INPUTS = 16, 1024


def outputs_by_branches(network: Network, inputs: Sequence[int]) -> list[int] | None:
    """Return the basis state that each input ends as, or ``None`` if this method cannot tell."""
    if not 0 < len(inputs) <= _MAX_INPUTS:
        return None
    size = (network.num_wires + 7) // 8
    packed = np.frombuffer(b"".join(x.to_bytes(size, "little") for x in inputs), dtype=np.uint8)
    state = _State(np.unpackbits(packed.reshape(-1, size).T, axis=0, bitorder="little") != 0)
    for gate in network:
        if not all(map(state.applied, without_fredkin(gate) if gate.kind == SWAP else [gate])):
            return None
    if list(state.branches) != [0]:
        return None
    columns = np.packbits(state.base, axis=0, bitorder="little").T
    return [int.from_bytes(column.tobytes(), "little") for column in columns]


class _State:
    """``base`` has a row for each line, and each branch an amplitude for each input."""

    def __init__(self, base: Array) -> None:
        self.base = base
        self.branches: dict[int, Array] = {0: np.ones(base.shape[1], dtype=complex)}

    def applied(self, gate: Gate) -> bool:
        """Apply ``gate``, or return ``False``."""
        if gate.kind == X:
            return self._flipped(gate)
        if gate.kind == PHASE:
            if len(self.branches) > 1:
                factor = np.exp(1j * radians(gate.angle))
                for branch, amplitudes in self.branches.items():
                    amplitudes[self._holds(gate, branch)] *= factor
            return True
        if gate.kind == H and not gate.controls:
            self._turn(gate.targets[0])
            return len(self.branches) <= _MAX_BRANCHES
        return gate.opaque is not None and gate.opaque.idle

    def _holds(self, gate: Gate, branch: int) -> Array:
        holds = np.ones(self.base.shape[1], dtype=bool)
        for line in gate.controls:
            holds &= self.base[line] != ((branch >> line & 1) != (line in gate.negative))
        return holds

    def _flipped(self, gate: Gate) -> bool:
        (target,), controls = gate.targets, gate.controls
        if any(branch >> line & 1 for branch in self.branches for line in controls):
            if len(controls) > 1:
                return False
            self.branches = {
                branch ^ (branch >> controls[0] & 1) << target: amplitudes
                for branch, amplitudes in self.branches.items()
            }
        self.base[target] ^= self._holds(gate, 0)
        return True

    def _turn(self, line: int) -> None:
        sums: dict[int, Array] = defaultdict(lambda: np.zeros((2, self.base.shape[1]), complex))
        for branch, amplitudes in self.branches.items():
            signs = np.where(self.base[line] != (branch >> line & 1), -1, 1)
            sums[branch & ~(1 << line)] += np.array([amplitudes, signs * amplitudes]) / np.sqrt(2)
        is_zero, is_one = np.any(abs(np.array([*sums.values()])) > TOLERANCE, axis=0)
        if (is_zero & is_one).any():
            self.base[line] = False
            self.branches = {
                branch | bit << line: pair[bit] for branch, pair in sums.items() for bit in (0, 1)
            }
        else:
            self.base[line] = is_one
            self.branches = {branch: pair.sum(axis=0) for branch, pair in sums.items()}
