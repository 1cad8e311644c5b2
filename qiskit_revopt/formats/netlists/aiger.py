"""AIGER, as text (``aag``) and in binary (``aig``): Biere, Heljanko and Wieringa, 2011."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ...core.errors import InputError
from ...core.gf2.graph import Graph
from ...core.gf2.netlist import Netlist
from ..lines import MAX_LINES
from ..text import Rows, count_of, decode, quoted
from .modules import MAX_GATES, NO_LATCHES, Module, Signal, all_of, parity

_SYMBOL = re.compile(r"([io])([0-9]{1,9})\s+(.+)")
_MAX_VARIABLES = 1 << 32


class _Header(NamedTuple):
    variables: int
    inputs: int
    outputs: int
    ands: int


def _signed_and(signs: Sequence[int], graph: Graph, literals: list[int]) -> int:
    return all_of(graph, map(int.__xor__, literals, signs))


_ANDS = {
    signs: partial(_signed_and, signs) for signs in [(0,), (1,), (0, 0), (0, 1), (1, 0), (1, 1)]
}


def read_aiger(data: bytes) -> Netlist:
    """A signal is an even literal. The header, not the extension, tells the two forms apart."""
    is_binary = data.startswith(b"aig ")
    rows = Rows(data.partition(b"\n")[0].decode("latin-1") if is_binary else decode(data))
    module = Module()
    module.define(0, 1, parity, [])

    def define(signal: Signal, literals: Sequence[int]) -> None:
        logic = _ANDS[tuple(literal & 1 for literal in literals)]
        module.define(signal, rows.number, logic, [literal & ~1 for literal in literals])

    with rows.located():
        header = _header(_next_row(rows, "the header"))
    if is_binary:
        text = data.split(b"\n", header.outputs + 1)
        data = text.pop() if len(text) > header.outputs + 1 else b""
        rows = Rows(b"\n".join(text).decode("latin-1"))
        next(iter(rows))
    with rows.located():
        inputs = _inputs(rows, header, is_binary)
        outputs = [f"o{index}" for index in range(header.outputs)]
        for output in outputs:
            define(output, _literals(rows, header, 1, "an output"))
        if is_binary:
            stream = iter(data)
            rows.number += 1
            for gate in range(header.inputs + 1, header.inputs + header.ands + 1):
                first = 2 * gate - _difference(stream)
                second = first - _difference(stream)
                if second < 0 or first == 2 * gate:
                    raise InputError(f"the binary data of AND gate {2 * gate} are damaged")
                define(2 * gate, [first, second])
            # ABC puts binary data into the comment, which follows the symbols.
            symbols = re.split(rb"(?m)^c", bytes(stream), maxsplit=1)[0]
            names = _symbols(Rows(decode(symbols)), header)
        else:
            for _ in range(header.ands):
                gate, *operands = _literals(rows, header, 3, "an AND gate")
                define(_variable(gate), operands)
            names = _symbols(rows, header)
    module.inputs = _ports(inputs, names["i"], "i")
    module.outputs = _ports(outputs, names["o"], "o")
    return module.netlist()


def _next_row(rows: Rows, expected: str) -> list[str]:
    if row := next(filter(None, map(str.split, rows)), None):
        return row
    raise InputError(f"the file ends before {expected}")


def _header(row: list[str]) -> _Header:
    if row[0] not in ("aag", "aig") or not 6 <= len(row) <= 10:
        raise InputError(f"expected 'aag' or 'aig' and five numbers, not {quoted(' '.join(row))}")
    if count_of("the latch count", row[3:4], _MAX_VARIABLES, "latches"):
        raise InputError(f"the header declares latches; {NO_LATCHES}")
    if any(extra.strip("0") for extra in row[6:]):
        raise InputError("the header declares properties for a model checker; make them outputs")
    header = _Header(
        count_of("the variable count", row[1:2], _MAX_VARIABLES, "variables"),
        count_of("the input count", row[2:3], MAX_LINES, "inputs"),
        count_of("the output count", row[4:5], MAX_LINES, "outputs"),
        count_of("the AND count", row[5:6], MAX_GATES, "gates"),
    )
    if header.variables < header.inputs + header.ands:
        raise InputError("the header declares fewer variables than inputs and AND gates")
    return header


def _literals(rows: Rows, header: _Header, count: int, expected: str) -> list[int]:
    row = _next_row(rows, expected)
    if len(row) != count or not all(word.isdecimal() and len(word) < 19 for word in row):
        raise InputError(f"expected {expected}, not {quoted(' '.join(row))}")
    literals = list(map(int, row))
    if max(literals) >> 1 > header.variables:
        raise InputError(f"literal {max(literals)} is past the {header.variables} variables")
    return literals


def _variable(literal: int) -> int:
    if literal & 1 or not literal:
        raise InputError(f"only an even literal above 0 can be defined, not {literal}")
    return literal


def _inputs(rows: Rows, header: _Header, is_binary: bool) -> Sequence[int]:
    if is_binary:
        return range(2, 2 * header.inputs + 2, 2)
    inputs: dict[int, None] = {}
    for _ in range(header.inputs):
        literal = _variable(*_literals(rows, header, 1, "an input"))
        if literal in inputs:
            raise InputError(f"input {literal} is declared twice")
        inputs[literal] = None
    return list(inputs)


def _difference(stream: Iterator[int]) -> int:
    """Return a number of seven bits a byte, lowest first. A set top bit says that more follow."""
    number = 0
    for shift, byte in zip(range(0, 42, 7), stream, strict=False):
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return number
    raise InputError("the binary data of the AND gates are cut short or damaged")


def _symbols(rows: Rows, header: _Header) -> dict[str, dict[int, str]]:
    names: dict[str, dict[int, str]] = {"i": {}, "o": {}}
    for row in filter(None, map(str.strip, rows)):
        if row.startswith("c"):
            break
        match = _SYMBOL.fullmatch(row)
        if not match or int(match[2]) >= (header.inputs if match[1] == "i" else header.outputs):
            raise InputError(f"expected the name of an input or output, not {quoted(row)}")
        names[match[1]][int(match[2])] = match[3]
    return names


def _ports(
    signals: Sequence[Signal], names: dict[int, str], prefix: str
) -> dict[str, Sequence[Signal]]:
    """With no names, all the bits are one word. A missing or repeated name is made up."""
    if not names:
        return {"x": signals} if signals else {}
    uses = Counter(names.values())
    ports: dict[str, Sequence[Signal]] = {}
    for index, signal in enumerate(signals):
        name = names.get(index, "")
        if uses[name] != 1:
            name = f"{prefix}{index}"
            while name in uses:
                name += "_"
        ports[name] = [signal]
    return ports
