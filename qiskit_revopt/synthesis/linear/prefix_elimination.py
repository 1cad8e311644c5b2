"""Triangular matrices by greedy Gaussian elimination (de Brugière et al., arXiv:2201.06508).

To clear a column, add together the two rows that agree on the most columns after it, and repeat.
Each CX then clears about log₂ n entries. It is quick, and our best method on hundreds of lines.
"""

from ...core.gf2.matrices import as_circuit, row_masks
from ...core.network import Array


def prefix_triangle(lower: Array) -> Array:
    """Return a circuit for a lower triangular matrix with a unit diagonal."""
    # The first column is the highest bit, so rows with a long common prefix sort together.
    rows, additions = row_masks(lower[:, ::-1]), []
    by_length: list[list[int]] = [[] for _ in range(len(rows) + 1)]
    for line, row in enumerate(rows):
        by_length[row.bit_length()].append(line)
    for lines in reversed(by_length):
        stack: list[int] = []
        for line in [*sorted(lines, key=rows.__getitem__), -1]:
            following = rows[line] if line >= 0 else 0
            while (
                len(stack) > 1 and rows[stack[-1]] ^ rows[stack[-2]] < rows[stack[-1]] ^ following
            ):
                source, target = sorted(stack[-2:])
                rows[target] ^= rows[source]
                by_length[rows[target].bit_length()].append(target)
                additions.append((source, target))
                stack[-2:] = [source]
            stack.append(line)
    return as_circuit(additions[::-1])
