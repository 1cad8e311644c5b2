"""Transforms of a table of ``2**n`` integers, and tables of bits packed into one integer."""

import numpy as np

from ..network import Array
from ..runtime.kernel import kernel

# The butterflies: what the pair (low, high) of entries that differ in one bit becomes.
WALSH, REED_MULLER, DIFFERENCES, SUBSET_SUMS = range(4)


@kernel
def transform_in_place(table: Array, butterfly: int) -> None:
    half = 1
    while half < len(table):
        for start in range(0, len(table), 2 * half):
            for index in range(start, start + half):
                low, high = table[index], table[index + half]
                if butterfly == WALSH:
                    table[index], table[index + half] = low + high, low - high
                elif butterfly == REED_MULLER:
                    table[index + half] = high ^ low
                elif butterfly == DIFFERENCES:
                    table[index + half] = high - low
                else:
                    table[index + half] = high + low
        half *= 2


def transform(table: Array, butterfly: int) -> Array:
    """Return the transform, not normalised. ``REED_MULLER`` treats each bit on its own."""
    result = np.array(table, dtype=np.int64)
    transform_in_place(result, butterfly)
    return result


def packed(bits: Array) -> int:
    """Return the integer whose bit ``x`` is set where ``bits[x]`` is not zero."""
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def unpacked(word: int, size: int) -> Array:
    data = np.frombuffer(word.to_bytes((size + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(data, count=size, bitorder="little").astype(np.int64)


def parities(words: Array) -> Array:
    return np.bitwise_count(words).astype(np.int64) & 1
