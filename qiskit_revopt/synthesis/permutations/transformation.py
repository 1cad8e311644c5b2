"""Transformation-based synthesis (Maslov, Dueck and Miller, IEEE TCAD 24(6), 2005, section III).

Rows are repaired in rising order: first set the bits that the value lacks, then clear its extra
ones. Controls ``c`` leave every earlier row alone exactly when ``c >= row`` as integers. The basic
method controls on the value's own bits to set, and on the row's to clear. Control reduction takes
the subset that brings the table nearest to the identity. The bidirectional method repairs each
row from the end that needs fewer gates. The mEXOR method joins gates with equal controls.
"""

from functools import partial
from itertools import groupby

import numpy as np

from ...core.gf2.bits import lowest_bit, popcount
from ...core.masks import MaskBlock
from ...core.network import Array
from ...core.runtime.kernel import kernel
from .row_repair import INPUT, OUTPUT, ROW, WORK, apply_gate, may_continue, repair_rows

# Reducing one gate's controls reads the whole table, so it stops after this many entries:
# enough for any function of 13 lines, or for 250 gates on 20 lines.
_REDUCTION_WORK = 1 << 28


def transformation_based(
    values: Array,
    care: Array | None = None,
    *,
    bidirectional: bool = False,
    reduce_controls: bool = False,
) -> MaskBlock:
    """Return at most ``(n - 1) * 2**n + 1`` positive Toffoli gates that map ``x`` to ``values[x]``.

    ``values`` is a permutation. If ``care`` is given, only the bits ``care[x]`` are kept to.

    >>> len(transformation_based(np.array([7, 1, 4, 3, 0, 2, 6, 5])))
    17
    """
    gains = np.zeros(len(values), dtype=np.int64)
    budget = _REDUCTION_WORK if reduce_controls else 0
    return repair_rows(values, care, partial(_repair, gains, bidirectional, budget))


def mexor_gates(values: Array, care: Array | None = None) -> list[tuple[int, list[int]]]:
    """Return at most ``2**(n + 1) - 4`` gates (n > 1), each a control mask and its targets."""
    masks = transformation_based(values, care)
    gates = zip(masks.positive.tolist(), masks.targets.tolist(), strict=True)
    joined = []
    for controls, group in groupby(gates, key=lambda gate: gate[0]):
        targets: set[int] = set()
        for _, target in group:
            targets ^= {target}
        if targets:
            joined.append((controls, sorted(targets)))
    return joined


def mexor(values: Array, care: Array | None = None) -> MaskBlock:
    """Return the mEXOR gates, each as one Toffoli gate between CNOTs that fan it out (Fig. 6)."""
    gates = []
    for controls, targets in mexor_gates(values, care):
        if controls.bit_count() < 2:
            gates += [(target, controls) for target in targets]
        else:
            fan_out = [(other, 1 << targets[0]) for other in targets[1:]]
            gates += [*fan_out, (targets[0], controls), *fan_out]
    columns = np.array(gates, dtype=np.int64).reshape(-1, 2).T
    return MaskBlock.of_toffolis(len(values).bit_length() - 1, *columns)


@kernel
def _repair(
    gains: Array, bidirectional: bool, budget: int, tables: Array, log: Array, progress: Array
) -> None:
    work_at_start = progress[WORK]
    while may_continue(progress, work_at_start):
        row = progress[ROW]
        progress[ROW] += 1
        nearer = popcount(tables[INPUT, row] ^ row) < popcount(tables[OUTPUT, row] ^ row)
        end = INPUT if bidirectional and nearer else OUTPUT
        found = tables[end, row]
        while tables[end, row] != row:
            value = tables[end, row]
            missing = row & ~value
            target = lowest_bit(missing if missing else value & ~row)
            controls = found if missing else row
            if progress[WORK] < budget:
                controls = _best_controls(tables, end, row, target, gains)
                progress[WORK] += len(gains) - row
            apply_gate(tables, end, target, controls, log, progress)


@kernel
def _best_controls(tables: Array, end: int, row: int, target: int, gains: Array) -> int:
    """Return the valid controls that most lower the Hamming distance; of those, the fewest."""
    allowed = tables[end, row] & ~(1 << target)
    for value in range(row, len(gains)):
        wrong = (value ^ tables[1 - end, value]) >> target & 1
        gains[value & allowed] += 2 * wrong - 1
    rest = allowed
    while rest:  # sum over supersets
        bit = rest & -rest
        rest ^= bit
        subset = allowed
        while subset:
            if subset & bit:
                gains[subset ^ bit] += gains[subset]
            subset = (subset - 1) & allowed
    best, best_score = allowed, -(1 << 62)
    subset = allowed
    while True:
        score = 64 * gains[subset] - popcount(subset)
        gains[subset] = 0
        if subset >= row and score >= best_score:
            best, best_score = subset, score
        if subset == 0:
            return best
        subset = (subset - 1) & allowed
