"""Adds any weighted sum of lines as a few rows of ripple-carry additions.

Each weight is split into digits ±2^k, which stand in column k. A row takes one digit from each
column, and a second from its lowest as the carry-in. A gap costs a clean line. Failing that,
any other line fills it, and a later row takes that line off again.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...core.functions.arithmetic import signed_digits
from ...core.gates import Gate, cnot, inverted, toffoli
from ...core.gf2.bits import set_bits
from ..paths.adders import in_place_adder, walking_adder
from .ripple_carry import ONE, ZERO, cuccaro_adder, takahashi_adder

# Filling gaps makes new digits: give up at this many rows for each original one.
_MAX_ROWS_PER_DIGIT = 8


def add_by_rows(
    register: Sequence[int],
    weights: Mapping[int, int],
    *,
    controls: Sequence[int] = (),
    clean: Sequence[int] = (),
    dirty: Sequence[int] = (),
    fewest_digits: bool = False,
    along_path: bool = False,
) -> list[Gate] | None:
    """Return gates that add the sum of ``weights[line] * line``, or ``None`` for lack of lines.

    Args:
        weights: The key ``ONE`` holds a constant, which needs clean lines.
        fewest_digits: Mix signs within a weight, where that saves digits.
        along_path: Lay each row along a path. There must be no ``controls``.
    """
    width = len(register)
    # For each column and line, the sum of its digits there.
    columns: list[Counter[int]] = [Counter() for _ in register]
    for line, weight in weights.items():
        for position, sign in (signed_digits if fewest_digits else _plain_digits)(weight, width):
            columns[position][line] = sign
    rows_left = _MAX_ROWS_PER_DIGIT * sum(map(len, columns)) + width
    gates: list[Gate] = []
    for low in range(width - 1):
        if not columns[low]:
            continue
        fillers = [*dirty, *register[:low], *(line for line in weights if line != ONE)]
        while _settle(columns, low):
            row = _take_row(
                register[low:], columns[low:], controls, list(clean), fillers, along_path
            )
            rows_left -= 1
            if row is None or rows_left < 0:
                return None
            gates += row
    _settle(columns, width - 1)
    return gates + [
        toffoli(register[-1], controls if line == ONE else [*controls, line])
        for line in columns[-1]
    ]


def _plain_digits(weight: int, width: int) -> Iterator[tuple[int, int]]:
    """Yield the binary digits of ``weight`` or, if those are fewer, of its negative."""
    sign = min((1, -1), key=lambda sign: (sign * weight % (1 << width)).bit_count())
    return ((position, sign) for position in set_bits(sign * weight % (1 << width)))


def _settle(columns: list[Counter[int]], low: int) -> bool:
    """Carry each line's repeated digits upwards. Return whether column ``low`` has any left."""
    for position in range(low, len(columns)):
        column = columns[position]
        for line, count in list(column.items()):
            pairs = int(count / 2)
            if pairs and position + 1 < len(columns):
                columns[position + 1][line] += pairs
            column[line] -= 2 * pairs
            if not column[line]:
                del column[line]
    return bool(columns[low])


def _take_row(
    register: Sequence[int],
    columns: list[Counter[int]],
    controls: Sequence[int],
    clean: list[int],
    fillers: Sequence[int],
    along_path: bool,
) -> list[Gate] | None:
    """Remove one row's digits from ``columns``, and return the gates that add them."""
    sign = 1 if columns[0].total() >= 0 else -1
    lowest = sorted(line for line, digit in columns[0].items() if digit == sign)
    carry = lowest[-1] if len(lowest) > 1 else ZERO
    used = {carry}
    if carry != ZERO:
        columns[0][carry] -= sign
    for_carries = [clean.pop()] if clean and carry == ZERO and len(columns) > 2 else []
    keeps_carries = carry != ZERO or bool(for_carries) or len(columns) == 2
    addend: list[int] = []
    copies: list[Gate] = []
    for position, column in enumerate(columns[:-1]):
        wanted = [line for line, digit in column.items() if digit == sign]
        fresh = [line for line in wanted if line not in used and line != ONE]
        is_free = keeps_carries and position == len(columns) - 2
        if fresh:
            line = entry = fresh[0]
        elif clean and wanted and ONE not in wanted:
            line, entry = wanted[0], clean.pop()
            copies.append(cnot(line, entry))
        elif clean or is_free:
            line = entry = ONE if ONE in wanted else ZERO
            for_carries += [] if is_free else [clean.pop()]
        else:
            line = entry = next((f for f in (*column, *fillers) if f >= 0 and f not in used), ZERO)
            if line == ZERO or (position, carry) == (0, ZERO):
                return None
        if line != ZERO:
            column[line] -= sign
        used.add(line)
        addend.append(entry)
    if along_path and keeps_carries:
        adder = walking_adder(register, addend, carry=carry, clean=for_carries)
    elif along_path:
        adder = in_place_adder(register, addend)
    elif keeps_carries:
        adder = cuccaro_adder(register, addend, carry=carry, controls=controls, clean=for_carries)
    else:
        adder = takahashi_adder(register, addend, controls=controls)
    return copies + (adder if sign > 0 else inverted(adder)) + copies
