"""Triangular matrices, built a line at a time by syndrome decoding.

De Brugière, Baboulin, Valiron, Martiel and Allouche, "Quantum CNOT circuits synthesis for NISQ
architectures using the syndrome decoding problem" (RC 2020). In a triangular circuit the next
line may read every parity that the earlier lines ever hold, one CX each. Writing its row as a sum
of the fewest is a decoding problem. We decode sequentially: the last line in what is left of the
row can only be removed by one of that line's own parities, so a beam tries each of those and keeps
the remainders that end soonest.
"""

import numpy as np

from ...core.gf2.bits import lowest_bit
from ...core.gf2.matrices import row_words
from ...core.network import Array
from ...core.runtime.kernel import kernel


def syndrome_triangle(lower: Array, beam: int) -> Array:
    """Return a circuit for a lower triangular matrix with a unit diagonal."""
    width = len(lower)
    # Bits count down from the last line, so a parity's lowest bit names the line that holds it.
    rows = row_words(np.tril(lower, -1)[:, ::-1])
    units = row_words(np.eye(width, dtype=np.uint8)[:, ::-1])
    # The circuit so far, in which the inputs come first, as gates from a line to itself.
    gates = np.repeat(np.arange(width)[:, None], 2, axis=1)
    # Each line's parities in the order of time, and the gates that make them.
    parities, makers = units[:1], np.zeros(1, dtype=np.int64)
    starts = np.zeros(width + 1, dtype=np.int64)
    residues = np.empty((2, beam, units.shape[1]), dtype=np.int64)
    trail, chosen = np.empty((width, beam, 2), dtype=np.int32), np.empty(width, dtype=np.int64)
    counts, leads = np.empty(width + 1, dtype=np.int64), np.empty(beam * width, dtype=np.int32)
    for line in range(1, width):
        starts[line] = len(parities)
        residues[0, 0] = rows[line]
        read = chosen[: _decode(parities, starts, residues, trail, counts, leads, chosen)]
        read = read[np.argsort(makers[read])]
        after = np.maximum(makers[read] + 1, width)
        new = np.column_stack((gates[makers[read], 1], np.full(len(read), line)))
        gates = np.insert(gates, after, new, axis=0)
        made = np.bitwise_xor.accumulate(np.concatenate((units[line : line + 1], parities[read])))
        parities = np.concatenate((parities, made))
        makers += np.searchsorted(after, makers, side="right")
        makers = np.concatenate((makers, [line], after + np.arange(len(read))))
    return gates[width:]


@kernel
def _decode(
    parities: Array, starts: Array, residues: Array, trail: Array, counts: Array, leads: Array,
    chosen: Array,
) -> int:  # fmt: skip
    """Write to ``chosen`` a few parities that sum to ``residues[0, 0]``; return their number."""
    width, beam, words = len(counts) - 1, residues.shape[1], residues.shape[2]
    alive = 1
    for step in range(width):
        current, following = residues[step & 1], residues[~step & 1]
        for lead in range(width + 1):
            counts[lead] = 0
        # First count the children by their lowest bit, then build those that got furthest.
        cutoff = kept = spare = 0
        for build in range(2):
            child = 0
            for parent in range(alive):
                first = 0
                while first < words and current[parent, first] == 0:
                    first += 1
                if first == words:
                    for back in range(step - 1, -1, -1):
                        chosen[back], parent = trail[back, parent, 1], trail[back, parent, 0]
                    return step
                line = width - 1 - 64 * first - lowest_bit(current[parent, first])
                for parity in range(starts[line], starts[line + 1]):
                    if not build:
                        word = first
                        while word < words - 1 and current[parent, word] == parities[parity, word]:
                            word += 1
                        bits = current[parent, word] ^ parities[parity, word]
                        leads[child] = min(64 * word + lowest_bit(bits), width)
                        counts[leads[child]] += 1
                    elif leads[child] > cutoff or (leads[child] == cutoff and spare > 0):
                        spare -= leads[child] == cutoff
                        for word in range(words):
                            following[kept, word] = current[parent, word] ^ parities[parity, word]
                        trail[step, kept, 0], trail[step, kept, 1] = parent, parity
                        kept += 1
                    child += 1
            cutoff, spare = width, beam
            while cutoff > 0 and counts[cutoff] < spare:
                cutoff, spare = cutoff - 1, spare - counts[cutoff]
        alive = kept
    return -1
