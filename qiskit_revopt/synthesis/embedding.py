"""From any table to a permutation: garbage outputs, and values for the don't-care entries.

If ``q`` inputs share an output, ``⌈log2 q⌉`` garbage outputs are needed and enough (Maslov and
Dueck, 2003). As in their work, the garbage copies inputs or sums of inputs wherever that is
possible, since those take few gates.
"""

from collections import deque
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ..core.errors import InputError, LimitError
from ..core.network import Array
from ..core.truth_table import MAX_TABLE_INPUTS, WORD_OUTPUTS, TruthTable
from .boolean.esop import filled
from .table_structure import is_odd


def embedded(table: TruthTable) -> TruthTable:
    """Return a reversible table that holds ``table`` where the added inputs are zero.

    The inputs are the first lines and the outputs are the last.
    """
    _check_outputs(table)
    outputs = _evenly_filled(table)
    garbage = int(np.unique(outputs, return_counts=True)[1].max() - 1).bit_length()
    width = _checked_width(garbage + table.num_outputs)
    values, care = np.zeros((2, 1 << width), dtype=np.int64)
    values[: len(table)], care[: len(table)] = outputs << garbage, table.care << garbage
    return TruthTable(next(completions(values, care)), width, care)


def embedded_beside_inputs(table: TruthTable) -> TruthTable:
    """Return the table that keeps the inputs, and adds the outputs to zeros on further lines."""
    _check_outputs(table)
    width = _checked_width(table.num_inputs + table.num_outputs)
    outputs = table.values if table.is_complete else filled(table.values, table.care)
    values = np.arange(1 << width).reshape(-1, len(table)) ^ outputs << table.num_inputs
    care = np.zeros(1 << width, dtype=np.int64)
    care[: len(table)] = table.care << table.num_inputs | len(table) - 1
    return TruthTable(values.ravel(), width, care)


def _checked_width(width: int) -> int:
    if width > MAX_TABLE_INPUTS:
        raise LimitError(f"the embedding needs {width} lines, and the limit is {MAX_TABLE_INPUTS}")
    return width


def _check_outputs(table: TruthTable) -> None:
    if table.num_outputs > WORD_OUTPUTS:
        raise LimitError(
            f"{table.num_outputs} outputs are past the limit of {MAX_TABLE_INPUTS} lines for a "
            "reversible table. Use FunctionOracle(table, num_outputs)"
        )


def _evenly_filled(table: TruthTable) -> Array:
    """Return outputs, within the don't-cares, that take the fewest garbage bits to tell apart."""
    if table.is_complete:
        return table.values
    fixed = table.values[table.care == (1 << table.num_outputs) - 1]
    most = int(np.unique(fixed, return_counts=True)[1].max(initial=1))
    garbage = max((most - 1).bit_length(), table.num_inputs - table.num_outputs)
    while garbage + table.num_outputs <= MAX_TABLE_INPUTS:
        values, care = np.zeros((2, 1 << garbage + table.num_outputs), dtype=np.int64)
        values[: len(table)], care[: len(table)] = table.values << garbage, table.care << garbage
        try:
            return _matched(values & care, care)[: len(table)] >> garbage
        except InputError:
            garbage += 1
    return table.values


def as_permutation(table: TruthTable) -> tuple[Array, Array | None]:
    """Return a permutation that agrees with ``table``, and the bits of it that matter, if not all.

    Raises:
        InputError: If there is none. The message names the inputs that collide.
    """
    _check_outputs(table)
    size, values = len(table), np.array(table.values)
    if (outside := np.flatnonzero(values & table.care >= size)).size:
        raise InputError(
            f"table[{outside[0]}] = {values[outside[0]]} is out of range: a permutation of "
            f"{size} entries has values from 0 to {size - 1}. {_WAYS_OUT}"
        )
    # Outputs that the table is too narrow to mention are zeros.
    care = np.where(table.care, table.care | -1 << table.num_outputs, 0) & size - 1
    whole = np.flatnonzero(care == size - 1)
    if (repeated := np.flatnonzero(np.bincount(values[whole]) > 1)).size:
        first, second = whole[values[whole] == repeated[0]][:2]
        raise InputError(
            f"table is not a permutation: inputs {first} and {second} both map to {repeated[0]}. "
            + _WAYS_OUT
        )
    if len(whole) == size:
        return values, None
    return values if table.is_reversible else next(completions(values, care)), care


