"""Bristol Fashion, and the older Bristol format with its one row of widths."""

from itertools import accumulate, chain, pairwise

from ...core.errors import InputError
from ...core.gf2.netlist import Netlist
from ..lines import MAX_LINES
from ..text import Rows, count_of, quoted, words
from .modules import MAX_GATES, Logic, Module, all_of, check_size, negated, parity

_MAX_WIRES = 1 << 32
# The operands of each result, and its logic.
_GATES: dict[str, tuple[int, Logic]] = {
    "XOR": (2, parity),
    "AND": (2, all_of),
    "MAND": (2, all_of),
    "INV": (1, negated(parity)),
    "NOT": (1, negated(parity)),
    "EQW": (1, parity),
    "EQ": (1, parity),
}


def read_bristol(text: str) -> Netlist:
    """The inputs are the first wires, as the words ``x0``, ``x1``, …, and the outputs the last."""
    rows, module = Rows(text), Module()
    statements = filter(None, map(words, rows))
    with rows.located():
        sizes = next(statements, [])
        if len(sizes) != 2:
            raise InputError("Bristol Fashion opens with the numbers of gates and wires")
        num_gates = count_of("the gate count", sizes[:1], MAX_GATES, "gates")
        num_wires = count_of("the wire count", sizes[1:], _MAX_WIRES, "wires")
        second = _numbers(next(statements, []))
        third = next(statements, [])
        if len(second) == 3 and not (third and third[-1].isdigit()):
            inputs, outputs, ahead = second[:2], second[2:], [third] if third else []
        else:
            inputs, outputs, ahead = _widths(second), _widths(_numbers(third)), []
        for widths, unit in ((inputs, "inputs"), (outputs, "outputs")):
            check_size(sum(widths), MAX_LINES, unit)
            if sum(widths) > num_wires:
                raise InputError(f"there are more {unit} than the {num_wires} wires")
        module.line, count = rows.number, 0
        for count, row in enumerate(chain(ahead, statements), 1):
            if count > num_gates:
                raise InputError(f"there are more gates than the {num_gates} of the header")
            _define(module, row, num_wires, rows.number)
        if count < num_gates:
            raise InputError(f"the file ends after {count} of its {num_gates} gates")
    spans = pairwise(accumulate(inputs, initial=0))
    module.inputs = {f"x{i}": range(*span) for i, span in enumerate(spans) if inputs[i]}
    module.outputs = {"y": range(num_wires - sum(outputs), num_wires)} if any(outputs) else {}
    return module.netlist()


def _numbers(row: list[str]) -> list[int]:
    if not row or not all(word.isdecimal() and len(word) < 19 for word in row):
        raise InputError(f"expected whole numbers, not {quoted(' '.join(row))}")
    return list(map(int, row))


def _widths(numbers: list[int]) -> list[int]:
    if numbers[0] != len(numbers) - 1:
        raise InputError(f"expected {numbers[0]} widths, not {len(numbers) - 1}")
    return numbers[1:]


def _define(module: Module, row: list[str], num_wires: int, line: int) -> None:
    name = row[-1].upper()
    if name not in _GATES:
        raise InputError(f"unknown gate {quoted(row[-1])}")
    arity, logic = _GATES[name]
    numbers = _numbers(row[:-1])
    wires = numbers[2:]
    count = len(wires) // (arity + 1)
    if not count or numbers[:2] != [arity * count, count] or len(wires) % (arity + 1):
        raise InputError(f"the wires of {name} do not match its counts of inputs and outputs")
    if name == "EQ":  # its operand is a constant, not a wire
        if count > 1 or wires[0] > 1:
            raise InputError("EQ sets one wire to 0 or 1")
        logic = all_of if wires.pop(0) else parity
    if max(wires) >= num_wires:
        raise InputError(f"wire {max(wires)} is past the {num_wires} wires of the header")
    for index, result in enumerate(wires[-count:]):
        module.define(result, line, logic, wires[index:-count:count])
