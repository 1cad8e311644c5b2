"""Greedy cost minimisation (de Brugière et al., arXiv:2201.06508), widened to a beam.

A matrix scores the sum of log(1 + weight / offset) over the rows and columns of A ⊕ I and
A⁻¹ ⊕ I, which is zero for the identity alone. Each step takes a CX off either end of the circuit
and keeps the best-scoring matrices. It is our strongest method on up to about 30 lines and on
matrices with a short circuit; on larger dense ones the score stops falling.
"""

import numpy as np

from ...core.gf2.bits import lowest_bit, mix, popcount, random_word
from ...core.gf2.matrices import as_circuit, from_operations, inverse, row_words
from ...core.network import Array
from ...core.runtime.kernel import kernel

# The first 1 in a row or column scores about twice this, against the noise.
_SCALE = 32
_NOISE_MASK = 7
# A search gives up after this many steps, plus one a line, without a new best score.
_PATIENCE = 6


def greedy_circuit(
    matrix: Array,
    allowed: Array,
    related_only: bool,
    offset: int,
    beam: int,
    limit: int,
    state: Array,
) -> Array | None:
    """Return a circuit of at most ``limit`` gates, or ``None`` if the search stalls.

    Args:
        allowed: The symmetric matrix of the pairs of lines that a gate may join.
        related_only: Try a gate only where A or A⁻¹ has a 1, which is quick on sparse matrices.
        offset: 1 suits dense matrices; a larger one, a flatter curve, suits sparse ones.
        state: The generator adds a little noise to the scores, so each restart differs.
    """
    width = len(matrix)
    undone, identity = inverse(matrix), np.eye(width, dtype=np.uint8)
    # Side s changes the rows of views 2s and 2s + 1; view 3 - v is the transpose of view v.
    views = [view ^ identity for view in (matrix, undone.T, undone, matrix.T)]
    if not views[0].any():
        return as_circuit([])
    current = np.zeros((beam, 4, width, (width + 63) // 64), dtype=np.int64)
    current[0] = [row_words(view) for view in views]
    following = np.empty_like(current)
    # Logarithms from exact integers, so that every machine ranks alike.
    power = _SCALE * (offset + 1)
    prices = np.array([((offset + weight) ** power).bit_length() for weight in range(width + 2)])
    prices -= prices[0]
    controls, scratch = row_words(allowed), np.empty((3, 4, width), dtype=np.int64)
    shift = (2 * width * width * beam).bit_length()
    keys = np.empty(2 * np.count_nonzero(allowed) * beam, dtype=np.int64)
    history: list[Array] = []
    alive, best, best_step = 1, 1 << 62, 0
    while len(history) < limit and len(history) - best_step < _PATIENCE + width:
        count = _score_children(
            current[:alive], controls, related_only, prices, shift, state, scratch, keys
        )
        if not count:
            return None
        ranked = keys[:count]
        if len(ranked) > 8 * beam:  # many children are the same matrix by another route
            ranked.partition(8 * beam)
        ranked = np.sort(ranked[: 8 * beam])
        chosen = np.empty(beam, dtype=np.int64)
        seen = np.zeros(1 << (4 * beam).bit_length(), dtype=np.int64)
        alive = _advance(current, ranked & ((1 << shift) - 1), following, chosen, seen)
        history.append(chosen)
        current, following = following, current
        if (score := int(ranked[0]) >> shift) <= _NOISE_MASK:
            return _traced(history, width)
        if score < best - _NOISE_MASK:
            best, best_step = score, len(history)
    return None


def _traced(history: list[Array], width: int) -> Array:
    operations, index = [], 0
    for chosen in reversed(history):
        index, move = divmod(int(chosen[index]), 2 * width * width)
        operations.append((move & 1, *divmod(move >> 1, width)))
    return from_operations(np.array(operations[::-1], dtype=np.int64))


@kernel
def _score_children(
    beam: Array, controls: Array, related_only: bool, prices: Array, shift: int, state: Array,
    scratch: Array, keys: Array,
) -> int:  # fmt: skip
    """Write ``score << shift | index`` for each child, and return their number.

    The digits of an index are the parent, the control, the target and the side.
    """
    width, words = beam.shape[2], beam.shape[3]
    weights, swings, rises = scratch[0], scratch[1], scratch[2]
    count = 0
    for parent in range(len(beam)):
        views, score = beam[parent], 0
        for view in range(4):
            for row in range(width):
                weight = 0
                for word in range(words):
                    weight += popcount(views[view, row, word])
                weights[view, row] = weight
                score += prices[weight]
                # Column ``row`` of the transposed view: a new 1 raises its price, and meeting
                # an old 1 swings that to a fall.
                swings[3 - view, row] = prices[max(weight - 1, 0)] - prices[weight + 1]
        for view in range(4):
            for row in range(width):
                rise = 0
                for word in range(words):
                    bits = views[view, row, word] ^ np.int64(word == row >> 6) << (row & 63)
                    while bits:
                        weight = weights[3 - view, 64 * word + lowest_bit(bits)]
                        rise += prices[weight + 1] - prices[weight]
                        bits &= bits - 1
                rises[view, row] = rise
        for part in range(width * words):
            target, home = divmod(part, words)
            options = controls[target, home]
            if related_only:
                options &= views[0, target, home] | views[2, target, home]
            while options:
                control, noise = 64 * home + lowest_bit(options), random_word(state)
                options &= options - 1
                for side in range(2):
                    total = score + (noise >> 8 * side & _NOISE_MASK)
                    for view in range(2 * side, 2 * side + 2):
                        source, row = (target, control) if view & 1 else (control, target)
                        weight = 0
                        for word in range(words):
                            own = np.int64(word == source >> 6) << (source & 63)
                            added = views[view, source, word] ^ own
                            weight += popcount(views[view, row, word] ^ added)
                            bits = views[view, row, word] & added
                            while bits:
                                total += swings[view, 64 * word + lowest_bit(bits)]
                                bits &= bits - 1
                        total += rises[view, source] + prices[weight] - prices[weights[view, row]]
                    index = ((parent * width + control) * width + target) * 2 + side
                    keys[count], count = total << shift | index, count + 1
    return count


@kernel
def _advance(beam: Array, ranked: Array, children: Array, chosen: Array, seen: Array) -> int:
    """Build the first distinct children in ``ranked``, and return their number."""
    width, words = beam.shape[2], beam.shape[3]
    count = 0
    for index in ranked:
        parent, move = divmod(index >> 1, width * width)
        control, target, side = move // width, move % width, index & 1
        views = children[count]
        for view in range(4):
            for row in range(width):
                for word in range(words):
                    views[view, row, word] = beam[parent, view, row, word]
        for view in range(2 * side, 2 * side + 2):
            source, row = (target, control) if view & 1 else (control, target)
            for word in range(words):
                bits = views[view, source, word] ^ np.int64(word == source >> 6) << (source & 63)
                views[view, row, word] ^= bits
                while bits:
                    views[3 - view, 64 * word + lowest_bit(bits), row >> 6] ^= 1 << (row & 63)
                    bits &= bits - 1
        digest = 0
        for row in range(width):
            for word in range(words):
                digest = mix(digest + views[0, row, word] + 1)
        at = digest & (len(seen) - 1)
        while seen[at] and seen[at] != digest:
            at = (at + 1) & (len(seen) - 1)
        if not seen[at]:
            seen[at], chosen[count] = digest, index
            count += 1
            if count == len(children):
                break
    return count