_WAYS_OUT = "For any other function, use FunctionOracle(table, num_outputs), or embed(table)."


def completions(values: Array, care: Array) -> Iterator[Array]:
    """Yield permutations that equal ``values`` on the bits ``care``, and are simple elsewhere."""
    states = np.arange(len(values))
    num_inputs = int(np.flatnonzero(care).max(initial=0)).bit_length()
    garbage = ~int(np.bitwise_or.reduce(care)) & (1 << num_inputs) - 1
    running_sums = states.copy()
    for shift in (1, 2, 4, 8, 16):
        running_sums ^= running_sums << shift
    guesses = [states, running_sums, states ^ states >> 1, states ^ states << 1]
    for guess in guesses if garbage else guesses[:1]:
        base = guess & garbage | states & ~garbage
        yield _matched(base ^ filled(values ^ base, care), care)
    yield _matched(values & care | states & ~care, care)


def made_even(values: Array, care: Array) -> Array:
    """Return an even permutation, if the last two rows that may trade their outputs make one."""
    if is_odd(values):
        for row in np.flatnonzero(care != len(values) - 1)[::-1].tolist():
            willing = np.flatnonzero((values ^ values[row]) & (care | care[row]) == 0)
            for other in willing[willing != row][-1:].tolist():
                traded = values.copy()
                traded[[row, other]] = values[[other, row]]
                return traded
    return values


def _matched(wishes: Array, care: Array) -> Array:
    """Return a permutation near ``wishes`` that equals it on the bits ``care``."""
    size = len(wishes)
    result, owner = np.full(size, -1), np.full(size, -1)

    def grant(rows: Array, wanted: Array) -> None:
        free = owner[wanted] < 0
        granted, firsts = np.unique(wanted[free], return_index=True)
        owner[granted] = rows[free][firsts]
        result[owner[granted]] = granted

    for mask in sorted(np.unique(care).tolist(), key=lambda mask: -mask.bit_count()):
        rows = np.flatnonzero(care == mask)
        loose = [1 << bit for bit in range(size.bit_length() - 1) if not mask >> bit & 1]
        for change in (0, *loose, *map(sum, combinations(loose[:8], 2))):
            if len(rows):
                grant(rows, wishes[rows] ^ change)
                rows = rows[result[rows] < 0]
        if len(rows):  # pair the rest off in order, within each pattern of the cared bits
            rows = rows[(wishes[rows] & mask).argsort(kind="stable")]
            spare = np.flatnonzero(owner < 0)
            spare = spare[(spare & mask).argsort(kind="stable")]
            patterns = wishes[rows] & mask
            ranks = np.arange(len(rows)) - patterns.searchsorted(patterns)
            wanted = spare[
                np.minimum((spare & mask).searchsorted(patterns) + ranks, len(spare) - 1)
            ]
            fits = wanted & mask == patterns
            grant(rows[fits], wanted[fits])
            for row in rows[result[rows] < 0].tolist():
                _make_room(row, wishes, care, result, owner)
    return result


def _make_room(row: int, wishes: Array, care: Array, result: Array, owner: Array) -> None:
    """Give ``row`` an output by moving other rows along an augmenting path."""
    states = np.arange(len(wishes))
    wanted_by = np.full(len(wishes), -1)
    queue, tried = deque([row]), set()
    while queue:
        current = queue.popleft()
        if (cube := (int(care[current]), int(wishes[current] & care[current]))) in tried:
            continue
        tried.add(cube)
        reached = np.flatnonzero((states & cube[0] == cube[1]) & (wanted_by < 0))
        wanted_by[reached] = current
        for value in reached[owner[reached] < 0][:1].tolist():
            while value >= 0:
                owner[value] = taker = wanted_by[value]
                result[taker], value = value, result[taker]
            return
        queue.extend(owner[reached].tolist())
    rivals = owner[wanted_by >= 0]
    raise InputError(
        f"table is not a permutation: inputs {rivals[0]} and {row} collide, being two of "
        f"{len(rivals) + 1} inputs that must share {len(rivals)} outputs. {_WAYS_OUT}"
    )
