"""What the methods share that repair a permutation row by row, with gates at either end.

``tables[OUTPUT]`` is the permutation that remains and ``tables[INPUT]`` its inverse. A gate at
the input end is a gate at the output end of the inverse, so one routine serves both.
"""

from collections.abc import Callable

import numpy as np

from ...core.errors import LimitError
from ...core.masks import MaskBlock
from ...core.network import Array
from ...core.runtime.kernel import kernel
from ...core.truth_table import inverse_permutation

OUTPUT, INPUT = 0, 1
MAX_GATES = 1 << 22

# Slots of ``progress``: the next row, the gates in the log, the table entries visited, and the
# row to stop at.
ROW, LOGGED, WORK, STOP = range(4)
_LOG_ROWS = 4096
_MAX_GATES_A_ROW = 64
_WORK_A_CALL = 1 << 26
_MAX_TRADED_ROWS = 1 << 12
# A forecast takes this many rows, and must be this far past the limit.
_FORECAST_ROWS, _FORECAST_GATES = 4, 3 * MAX_GATES // 2


@kernel
def apply_gate(
    tables: Array, end: int, target: int, controls: int, log: Array, progress: Array
) -> None:
    """Apply a Toffoli gate at one end and log it. Only the entries that move are visited."""
    free = (tables.shape[1] - 1) & ~controls & ~(1 << target)
    rest = free
    while True:
        low = controls | rest
        high = low | 1 << target
        first, second = tables[1 - end, low], tables[1 - end, high]
        tables[1 - end, low], tables[1 - end, high] = second, first
        tables[end, first], tables[end, second] = high, low
        progress[WORK] += 1
        if rest == 0:
            break
        rest = (rest - 1) & free
    log[progress[LOGGED], 0] = end
    log[progress[LOGGED], 1] = target
    log[progress[LOGGED], 2] = controls
    progress[LOGGED] += 1


@kernel
def may_continue(progress: Array, work_at_start: int) -> bool:
    """Whether a kernel should take another row before it returns to Python."""
    return (
        progress[ROW] < progress[STOP]
        and progress[LOGGED] <= _LOG_ROWS - _MAX_GATES_A_ROW
        and progress[WORK] - work_at_start < _WORK_A_CALL
    )


def repair_rows(
    values: Array, care: Array | None, repair: Callable[[Array, Array, Array], None]
) -> MaskBlock:
    """Call ``repair(tables, log, progress)`` until no row is left, and return the circuit.

    With ``care``, each row first trades outputs with a later one if that leaves less to repair.
    """
    size = len(values)
    tables = np.array([values, inverse_permutation(values)], dtype=np.int64)
    log = np.empty((_LOG_ROWS, 3), dtype=np.int64)
    progress = np.array([0, 0, 0, size])
    # For the row at each position: its original output, and the bits of that which matter.
    duties = None if care is None or size > _MAX_TRADED_ROWS else np.array([values, care])
    parts, count, next_forecast = [], 0, _WORK_A_CALL
    while progress[ROW] < size:
        progress[LOGGED] = 0
        if duties is not None:
            _trade(tables, duties, int(progress[ROW]))
            progress[STOP] = progress[ROW] + 1
        repair(tables, log, progress)
        parts.append(log[: progress[LOGGED]].copy())
        if duties is not None:
            for _, target, controls in parts[-1][parts[-1][:, 0] == INPUT].tolist():
                rows = np.arange(size)
                duties = duties[:, np.where(rows & controls == controls, rows ^ 1 << target, rows)]
        count += len(parts[-1])
        if count > MAX_GATES:
            raise LimitError(f"this table needs over {MAX_GATES:,} gates")
        if progress[WORK] >= next_forecast and progress[ROW] >= _FORECAST_ROWS:
            next_forecast = 4 * int(progress[WORK])
            if count * size > _FORECAST_GATES * progress[ROW] and _has_no_structure(tables[OUTPUT]):
                raise LimitError(
                    f"this table shows no structure, and would need over {MAX_GATES:,} gates"
                )
    ends, targets, controls = np.concatenate(parts).T
    order = np.concatenate((np.flatnonzero(ends == INPUT), np.flatnonzero(ends == OUTPUT)[::-1]))
    num_lines = size.bit_length() - 1
    return MaskBlock.of_toffolis(num_lines, targets[order], controls[order])


def _has_no_structure(values: Array) -> bool:
    """Whether later rows will be as dear as the first: the Reed-Muller spectra look random."""
    spectra = values.copy()
    for line in range(len(values).bit_length() - 1):
        halves = spectra.reshape(-1, 2, 1 << line)
        halves[:, 1] ^= halves[:, 0]
    is_dense = np.bitwise_count(spectra).sum(dtype=np.int64) > _FORECAST_GATES
    return bool(is_dense and np.count_nonzero(np.bincount(spectra)) > len(values) // 2)


def _trade(tables: Array, duties: Array, row: int) -> None:
    outputs, care = duties[:, row:]
    willing = np.flatnonzero((outputs ^ outputs[0]) & (care | care[0]) == 0) + row
    other = willing[np.bitwise_count(tables[OUTPUT, willing] ^ row).argmin()]
    for column in (tables[OUTPUT], duties[0]):
        column[[row, other]] = column[[other, row]]
    tables[INPUT, tables[OUTPUT, [row, other]]] = row, other
