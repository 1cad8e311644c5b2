"""LU factors, each built a line at a time by syndrome decoding.

De Brugière, Baboulin, Valiron, Martiel and Allouche, "Quantum CNOT circuits synthesis for NISQ
architectures using the syndrome decoding problem" (RC 2020). In a triangular circuit the next
line may read every parity that the earlier lines ever hold, one CX each. Writing its row as a sum
of the fewest is a decoding problem, which we attack by a walk over information sets.
"""

import numpy as np

from ...core.bits import lowest_bit, popcount, random_below, random_word
from ...core.kernel import kernel
from ...core.network import Array
from .matrices import as_circuit, row_words, transposed

# One in this many of the steps that find nothing shorter jumps to another solution.
_KICK_PERIOD = 12


def syndrome_circuit(matrix: Array, work: int, state: Array) -> Array:
    """Return a circuit, spending about ``work`` word operations on decoding."""
    order, mending, lower, upper = _factors(matrix, state)
    first = transposed(_triangle(upper.T, work // 2, state))
    return np.concatenate((order[first], order[_triangle(lower, work // 2, state)], mending))


def _factors(matrix: Array, state: Array) -> tuple[Array, Array, Array, Array]:
    """Return an order of the lines, gates to end with, and L and U in that order.

    Choosing each pivot among all the diagonal's ones avoids nearly all mending, and taking
    the one with the least fill keeps the factors of a sparse matrix sparse.
    """
    width = len(matrix)
    upper, lower = matrix.copy(), np.zeros_like(matrix)
    left, order, mending = np.ones(width, dtype=np.uint8), [], []
    noise = np.array([random_below(state, width + 1) for _ in range(width)])
    for _ in range(width):
        lines = np.flatnonzero(left)
        rest = upper[lines][:, lines]
        fill = (rest.sum(axis=0, dtype=np.int64) - 1) * (rest.sum(axis=1, dtype=np.int64) - 1)
        pivot = lines[np.lexsort((noise[lines], fill, rest.diagonal() == 0))[0]]
        left[pivot] = 0
        if not upper[pivot, pivot]:
            source = np.flatnonzero(upper[:, pivot] & left)[0]
            upper[pivot] ^= upper[source]
            lower[pivot] ^= lower[source]
            mending.append((source, pivot))
        below = np.flatnonzero(upper[:, pivot] & left)
        upper[below] ^= upper[pivot]
        lower[below, pivot] = 1
        order.append(pivot)
    lower |= np.eye(width, dtype=np.uint8)
    square = np.ix_(order, order)
    return np.array(order, dtype=np.int64), as_circuit(mending[::-1]), lower[square], upper[square]


def _triangle(lower: Array, work: int, state: Array) -> Array:
    """Return a circuit for a lower triangular matrix with a unit diagonal."""
    width = len(lower)
    rows, units = row_words(np.tril(lower, -1)), row_words(np.eye(width, dtype=np.uint8))
    # The circuit so far, with the parity that each gate makes. Inputs count as gates onto
    # themselves, at the start.
    gates, parities = np.repeat(np.arange(width)[:, None], 2, axis=1), units.T.copy()
    for line in range(1, width):
        words = (line + 63) // 64
        # Later lines are longer, and there is more to gain from them.
        share = 3 * work * line * line // width**3
        earlier = np.concatenate((np.arange(line), np.arange(width, len(gates))))
        columns = np.ascontiguousarray(parities[:words, earlier])
        best = np.empty(line, dtype=np.int64)
        count = _decode(
            columns, rows[line, :words].copy(), np.arange(line), share // columns.size, state,
            np.empty((2, len(earlier)), dtype=np.int64), best,
        )  # fmt: skip
        read = earlier[np.sort(best[:count])]
        made = np.bitwise_xor.accumulate(parities[:, read], axis=1) ^ units[line][:, None]
        new = np.column_stack((gates[read, 1], np.full(count, line)))
        after = np.maximum(read + 1, width)
        gates, parities = np.insert(gates, after, new, 0), np.insert(parities, after, made, 1)
    return gates[width:]


@kernel
def _decode(
    columns: Array, goal: Array, basis: Array, steps: int, state: Array, scratch: Array, best: Array
) -> int:
    """Write to ``best`` a few columns that sum to ``goal``, and return their number.

    ``columns`` and ``goal`` are kept in the coordinates of the columns named in ``basis``, so
    the goal's ones are a solution. Each step exchanges one column of the basis: one that
    shortens the solution if there is any, or else a random one.
    """
    words, count = columns.shape
    distances, masks = scratch[0], scratch[1]
    fewest, stuck, step = len(basis) + 1, 0, 0
    while True:
        step += 1
        weight = 0
        for word in range(words):
            weight += popcount(goal[word])
        if weight < fewest:
            fewest = 0
            for row in range(len(basis)):
                if goal[row >> 6] >> (row & 63) & 1:
                    best[fewest] = basis[row]
                    fewest += 1
        if weight <= 1:
            return fewest
        noise = random_word(state) & 0xFFFFFFFF
        for column in range(count):
            distances[column] = column ^ noise
        for word in range(words):
            bits = goal[word]
            for column in range(count):
                distances[column] += popcount(columns[word, column] ^ bits) << 32
        nearest = distances[0]
        for column in range(count):
            nearest = min(nearest, distances[column])
        entering, inside = (nearest ^ noise) & 0xFFFFFFFF, True
        if (nearest >> 32) + 1 >= weight:
            if step > steps:
                return fewest
            stuck += 1
            entering, inside = random_below(state, count), stuck % _KICK_PERIOD == 0
        # Pivoting on one of the goal's ones adds the column to it; any other row leaves it.
        pivot, first, turn = -1, random_below(state, words), random_word(state) & 63
        for offset in range(words):
            word = (first + offset) % words
            bits = columns[word, entering] & (goal[word] if inside else ~goal[word])
            if bits:
                pivot = 64 * word + lowest_bit(bits & -1 << turn or bits)
        if pivot < 0:
            continue
        basis[pivot] = entering
        home, bit = pivot >> 6, pivot & 63
        for column in range(count):
            masks[column] = -(columns[home, column] >> bit & 1)
        for word in range(words):
            bits = columns[word, entering] ^ np.int64(word == home) << bit
            goal[word] ^= bits * inside
            for column in range(count):
                columns[word, column] ^= bits & masks[column]
