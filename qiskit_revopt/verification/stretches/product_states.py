"""A batch of states in which few lines are entangled at a time. It guesses, and proves nothing."""

from dataclasses import dataclass

import numpy as np

from ...core.gates import PHASE, Gate
from ...core.network import Array
from ..numeric.blocks import target_matrix

_NOISE = 1e-9


@dataclass(eq=False)
class _Cluster:
    """Entangled lines. The tensor's first axis is the state, and then each line has one."""

    lines: tuple[int, ...]
    tensor: Array

    def rows(self, lines: tuple[int, ...]) -> tuple[Array, tuple[int, ...]]:
        """Return a matrix for each state whose rows are ``lines``, and the lines of its columns."""
        others = tuple(line for line in self.lines if line not in lines)
        order = [0, *(self.lines.index(line) + 1 for line in lines + others)]
        return self.tensor.transpose(order).reshape(len(self.tensor), 1 << len(lines), -1), others


class ProductStates:
    """States that start as ``factors[line, state]`` on each line.

    Attributes:
        work: Grows by about one in a microsecond.
    """

    def __init__(self, factors: Array, max_entangled: int) -> None:
        self._clusters = [_Cluster((line,), factor) for line, factor in enumerate(factors)]
        self._count, self._max_entangled, self.work = factors.shape[1], max_entangled, 0

    def factor(self, line: int) -> Array | None:
        """Return the line's own vector in each state, unless it is entangled."""
        cluster = self._clusters[line]
        return cluster.tensor if len(cluster.lines) == 1 else None

    def values(self, line: int) -> bytes | None:
        """Return in which states the line is not as in the first, if one basis tells all apart."""
        if (factor := self.factor(line)) is None:
            return None
        bits = _as_bits(abs(factor @ factor[0].conj()) ** 2)
        return None if bits is None else bits.tobytes()

    def apply(self, gate: Gate) -> bool:
        """Apply ``gate``, unless that would entangle too many lines."""
        self.work += 20 * len(gate.wires)
        acts, controls = np.ones(self._count, dtype=bool), []
        for line in gate.controls:
            factor = self.factor(line)
            is_target = gate.kind == PHASE and line == gate.controls[-1]
            if is_target or factor is None or (bits := _as_bits(abs(factor[:, 1]) ** 2)) is None:
                controls.append(line)
            else:
                acts &= bits == (line in gate.positive)
        lines = (*controls, *gate.targets[::-1])
        cluster, *others = dict.fromkeys(self._clusters[line] for line in lines)
        if sum(len(each.lines) for each in (cluster, *others)) > self._max_entangled:
            return False
        for other in others:
            tensor = cluster.rows(cluster.lines)[0] * other.rows(())[0]
            cluster = self._kept(cluster.lines + other.lines, tensor)
        rows, rest = cluster.rows(lines)
        matrix, rows = target_matrix(gate), rows.copy()
        row = sum(1 << at for at, line in enumerate(controls[::-1]) if line in gate.positive)
        met = slice(row * len(matrix), (row + 1) * len(matrix))
        rows[acts, met] = matrix @ rows[acts, met]
        self._kept(lines + rest, rows)
        self.work += rows.size >> 5
        for line in lines if len(lines) > 1 else ():
            self._split_off(line)
        return True

    def _kept(self, lines: tuple[int, ...], tensor: Array) -> _Cluster:
        cluster = _Cluster(lines, tensor.reshape(self._count, *[2] * len(lines)))
        for line in lines:
            self._clusters[line] = cluster
        return cluster

    def _split_off(self, line: int) -> None:
        rows, others = self._clusters[line].rows((line,))
        if not others:
            return
        self.work += 40 + (rows.size >> 4)
        largest = (abs(rows) ** 2).sum(axis=1).argmax(axis=1)
        own = rows[np.arange(self._count), :, largest]
        own = own / np.linalg.norm(own, axis=1, keepdims=True)
        rest = own.conj()[:, None, :] @ rows
        if abs(rows - own[:, :, None] * rest).max() < _NOISE:
            self._kept((line,), own)
            self._kept(others, rest)


def _as_bits(odds: Array) -> Array | None:
    bits = odds > 0.5
    return bits if abs(odds - bits).max() < _NOISE else None
