"""``TruthTable``: a Boolean function as the list of its outputs, with don't-care entries."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from numbers import Integral
from typing import Any

import numpy as np

from .errors import InputError, LimitError
from .network import Array
from .options import checked_integer

MAX_TABLE_INPUTS = 24
MAX_TABLE_OUTPUTS = 4096
MAX_TABLE_BITS = 1 << 32
# This many outputs fit an ``int64``.
WORD_OUTPUTS = 63


class TruthTable:
    """An immutable function from ``num_inputs`` to ``num_outputs`` bits. Bit ``i`` is qubit ``i``.

    Args:
        values: The output for each input, in order: a list, tuple or array of length ``2**n``.
        num_outputs: By default, as many as the largest value needs.
        care: Which outputs matter. For each input, either a bit mask of them, or ``True`` for
            all and ``False`` for none; or one mask for every input. By default all matter.

    Attributes:
        values: The outputs, as a read-only array: of ``int64``, or past 63 outputs of Python
            integers.
        care: The mask for each input, likewise.

    >>> TruthTable.from_function(lambda x: x.bit_count(), 2)
    TruthTable([0, 1, 1, 2], num_outputs=2)
    """

    def __init__(self, values: Any, num_outputs: int | None = None, care: Any = None) -> None:
        if isinstance(values, TruthTable):
            num_outputs = values.num_outputs if num_outputs is None else num_outputs
            care = values.care if care is None and not values.is_complete else care
            values = values.values
        column = _column("table", values)
        size = len(column)
        if size < 2 or size & (size - 1):
            raise InputError(f"a table's length must be a power of two, at least 2, not {size}")
        if num_outputs is None:
            num_outputs = max(int(column.max()).bit_length(), 1)
        self._num_outputs = checked_integer("num_outputs", num_outputs, 1)
        check_table_size(size.bit_length() - 1, self._num_outputs)
        self._values = self._checked(
            "table", column.astype(np.int64) if column.dtype == bool else column
        )
        self._care = None if care is None else self._checked_care(care)

    def _checked(self, name: str, column: Array) -> Array:
        if int(column.min()) < 0 or int(column.max()) > self._all_outputs:
            index = next(i for i, value in enumerate(column.tolist()) if value >> self._num_outputs)
            shown = column[index] if int(column[index]).bit_length() < 5000 else "a huge number"
            raise InputError(
                f"{name}[{index}] = {shown} is out of range: "
                f"with {self._num_outputs} outputs, values run from 0 to {self._all_outputs}"
            )
        return column.astype(self._dtype, copy=False)

    def _checked_care(self, care: Any) -> Array | None:
        masks = _column("care", [care] if isinstance(care, Integral | np.bool_) else care)
        if isinstance(care, Integral | np.bool_):
            masks = masks.repeat(len(self))
        if len(masks) != len(self):
            raise InputError(f"care has {len(masks)} entries, but the table has {len(self)}")
        if masks.dtype == bool:
            masks = masks * np.array(self._all_outputs, dtype=self._dtype)
        masks = self._checked("care", masks)
        return None if (masks == self._all_outputs).all() else masks

    @classmethod
    def from_function(
        cls, function: Callable[[int], int], num_inputs: int, num_outputs: int | None = None
    ) -> "TruthTable":
        """Tabulate ``function`` on ``range(2**num_inputs)``."""
        if not callable(function):
            raise InputError(f"function must be callable, not {function!r}")
        num_inputs = checked_integer("num_inputs", num_inputs, 1)
        if num_inputs > MAX_TABLE_INPUTS:
            raise LimitError(f"a table has at most {MAX_TABLE_INPUTS} inputs, not {num_inputs}")
        return cls([function(x) for x in range(1 << num_inputs)], num_outputs)

    @property
    def values(self) -> Array:
        return np.broadcast_to(self._values, len(self))  # a read-only view

    @property
    def _dtype(self) -> Any:
        return np.int64 if self._num_outputs <= WORD_OUTPUTS else object

    @property
    def care(self) -> Array:
        masks = np.array(self._all_outputs, dtype=self._dtype) if self._care is None else self._care
        return np.broadcast_to(masks, len(self))

    @property
    def num_inputs(self) -> int:
        return len(self).bit_length() - 1

    @property
    def num_outputs(self) -> int:
        return self._num_outputs

    @property
    def _all_outputs(self) -> int:
        return (1 << self._num_outputs) - 1

    @property
    def is_complete(self) -> bool:
        """Whether every output matters for every input."""
        return self._care is None

    @property
    def is_reversible(self) -> bool:
        """Whether ``values`` is a permutation."""
        return self.num_outputs == self.num_inputs and int(np.bincount(self._values).max()) == 1

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, index: Any) -> Any:
        found = self._values[index]
        return found if isinstance(found, int) else found.tolist()

    def __iter__(self) -> Iterator[int]:
        return iter(self._values.tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TruthTable):
            return NotImplemented
        return (
            self.num_outputs == other.num_outputs
            and np.array_equal(self._values, other._values)
            and np.array_equal(self.care, other.care)
        )

    def __hash__(self) -> int:
        is_wide = self.num_outputs > WORD_OUTPUTS
        return hash((self.num_outputs, tuple(self) if is_wide else self._values.tobytes()))

    def __repr__(self) -> str:
        if len(self) > 64:
            return f"<TruthTable of {self.num_inputs} inputs and {self.num_outputs} outputs>"
        care = "" if self.is_complete else f", care={self.care.tolist()}"
        return f"TruthTable({list(self)}, num_outputs={self.num_outputs}{care})"


def check_table_size(num_inputs: int, num_outputs: int) -> None:
    most = min(MAX_TABLE_OUTPUTS, MAX_TABLE_BITS >> num_inputs)
    if num_outputs > most:
        raise LimitError(
            f"{num_outputs:,} outputs are past the limit of {most:,} for {num_inputs} inputs"
        )


def split_words(values: Array, num_outputs: int) -> list[Array]:
    """Return ``values`` as ``int64`` words, ``WORD_OUTPUTS`` bits to each and lowest first."""
    if values.dtype != object:
        return [values]
    mask = (1 << WORD_OUTPUTS) - 1
    return [
        np.fromiter((value >> low & mask for value in values), np.int64, len(values))
        for low in range(0, num_outputs, WORD_OUTPUTS)
    ]


def joined_words(words: Sequence[Array]) -> Array:
    """Return the values whose bits are in ``words``, ``WORD_OUTPUTS`` to each and lowest first."""
    if len(words) == 1:
        return words[0]
    # Equal values share one Python integer, which saves most of the memory.
    values, which = np.zeros(1, dtype=object), np.zeros(len(words[0]), dtype=np.int64)
    for word in reversed(words):
        lows = np.unique(word)
        pairs = which * len(lows) + np.searchsorted(lows, word)
        distinct = np.unique(pairs)
        values = values[distinct // len(lows)] << WORD_OUTPUTS | lows[distinct % len(lows)].astype(
            object
        )
        which = np.searchsorted(distinct, pairs)
    return values[which]


def inverse_permutation(values: Array) -> Array:
    inverse = np.empty(len(values), dtype=np.int64)
    inverse[values] = np.arange(len(values))
    return inverse


def permutation_power(values: Array, exponent: int) -> Array:
    result, square = np.arange(len(values)), inverse_permutation(values) if exponent < 0 else values
    for bit in range(abs(exponent).bit_length()):
        result, square = square[result] if abs(exponent) >> bit & 1 else result, square[square]
    return result


def controlled_permutation(values: Array, count: int, state: int) -> Array:
    """Return the table that applies ``values`` where its first ``count`` bits hold ``state``."""
    wider = np.arange(len(values) << count)
    wider[state :: 1 << count] = values << count | state
    return wider


def moved_bits(values: Array, lines: Any) -> Array:
    """Return ``values`` with bit ``i`` moved to position ``lines[i]``, and no further bits."""
    result = np.zeros_like(values)
    for bit, line in enumerate(lines):
        result |= (values >> bit & 1) << int(line)
    return result


def changed_lines(values: Array) -> int:
    """Return the mask of the lines that do more than control."""
    return int(np.bitwise_or.reduce(values ^ np.arange(len(values))))


def states_of(lines: Sequence[int]) -> Array:
    """Return the states that count through ``lines``, the other lines being zero."""
    states = np.zeros(1, dtype=np.int64)
    for line in lines:
        states = np.concatenate((states, states + (1 << line)))
    return states


def _column(name: str, entries: Any) -> Array:
    """Return a copy of ``entries`` as a flat array of ``int64``, ``bool`` or Python integers."""
    try:
        size = -1 if isinstance(entries, str | bytes | Mapping | Set) else len(entries)
    except TypeError:
        size = -1
    except OverflowError:
        size = 1 << 63
    if size < 0:
        raise InputError(f"{name} must be a list, tuple or array, not {type(entries).__name__}")
    if size > 1 << MAX_TABLE_INPUTS:
        raise LimitError(f"a table has at most {MAX_TABLE_INPUTS} inputs, so 2**24 entries")
    try:
        column = np.array(entries)
    except ValueError:  # ragged rows, which the loop below names
        column = np.empty(0, dtype=object)
    if column.ndim == 1 and column.dtype.kind in "bi":
        return column if column.dtype == bool else column.astype(np.int64, copy=False)
    if column.ndim == 1 and column.dtype == object and set(map(type, column)) == {int}:
        return column
    for index, entry in enumerate(entries):
        if not isinstance(entry, Integral | np.bool_):
            raise InputError(f"{name}[{index}] must be an integer, not {entry!r}")
    return np.array([int(entry) for entry in entries], dtype=object)
