"""Section-wise elimination, in O(n² / log n) CX gates.

Patel, Markov and Hayes, "Efficient Synthesis of Linear Reversible Circuits", Algorithm 1.
Columns are cleared a section at a time: one CX removes each repeated sub-row, and Gaussian
elimination does the rest. Unlike the printed pseudo-code, we leave all-zero sub-rows alone
and clear a section's last column too. Unequal sections are the idea of the paper's Section 5.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...core.gf2.matrices import as_circuit, from_row_masks, row_masks, transposed
from ...core.network import Array


def patel_markov_hayes(matrix: Array, sections: Sequence[int]) -> Array:
    """Return a circuit, given the sizes of the sections from the left; the last size repeats."""
    return _both_triangles(matrix, sections, merge=True)


def gaussian_elimination(matrix: Array) -> Array:
    """Return the circuit that the paper compares with: one CX for each entry to clear."""
    return _both_triangles(matrix, [1], merge=False)


def section_plans(width: int, unequal: bool) -> Iterator[list[int]]:
    """Yield the section sizes worth trying; unequal ones shrink with the rows that remain."""
    for size in range(1, max(width.bit_length(), 2) + 1):
        yield [size]
    for rows_a_pattern in (1, 2, 3, 4, 6, 8) if unequal else ():
        plan, left = [], width
        while left > 0:
            plan.append(max(1, (2 * left // rows_a_pattern).bit_length() - 1))
            left -= plan[-1]
        yield plan


def _both_triangles(matrix: Array, sections: Sequence[int], merge: bool) -> Array:
    rows = row_masks(matrix)
    lower = _clear_below_diagonal_in_place(rows, sections, merge)
    columns = row_masks(from_row_masks(rows, len(rows)).T)
    upper = _clear_below_diagonal_in_place(columns, sections, merge)
    return np.concatenate((transposed(upper), lower))


def _clear_below_diagonal_in_place(rows: list[int], sections: Sequence[int], merge: bool) -> Array:
    """Make ``rows`` upper triangular, and return the circuit that undoes this."""
    additions = []

    def add(source: int, row: int) -> None:
        rows[row] ^= rows[source]
        additions.append((source, row))

    start, index, width = 0, 0, len(rows)
    while start < width:
        stop = min(start + sections[min(index, len(sections) - 1)], width)
        mask = (1 << stop) - (1 << start)
        first_with: dict[int, int] = {}
        for row in range(start, width) if merge else ():
            if (pattern := rows[row] & mask) and first_with.setdefault(pattern, row) != row:
                add(first_with[pattern], row)
        remaining = [row for row in range(start, width) if row < stop or rows[row] & mask]
        for column in range(start, stop):
            for row in remaining[column - start + 1 :]:
                if rows[row] >> column & 1:
                    if not rows[column] >> column & 1:
                        add(row, column)
                    add(column, row)
        start, index = stop, index + 1
    return as_circuit(additions[::-1])
