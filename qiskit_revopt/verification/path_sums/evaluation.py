"""Evaluate functions of a ``Graph``, and a phase over them, on many inputs at once."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...core.gates import TURN
from ...core.gf2.graph import AND, LEAF, Graph
from ...core.network import Array
from ...core.runtime.kernel import kernel
from ..classical.bit_parallel import first_state, to_bits
from ..numeric.rounding import ANGLE_TOLERANCE

_ANGLE_BITS = TURN.bit_length() - 1
_NOISE_BITS = ANGLE_TOLERANCE.bit_length() + 1
_WORDS_IN_MEMORY = 1 << 21


class Evaluator:
    """The part of a graph below ``literals`` and ``terms``, as arrays.

    Args:
        leaves: The literal that each row of the input words stands for. Constants are skipped.
        terms: A phase, as an angle on each literal.

    Attributes:
        work: Word operations for each 64 inputs.
    """

    def __init__(
        self, graph: Graph, leaves: Sequence[int], literals: Sequence[int], terms: Mapping[int, int]
    ) -> None:
        cone = graph.cone([0, *leaves, *literals, *terms])
        nodes = np.array(cone)

        def renumbered(some: Iterable[int]) -> Array:
            array = np.fromiter(some, dtype=np.int64)
            return 2 * np.searchsorted(nodes, array >> 1) + (array & 1)

        self._kinds = np.array([graph.kinds[node] for node in cone])
        self._left = renumbered(graph.left[node] for node in cone)
        self._right = renumbered(graph.right[node] for node in cone)
        self._leaves, self._literals = renumbered(leaves) >> 1, renumbered(literals)
        self._terms, self._angles = renumbered(terms), np.fromiter(terms.values(), dtype=np.int64)
        levels = (_ANGLE_BITS + 1 - (angle & -angle).bit_length() for angle in terms.values())
        self.work = len(nodes) + len(literals) + 2 * sum(levels)

    def _run(self, words: Array, offset: int = 0) -> tuple[Array, Array]:
        """Return the words of the literals, and of each bit of the phase plus ``offset``."""
        total = np.repeat(-(offset >> np.arange(_ANGLE_BITS)[:, None] & 1), words.shape[1], axis=1)
        values = np.empty((len(self._kinds), words.shape[1]), dtype=np.int64)
        values[self._leaves] = words
        values[0] = 0
        _evaluate(self._kinds, self._left, self._right, values)
        _add_angles(self._terms, self._angles, values, total, np.empty_like(values[0]))
        return values[self._literals >> 1] ^ -(self._literals[:, None] & 1), total

    def outputs(self, words: Array) -> Array:
        """Return the words of the literals."""
        return np.concatenate([self._run(part)[0] for part in self._narrowed(words)], axis=1)

    def outputs_and_angles(self, words: Array) -> tuple[Array, Array]:
        """Return the words of the literals, and the phase of each input."""
        parts = [self._run(part) for part in self._narrowed(words)]
        outputs, total = (np.concatenate(column, axis=1) for column in zip(*parts, strict=True))
        return outputs, (1 << np.arange(_ANGLE_BITS)) @ to_bits(total)

    def first_nonzero(self, batches: Iterable[Array]) -> int | None:
        """Return the first input with a true literal or a phase, if there is one."""
        for batch in batches:
            for words in self._narrowed(batch):
                outputs, total = self._run(words, 1 << _NOISE_BITS - 1)
                marks = np.concatenate((outputs, total[_NOISE_BITS:]))
                if (state := first_state(words, marks)) is not None:
                    return state
        return None

    def _narrowed(self, words: Array) -> list[Array]:
        step = max(_WORDS_IN_MEMORY // len(self._kinds), 8)
        return [words[:, first : first + step] for first in range(0, words.shape[1], step)]


@kernel
def _evaluate(kinds: Array, left: Array, right: Array, values: Array) -> None:
    for node in range(len(kinds)):
        a, b = left[node] >> 1, right[node] >> 1
        if kinds[node] == AND:
            flip_a, flip_b = -(left[node] & 1), -(right[node] & 1)
            for c in range(values.shape[1]):
                values[node, c] = (values[a, c] ^ flip_a) & (values[b, c] ^ flip_b)
        elif kinds[node] != LEAF:
            for c in range(values.shape[1]):
                values[node, c] = values[a, c] ^ values[b, c]


@kernel
def _add_angles(literals: Array, angles: Array, values: Array, total: Array, carry: Array) -> None:
    for term in range(len(literals)):
        node, flip = literals[term] >> 1, -(literals[term] & 1)
        for c in range(len(carry)):
            carry[c] = 0
        for level in range(len(total)):
            if angles[term] & ((2 << level) - 1):
                wanted = -(angles[term] >> level & 1)
                for c in range(len(carry)):
                    old, new = total[level, c], (values[node, c] ^ flip) & wanted
                    total[level, c] = old ^ new ^ carry[c]
                    carry[c] = (old & new) | (carry[c] & (old ^ new))
