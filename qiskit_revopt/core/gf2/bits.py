"""Word operations and the random generator, callable from kernels and from Python.

Words are ``int64`` throughout: mixing ``uint64`` with signed integers gives floats in Numba.
"""

from collections.abc import Iterator

import numpy as np

from ..network import Array
from ..runtime.kernel import kernel


@kernel
def popcount(word: int) -> int:
    """Return the number of set bits. LLVM turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - 1
        count += 1
    return count


@kernel
def lowest_bit(word: int) -> int:
    """Return the position of the lowest set bit, or 64 for zero."""
    return popcount(~word & (word - 1))


@kernel
def _wrapping_product(first: int, second: int) -> int:
    """LLVM assumes that signed arithmetic never overflows, and would misjudge the sign."""
    return int(np.int64(np.uint64(first) * np.uint64(second)))


@kernel
def mix(word: int) -> int:
    """Scramble a word with the SplitMix64 finaliser (Steele, Lea and Flood, 2014)."""
    word = _wrapping_product(word ^ ((word >> 30) & 0x3FFFFFFFF), -0x40A7B892E31B1A47)
    word = _wrapping_product(word ^ ((word >> 27) & 0x1FFFFFFFFF), -0x6B2FB644ECCEEE15)
    return word ^ ((word >> 31) & 0x1FFFFFFFF)


def random_state(seed: int) -> Array:
    """Return the state of our own generator, whose stream is the same on every machine."""
    return np.array([mix(seed % (1 << 63))], dtype=np.int64)


@kernel
def random_word(state: Array) -> int:
    """Return 64 random bits."""
    state[0] = np.int64(np.uint64(state[0]) + np.uint64(-0x61C8864680B583EB))
    return mix(state[0])


@kernel
def random_below(state: Array, bound: int) -> int:
    """Return a random integer in ``range(bound)``."""
    return (random_word(state) & 0x7FFFFFFFFFFFFFFF) % bound


def set_bits(mask: int) -> Iterator[int]:
    """Yield the positions of the set bits of a non-negative Python integer, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
