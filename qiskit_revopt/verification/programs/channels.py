"""Equivalence of two narrow programs with any control flow, by a signature of their channels."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...core.network import Array
from ...core.runtime.budget import Budget
from ..classical.sweeping import UndecidedError
from ..numeric.rounding import TOLERANCE
from ..numeric.sampling import DENSE_BUDGET
from ..numeric.signature import GAP, MATRIX_TRIALS, gaussians
from ..verdict import Verdict
from .comparison import all_inputs
from .flow import Machine, Memory, Mixture, Steps
from .states import charge

MAX_LINES = 14
_BUDGET = 2 * DENSE_BUDGET


class Programs(NamedTuple):
    """Two programs on the same lines and the same memory.

    Attributes:
        seen_bits: How many of the first cells of the memory count in the end.
    """

    steps: Sequence[Steps]
    width: int
    fixed: dict[int, int]
    seen_bits: int
    sees_qubits: bool


class Channels:
    """Compares two programs, with one budget for every memory that they may start from."""

    def __init__(self, programs: Programs) -> None:
        self._programs, self._budget = programs, Budget(_BUDGET)
        free = [line for line in range(programs.width) if line not in programs.fixed]
        self._inputs = np.array(all_inputs(free, programs.fixed))
        self._draws = gaussians(len(self._inputs), 2, MATRIX_TRIALS)
        self.has_collapsed = False

    def verdict(self, memory: Memory) -> Verdict:
        """Raises ``UndecidedError`` past the budget."""
        if self._gaps(memory, self._draws).max() <= GAP:
            return Verdict("equivalent", "signature")
        self._budget.work += _BUDGET
        left = right = np.arange(len(self._inputs))
        while len(left) > 1:  # halve the rows and the columns of the input, down to one entry
            pairs = list(product(np.split(left, 2), np.split(right, 2)))
            factors = np.zeros((len(self._inputs), 2, 4), dtype=complex)
            for trial, pair in enumerate(pairs):
                for side, rows in enumerate(pair):
                    factors[rows, side, trial] = self._draws[rows, side, 0]
            left, right = pairs[int(self._gaps(memory, factors).round(12).argmax())]
        first, second = self._inputs[[left[0], right[0]]].tolist()
        trials = [(first, None), (second, None), (first, (second, 1)), (first, (second, 1j))]
        factors = np.zeros((len(self._inputs), 2, 4), dtype=complex)
        factors[left[0]] = [1, 0, 1, 1]
        factors[right[0]] += [0, 1, 1, 1j]
        for (state, partner), gap in zip(trials, self._gaps(memory, factors), strict=True):
            if gap > 4 * TOLERANCE and not (partner and first == second):
                return Verdict("different", "signature", state, partner)
        raise UndecidedError

    def _gaps(self, memory: Memory, factors: Array) -> Array:
        """Return the largest difference in the outputs, for each trial."""
        programs, gaps = self._programs, np.zeros(factors.shape[2])
        machine = Machine(programs.width, self._budget)
        ends: dict[Memory, list[tuple[int, Mixture]]] = {}
        for sign, steps in zip((1, -1), programs.steps, strict=True):
            start = Mixture(self._inputs, factors[..., None])
            for last, mixture in machine.run(steps, {memory: start}).items():
                ends.setdefault(last[: programs.seen_bits], []).append((sign, mixture))
        for found in ends.values():
            rows = np.unique(np.concatenate([mixture.rows for _, mixture in found]))
            left, right = np.concatenate([m.on(rows) for _, m in found], 3).transpose(1, 2, 0, 3)
            left = left * np.concatenate([[sign] * m.factors.shape[3] for sign, m in found])
            if programs.sees_qubits:
                gaps = np.maximum(gaps, self._largest_entries(left, right))
            else:
                gaps = np.maximum(gaps, abs((left * right.conj()).sum(axis=(1, 2))))
        self.has_collapsed |= machine.has_collapsed
        return gaps + machine.lost

    def _largest_entries(self, left: Array, right: Array) -> Array:
        """Return at least the largest entry of each ``left·right†``."""
        _, rows, columns = left.shape
        charge(self._budget, left.size * min(rows, columns))
        if columns < rows:
            right = np.asarray(np.linalg.qr(right, mode="r"))
            return np.asarray(np.linalg.norm(left @ right.conj().mT, axis=2).max(axis=1))
        return np.asarray(abs(left @ right.conj().mT).max(axis=(1, 2), initial=0))
