"""Table look-up by unary iteration (Babbush et al., arXiv:1805.03662).

A tree over the address bits holds the AND of each path on a clean line, and CNOTs copy it to
the outputs. Each node takes the Shannon or Davio expansion with the sparsest parts. If lines
run short, the top of the tree is one multi-controlled gate for each branch.
"""

from collections.abc import Sequence

from ..core.bits import set_bits
from ..core.gates import Gate, cnot, toffoli
from .comparator import matching


def unary_iteration(
    values: Sequence[int], inputs: Sequence[int], outputs: Sequence[int], clean: Sequence[int]
) -> list[Gate]:
    """Return gates for ``outputs ^= values[inputs]``: about one Toffoli pair an entry.

    Takes one to ``len(inputs) - 1`` clean lines.
    """
    gates: list[Gate] = []

    def visit(table: Sequence[int], flag: list[int], free: Sequence[int]) -> None:
        """Add ``table``, over the lowest inputs, under the one ``flag`` line or none."""
        if table.count(table[0]) == len(table):
            gates.extend(toffoli(outputs[bit], flag) for bit in set_bits(table[0]))
            return
        half = len(table) // 2
        line, low, high = inputs[half.bit_length() - 1], table[:half], table[half:]
        both = [a ^ b for a, b in zip(low, high, strict=True)]
        # Of the three parts any two will do. Ties favour Davio, which saves a CNOT.
        zeros_low, zeros_high, zeros_both = low.count(0), high.count(0), both.count(0)
        if 4 * zeros_both + half >= 4 * min(zeros_low, zeros_high):
            is_positive = zeros_low >= zeros_high
            visit(low if is_positive else high, flag, free)
            low, high = ([], both) if is_positive else (both, [])
        switch = cnot(flag[0], free[0]) if flag else toffoli(line)
        if not flag:
            visit_if_any(high, line, free)
            if any(low):
                gates.append(switch)
                visit(low, [line], free)
                gates.append(switch)
        elif any(low) or any(high):
            on_one, on_zero = toffoli(free[0], [*flag, line]), toffoli(free[0], flag, [line])
            gates.append(on_one if any(high) else on_zero)
            visit_if_any(high, free[0], free[1:])
            gates.extend([switch] if any(low) and any(high) else [])
            visit_if_any(low, free[0], free[1:])
            gates.append(on_zero if any(low) else on_one)

    def visit_if_any(table: Sequence[int], flag: int, free: Sequence[int]) -> None:
        if any(table):
            visit(table, [flag], free)

    if len(clean) >= len(inputs) - 1:
        visit(values, [], clean)
        return gates
    depth = len(clean) - 1
    for branch in range(len(values) >> depth):
        if any(part := values[branch << depth : branch + 1 << depth]):
            select = matching(clean[0], inputs[depth:], branch)
            gates.append(select)
            visit(part, [clean[0]], clean[1:])
            gates.append(select)
    return gates
