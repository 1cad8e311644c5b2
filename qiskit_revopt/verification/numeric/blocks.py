"""A network as two-line blocks with their matrices, and the wider gates between them.

Qiskit rebuilds runs of gates on one or two qubits with arbitrary angles. Multiplying the runs
out again hides how each was written.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.angles import radians
from ...core.gates import OPAQUE, PHASE, SWAP, VDG, Gate, H, V, X
from ...core.network import Array, Network

_ROOT_X = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
BASE_MATRICES: dict[int, Array] = {
    X: np.array([[0, 1], [1, 0]], dtype=complex),
    SWAP: np.eye(4, dtype=complex)[[0, 2, 1, 3]],
    V: _ROOT_X,
    VDG: _ROOT_X.conj(),
    H: np.array([[1, 1], [1, -1]], dtype=complex) / np.sqrt(2),
}
IDENTITY = 0


def target_matrix(gate: Gate) -> Array:
    """Return what ``gate`` does to its targets where its controls hold."""
    if gate.opaque is not None and gate.opaque.matrix is not None:
        return np.asarray(gate.opaque.matrix(), dtype=complex)
    if gate.kind == PHASE:
        return np.array([[np.exp(1j * radians(gate.angle))]])
    return BASE_MATRICES[gate.kind]


def pair(low: Array, high: Array) -> Array:
    """Return the matrix of ``low`` on bit 0 and ``high`` on bit 1."""
    return (high[:, None, :, None] * low[None, :, None, :]).reshape(4, 4)


class Matrices:
    """Numbers the distinct small matrices, so that work on each is done once."""

    def __init__(self) -> None:
        self.values: list[Array] = []
        self._numbers: dict[bytes, int] = {}
        self._products: dict[tuple[int, int], int] = {}
        self._pairs: dict[tuple[int, int], int] = {}
        self.number(np.eye(2, dtype=complex))

    def number(self, matrix: Array) -> int:
        matrix = np.ascontiguousarray(matrix, dtype=complex)
        key = (np.rint(matrix.view(float) * 1e12) + 0.0).tobytes()
        number = self._numbers.setdefault(key, len(self.values))
        if number == len(self.values):
            self.values.append(matrix)
        return number

    def then(self, first: int, second: int) -> int:
        """Return the number of the product that applies ``first`` and then ``second``."""
        if first == IDENTITY or second == IDENTITY:
            return first + second
        key = first, second
        if key not in self._products:
            self._products[key] = self.number(self.values[second] @ self.values[first])
        return self._products[key]

    def beside(self, low: int, high: int) -> int:
        if (low, high) not in self._pairs:
            self._pairs[low, high] = self.number(pair(self.values[low], self.values[high]))
        return self._pairs[low, high]


class Single(NamedTuple):
    """The gates on one line before a wide gate, or at the end."""

    line: int
    matrix: int


@dataclass(slots=True)
class Block:
    """A run of gates on two lines.

    Attributes:
        parts: For each two-line gate: the matrices on ``low`` and ``high`` before it, and its own.
        matrix: The product from the first two-line gate to the last.
    """

    low: int
    high: int
    parts: list[tuple[int, int, int]]
    matrix: int


Step = Single | Block | Gate


class Program(NamedTuple):
    """The steps of a unitary network. A bare ``Gate`` has three or more lines, or no matrix."""

    num_lines: int
    steps: list[Step]
    matrices: Matrices
    phase: int


def fused(network: Network) -> Program:
    """Return the steps of ``network``."""
    matrices = Matrices()
    then = matrices.then
    numbers = _small_matrices(network, matrices)
    lows = np.minimum.reduceat(network.wires, network.starts[:-1]).tolist()
    highs = np.maximum.reduceat(network.wires, network.starts[:-1]).tolist()
    wide = iter(network.take(np.flatnonzero(np.array(numbers) < 0)))
    waiting = [IDENTITY] * network.num_lines
    last: list[Block | None] = [None] * network.num_lines
    steps: list[Step] = []
    for number, low, high in zip(numbers, lows, highs, strict=True):
        if number < 0:
            gate = next(wide)
            for line in gate.wires:
                if waiting[line] != IDENTITY:
                    steps.append(Single(line, waiting[line]))
                waiting[line], last[line] = IDENTITY, None
            steps.append(gate)
        elif low == high:
            waiting[low] = then(waiting[low], number)
        else:
            part, block = (waiting[low], waiting[high], number), last[low]
            waiting[low] = waiting[high] = IDENTITY
            if block is not None and block is last[high]:
                block.parts.append(part)
                block.matrix = then(then(block.matrix, matrices.beside(*part[:2])), number)
            else:
                last[low] = last[high] = block = Block(low, high, [part], number)
                steps.append(block)
    steps += (Single(line, number) for line, number in enumerate(waiting) if number != IDENTITY)
    return Program(network.num_lines, steps, matrices, network.phase)


def _small_matrices(network: Network, matrices: Matrices) -> list[int]:
    """Return each gate's matrix number, its lower line being bit 0, or -1 for a wide gate."""
    sizes, first, last = network.sizes, network.starts[:-1], network.starts[1:] - 1
    lacking = [at for at, opaque in enumerate(network.opaques) if opaque.matrix is None]
    is_unknown = (network.kinds == OPAQUE) & np.isin(network.args, lacking)
    small = np.flatnonzero((sizes <= 2) & ~is_unknown)
    keys = np.unique(network.args, return_inverse=True)[1]
    rising = network.wires[first] < network.wires[last]
    for column in (network.kinds, sizes, rising, network.roles[first], network.roles[last]):
        keys = keys * 8 + column
    _, firsts, which = np.unique(keys[small], return_index=True, return_inverse=True)
    distinct = [matrices.number(small_matrix(gate)) for gate in network.take(small[firsts])]
    numbers = np.full(len(network), -1)
    numbers[small] = np.array(distinct, dtype=np.int64)[which]
    return numbers.tolist()


def small_matrix(gate: Gate) -> Array:
    """Return the whole matrix of ``gate``, its lowest line being bit 0."""
    core = target_matrix(gate)
    if len(core) == 2 == 2 * len(gate.wires):
        return core
    bit = {line: 1 << position for position, line in enumerate(sorted(gate.wires))}
    rows = [sum(bit[line] for line in gate.positive)]
    for line in gate.targets:
        rows += [row + bit[line] for row in rows]
    matrix = np.eye(1 << len(bit), dtype=complex)
    matrix[np.ix_(rows, rows)] = core
    return matrix
