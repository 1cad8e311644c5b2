"""A look-up in few layers: the table as a polynomial, whose products are held all at once.

The address is split in two, and each part's products are made by trees. An output is then a sum of
Toffoli gates, each between a product of the high part and a parity of those of the low part. All
of these commute.
"""

from collections.abc import Sequence
from functools import cache

from ...core.gates import Gate, cnot, toffoli
from ...core.gf2.bits import set_bits


def lines_for_products(num_inputs: int, low_bits: int) -> int:
    """Return the most clean lines that ``look_up_by_trees`` takes."""
    return sum((1 << bits) - bits - 1 for bits in (low_bits, num_inputs - low_bits))


def look_up_by_trees(
    values: Sequence[int], outputs: Sequence[int], clean: Sequence[int], low_bits: int
) -> list[Gate]:
    """Return gates that XOR ``values[x]`` onto ``outputs``, where ``x`` is on the first lines."""
    terms, spare, trees = list(values), list(reversed(clean)), list[Gate]()
    for bit in range(len(terms).bit_length() - 1):
        terms = [term ^ terms[x ^ 1 << bit] * (x >> bit & 1) for x, term in enumerate(terms)]

    @cache
    def line_of(product: int) -> int:
        bits = list(set_bits(product))
        if len(bits) == 1:
            return bits[0]
        half = product % (1 << bits[len(bits) // 2])
        factors = line_of(half), line_of(product ^ half)
        trees.append(toffoli(spare[-1], factors))
        return spare.pop()

    gates, size = list[Gate](), 1 << low_bits
    for high in range(0, len(terms), size):
        for bit, output in enumerate(outputs):
            lows = [low for low in range(size) if terms[high + low] >> bit & 1]
            controls = [line_of(high)] if high and lows else []
            gates += [toffoli(output, controls)] * (0 in lows)
            if lines := [line_of(low) for low in lows if low]:
                parity = [cnot(line, lines[0]) for line in lines[1:]]
                gates += [*parity, toffoli(output, [*controls, lines[0]]), *parity]
    return trees + gates + trees[::-1]
