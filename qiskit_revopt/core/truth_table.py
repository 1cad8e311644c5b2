"""``TruthTable``: a Boolean function as the list of its outputs, with don't-care entries."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from numbers import Integral
from typing import Any

import numpy as np

from .errors import InputError, LimitError
from .network import Array
from .options import checked_integer

MAX_TABLE_INPUTS = 24
MAX_TABLE_OUTPUTS = 63


class TruthTable:
    """An immutable function from ``num_inputs`` to ``num_outputs`` bits. Bit ``i`` is qubit ``i``.

    Args:
        values: The output for each input, in order: a list, tuple or array of length ``2**n``.
        num_outputs: By default, as many as the largest value needs.
        care: Which outputs matter. For each input, either a bit mask of them, or ``True`` for
            all and ``False`` for none; or one mask for every input. By default all matter.

    Attributes:
        values: The outputs, as a read-only ``int64`` array.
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
        if self._num_outputs > MAX_TABLE_OUTPUTS:
            raise LimitError(f"a table has at most {MAX_TABLE_OUTPUTS} outputs, not {num_outputs}")
        self._values = column.astype(np.int64, copy=False)
        _check_range("table", self._values, self._num_outputs)
        self._care = None if care is None else self._checked_care(care)

    def _checked_care(self, care: Any) -> Array | None:
        masks = _column("care", [care] if isinstance(care, Integral | np.bool_) else care)
        if isinstance(care, Integral | np.bool_):
            masks = masks.repeat(len(self))
        if len(masks) != len(self):
            raise InputError(f"care has {len(masks)} entries, but the table has {len(self)}")
        if masks.dtype == bool:
            masks = masks * np.int64(self._all_outputs)
        _check_range("care", masks, self._num_outputs)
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
    def care(self) -> Array:
        masks = np.int64(self._all_outputs) if self._care is None else self._care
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
        return self._values[index].tolist()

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
        return hash((self.num_outputs, self._values.tobytes()))

    def __repr__(self) -> str:
        if len(self) > 64:
            return f"<TruthTable of {self.num_inputs} inputs and {self.num_outputs} outputs>"
        care = "" if self.is_complete else f", care={self.care.tolist()}"
        return f"TruthTable({list(self)}, num_outputs={self.num_outputs}{care})"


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
    """Return a copy of ``entries`` as a flat array of ``int64`` or ``bool``."""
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
    for index, entry in enumerate(entries):
        if not isinstance(entry, Integral | np.bool_):
            raise InputError(f"{name}[{index}] must be an integer, not {entry!r}")
        if int(entry).bit_length() > MAX_TABLE_OUTPUTS:
            raise LimitError(
                f"{name}[{index}] is out of range: a table has at most {MAX_TABLE_OUTPUTS} outputs"
            )
    return np.array([int(entry) for entry in entries], dtype=np.int64)


def _check_range(name: str, column: Array, num_bits: int) -> None:
    if (outside := np.flatnonzero(column >> num_bits)).size:
        raise InputError(
            f"{name}[{outside[0]}] = {column[outside[0]]} is out of range: "
            f"with {num_bits} outputs, values run from 0 to {(1 << num_bits) - 1}"
        )
