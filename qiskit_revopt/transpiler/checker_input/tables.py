"""Toffoli gates for a table of values, by constructions that are short rather than good."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...core.gates import Gate, X, cnot
from ...core.gf2.bits import set_bits
from ...core.network import Array
from ...core.truth_table import WORD_OUTPUTS, split_words
from .parts import Part, part_of

_ROWS, _POSITIVE, _NEGATIVE = range(3)


class Cubes:
    """A table as an XOR of words, each switched on by a product of literals.

    Each input in turn takes the expansion that leaves the fewest terms: Shannon's, or the
    positive or negative one of Davio (a Kronecker form).
    """

    def __init__(self, values: Array) -> None:
        words = values.astype(np.min_scalar_type(int(values.max())))
        self._expansions: list[int] = []
        for _ in range(len(words).bit_length() - 1):
            # Taking the top input, and putting it last, keeps the halves contiguous.
            zero, one = words.reshape(2, -1)
            change = zero ^ one
            forms = [(zero, one), (zero, change), (one, change)]
            at_zero, at_one, changed = map(np.count_nonzero, (zero, one, change))
            terms = [at_zero + at_one, at_zero + changed, at_one + changed]
            best = min((_POSITIVE, _ROWS, _NEGATIVE), key=terms.__getitem__)
            words = np.stack(forms[best], axis=1).ravel()
            self._expansions.insert(0, best)
        self._words = words

    @property
    def num_ones(self) -> int:
        return int(np.unpackbits(self._words[self._words != 0].view(np.uint8)).sum())

    def on(self, lines: Sequence[int]) -> Iterator[tuple[tuple[int, ...], tuple[int, ...], int]]:
        """Yield each product's positive lines, its negative lines, and its word."""
        rows, positive, negative = (
            sum(1 << bit for bit, each in enumerate(self._expansions) if each == expansion)
            for expansion in (_ROWS, _POSITIVE, _NEGATIVE)
        )
        for index in np.flatnonzero(self._words).tolist():
            yield (
                tuple([lines[bit] for bit in set_bits(index & (rows | positive))]),
                tuple([lines[bit] for bit in set_bits(~index & rows | index & negative)]),
                int(self._words[index]),
            )


def lookup(values: Array, inputs: Sequence[int], outputs: Sequence[int]) -> Part:
    """XOR ``values[x]`` onto ``outputs``, where ``inputs`` hold ``x``."""
    covers = [Cubes(word) for word in split_words(values, len(outputs))]
    return Part(
        sum(cubes.num_ones for cubes in covers),
        lambda: [
            Gate(X, (outputs[index * WORD_OUTPUTS + bit],), positive, negative)
            for index, cubes in enumerate(covers)
            for positive, negative, word in cubes.on(inputs)
            for bit in set_bits(word)
        ],
    )


def permutation(images: Array) -> Part:
    """Take ``x`` to ``images[x]``: look up the bits that change, flip them, and look back."""
    states = np.arange(len(images))
    lines = range(len(images).bit_length() - 1)
    scratch = [-1 - line for line in lines]
    changes, changes_back = states ^ images, np.empty_like(states)
    changes_back[images] = changes
    steps = (
        lookup(changes, lines, scratch),
        part_of(list(map(cnot, scratch, lines))),
        lookup(changes_back, lines, scratch),
    )
    return Part(sum(s.size for s in steps), lambda: [gate for s in steps for gate in s.gates])
