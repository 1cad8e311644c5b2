"""State vectors and whole matrices, for circuits on few lines."""

from collections.abc import Iterator

import numpy as np

from ...core.angles import radians
from ...core.gates import Gate
from ...core.network import Array
from ...core.runtime.kernel import kernel
from ...core.truth_table import states_of
from .blocks import Block, Program, Single, target_matrix

MAX_LINES = 22
_BATCH_ENTRIES = 1 << 16
_NEGLIGIBLE = 1e-16


class DenseCircuit:
    """A program ready to be applied to columns of amplitudes.

    Attributes:
        work: Multiplications for each column.
    """

    def __init__(self, program: Program) -> None:
        self.size = 1 << program.num_lines
        self._factor = np.exp(1j * radians(program.phase))
        self._gates: list[tuple[int, Array, Array]] = []
        self.work = self.size
        for gate, matrix in matrix_steps(program):
            self._add(gate, matrix)

    def _add(self, gate: Gate, matrix: Array) -> None:
        ones = sum(1 << line for line in gate.positive)
        rows = states_of(gate.targets) + ones
        self._gates.append(
            (sum(1 << line for line in gate.wires), rows, np.ascontiguousarray(matrix))
        )
        entries = np.count_nonzero(abs(matrix) > _NEGLIGIBLE) + len(matrix)
        self.work += int(entries) * (self.size >> len(gate.wires))

    def applied(self, columns: Array) -> Array:
        result = np.ascontiguousarray(columns * self._factor)
        longest = max((len(rows) for _, rows, _ in self._gates), default=1)
        scratch = np.empty((longest, result.shape[1]), dtype=complex)
        for mask, rows, matrix in self._gates:
            _apply(mask, rows, matrix, result, scratch)
        return result


def matrix_steps(program: Program) -> Iterator[tuple[Gate, Array]]:
    """Yield the lines of each step, and what it does to its targets where its controls hold."""
    matrices = program.matrices
    for step in program.steps:
        if isinstance(step, Single):
            yield Gate(0, (step.line,)), matrices.values[step.matrix]
        elif isinstance(step, Block):
            whole = matrices.then(matrices.beside(*step.parts[0][:2]), step.matrix)
            yield Gate(0, (step.low, step.high)), matrices.values[whole]
        else:
            yield step, target_matrix(step)


def basis_columns(states: Array, size: int) -> Iterator[tuple[Array, Array]]:
    """Yield batches of ``states``, each with its columns of amplitudes."""
    step = max(_BATCH_ENTRIES // size, 1 if size > 4 * _BATCH_ENTRIES else 8)
    for first in range(0, len(states), step):
        batch = states[first : first + step]
        columns = np.zeros((size, len(batch)), dtype=complex)
        columns[batch, np.arange(len(batch))] = 1
        yield batch, columns


@kernel
def _apply(mask: int, rows: Array, matrix: Array, state: Array, scratch: Array) -> None:
    base, columns = 0, state.shape[1]
    while base < len(state):
        for i in range(len(rows)):
            row = base + rows[i]
            for c in range(columns):
                scratch[i, c] = state[row, c]
                state[row, c] = 0
        for i in range(len(rows)):
            row = base + rows[i]
            for j in range(len(rows)):
                entry = matrix[i, j]
                if abs(entry.real) + abs(entry.imag) > _NEGLIGIBLE:
                    for c in range(columns):
                        state[row, c] += entry * scratch[j, c]
        base = ((base | mask) + 1) & ~mask
