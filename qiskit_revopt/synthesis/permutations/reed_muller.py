"""Synthesis from Reed-Muller spectra (Maslov, Dueck and Miller, quant-ph/0607166).

Row ``i`` of the spectra holds the coefficient of monomial ``i`` in each output. Gates make the
rows equal to the identity's, in rising order. Once the earlier rows are done the function fixes
every input below ``i``, so what is wrong with row ``i`` is ``f(i) ^ i``: no transform is needed.
"""

from functools import partial

from ...core.gf2.bits import lowest_bit, popcount
from ...core.masks import MaskBlock
from ...core.network import Array
from ...core.runtime.kernel import kernel
from .row_repair import INPUT, OUTPUT, ROW, WORK, apply_gate, may_continue, repair_rows


def reed_muller(
    values: Array, care: Array | None = None, *, bidirectional: bool = True
) -> MaskBlock:
    """Return positive Toffoli gates that map ``x`` to ``values[x]``: one wide gate a row at most.

    >>> import numpy as np
    >>> len(reed_muller(np.array([1, 2, 3, 4, 5, 6, 7, 0])))
    3
    """
    return repair_rows(values, care, partial(_repair, bidirectional))


@kernel
def _repair(bidirectional: bool, tables: Array, log: Array, progress: Array) -> None:
    work_at_start = progress[WORK]
    while may_continue(progress, work_at_start):
        row = progress[ROW]
        progress[ROW] += 1
        nearer = popcount(tables[INPUT, row] ^ row) < popcount(tables[OUTPUT, row] ^ row)
        end = INPUT if bidirectional and nearer else OUTPUT
        wrong = tables[end, row] ^ row
        pivot = wrong
        while pivot & (pivot - 1):  # the highest wrong bit, which lies outside the row
            pivot &= pivot - 1
        if row & (row - 1) == 0:  # the constant, or a single variable
            if wrong & row:
                apply_gate(tables, end, lowest_bit(row), pivot, log, progress)
            _flip_each(tables, end, wrong & ~row, row, log, progress)
        elif wrong:
            _flip_each(tables, end, wrong ^ pivot, pivot, log, progress)
            apply_gate(tables, end, lowest_bit(pivot), row, log, progress)
            if pivot < row:  # the CNOTs disturbed that variable's row
                _flip_each(tables, end, wrong ^ pivot, pivot, log, progress)


@kernel
def _flip_each(
    tables: Array, end: int, targets: int, controls: int, log: Array, progress: Array
) -> None:
    while targets:
        apply_gate(tables, end, lowest_bit(targets), controls, log, progress)
        targets &= targets - 1
