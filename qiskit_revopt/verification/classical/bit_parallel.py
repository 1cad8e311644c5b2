"""Bit-parallel simulation of Toffoli and Fredkin gates, 64 inputs to a word.

States are held as ``words[line, column]``: bit ``i`` of column ``c`` belongs to state
``64 * c + i``.
"""

import random
from collections.abc import Iterator, Sequence

import numpy as np

from ...core.gates import NEGATIVE, SWAP
from ...core.network import Array, Network
from ...core.runtime.kernel import kernel

# A batch of this many columns stays in the processor's cache.
_BATCH_BITS = 8
# Word operations in one kernel call, so that Ctrl-C is heard.
_WORK_PER_CALL = 1 << 27


def run_in_place(network: Network, words: Array) -> None:
    """Apply a classical network to every state in ``words``."""
    active = np.empty(words.shape[1], dtype=np.int64)
    step = max(_WORK_PER_CALL // (4 * len(active) + 1), 1)
    for first in range(0, len(network), step):
        last = min(first + step, len(network))
        _run(
            network.kinds, network.starts, network.wires, network.roles, first, last, words, active
        )


@kernel
def _run(
    kinds: Array,
    starts: Array,
    wires: Array,
    roles: Array,
    first: int,
    last: int,
    words: Array,
    active: Array,
) -> None:
    columns = len(active)
    for g in range(first, last):
        split = starts[g + 1] - (2 if kinds[g] == SWAP else 1)
        for c in range(columns):
            active[c] = -1
        for slot in range(starts[g], split):
            line, flip = wires[slot], -1 if roles[slot] == NEGATIVE else 0
            for c in range(columns):
                active[c] &= words[line, c] ^ flip
        target = wires[split]
        if kinds[g] == SWAP:
            other = wires[split + 1]
            for c in range(columns):
                active[c] &= words[target, c] ^ words[other, c]
            for c in range(columns):
                words[other, c] ^= active[c]
        for c in range(columns):
            words[target, c] ^= active[c]


def all_states(num_lines: int, free_lines: Sequence[int]) -> Iterator[Array]:
    """Yield batches that count through ``free_lines``, the other lines being zero.

    With under six free lines, the states repeat to fill one word.
    """
    inner = min(max(len(free_lines), 6), 6 + _BATCH_BITS)
    counter = np.arange(1 << inner) >> np.arange(inner)[:, None] & 1
    batch = np.zeros((num_lines, 1 << inner - 6), dtype=np.int64)
    batch[list(free_lines[:inner])] = _packed(counter)[: len(free_lines)]
    for outer in range(1 << max(len(free_lines) - inner, 0)):
        for bit, line in enumerate(free_lines[inner:]):
            batch[line] = -(outer >> bit & 1)
        yield batch.copy()


def random_states(num_lines: int, free_lines: Sequence[int]) -> Array:
    """Return the same sample every time: fair bits, then mostly ones and mostly zeros."""
    generator = random.Random(0)
    draws = np.frombuffer(generator.randbytes(5 * 8 * 8 * len(free_lines)), dtype=np.int64)
    rare = np.bitwise_and.accumulate(draws.reshape(5, len(free_lines), 8))
    words = np.zeros((num_lines, 8 * 9), dtype=np.int64)
    words[list(free_lines)] = np.concatenate([*rare, *~rare[1:]], axis=1)
    return words


def first_state(words: Array, marks: Array) -> int | None:
    """Return the first state in ``words`` that has a bit in any row of ``marks``."""
    marked = np.bitwise_or.reduce(marks)
    for column in np.flatnonzero(marked)[:1]:
        word = int(marked[column])
        return to_states(words[:, column : column + 1])[(word & -word).bit_length() - 1]
    return None


def to_words(states: Sequence[int], num_lines: int) -> Array:
    """Return integers of any width as words, padded with zero states."""
    size = num_lines // 8 + 1
    raw = np.frombuffer(b"".join(state.to_bytes(size, "little") for state in states), np.uint8)
    bits = np.unpackbits(raw.reshape(-1, size), axis=1, count=num_lines, bitorder="little")
    return _packed(np.pad(bits.T, ((0, 0), (0, -len(states) % 64))))


def to_states(words: Array) -> list[int]:
    """Return the states in ``words`` as integers of any width."""
    rows = np.packbits(to_bits(words).T, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def to_bits(words: Array) -> Array:
    """Return ``bits[line, state]``."""
    return np.unpackbits(np.ascontiguousarray(words).view(np.uint8), axis=1, bitorder="little")


def _packed(bits: Array) -> Array:
    return np.ascontiguousarray(np.packbits(bits, axis=1, bitorder="little")).view(np.int64)
