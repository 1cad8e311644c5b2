"""Verilog's bitwise and logical expressions, as gates.

An operand is widened to its context before any operator acts: in ``y[3:0] = ~a[1:0]`` the upper
bits of ``y`` are 1 (IEEE 1364-2005, section 5.4). So a value is a function of that width.
"""

import re
from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

from ...core.errors import InputError
from ..lines import MAX_LINES
from ..text import quoted
from .modules import (
    MAX_GATES,
    Logic,
    Module,
    Signal,
    all_of,
    any_of,
    check_size,
    choice,
    negated,
    parity,
)
from .verilog_tokens import NAME, NUMBER, NotGateLevelError, Tokens

# Named bits are strings, and the steps of an expression are numbers.
_ZERO, _ONE = 0, 1
_MAX_OPERANDS = 4 * MAX_GATES
_NOT = negated(parity)
_BITWISE: dict[str, Logic] = {"&": all_of, "|": any_of, "^": parity, "~^": _NOT, "^~": _NOT}
_REDUCTIONS = _BITWISE | {"~&": negated(all_of), "~|": negated(any_of), "!": negated(any_of)}
_PRECEDENCE = {"||": 1, "&&": 2, "|": 3, "^": 4, "~^": 4, "^~": 4, "&": 5, "==": 6, "!=": 6}
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_CONSTANT = re.compile(r"([0-9]{0,9})'([bodh])([0-9a-fx?]+)")


class Value(NamedTuple):
    """Its own width, and the way to its bits, lowest first, at that or a greater one."""

    width: int
    bits: Callable[[int], Sequence[Signal]]


class Expressions:
    """Reads the expressions of one module, and defines their gates in it.

    Attributes:
        ranges: The indices of each vector, from its lowest bit on.
        has_signs: Whether anything is declared ``signed``, and so may widen with its sign.
    """

    def __init__(self, tokens: Tokens, module: Module) -> None:
        self.ranges: dict[str, range] = {}
        self.has_signs, self._operands = False, 0
        self._tokens, self._module, self._numbers = tokens, module, count(2)
        module.define(_ZERO, module.line, parity, [])
        module.define(_ONE, module.line, all_of, [])

    def signals(self, name: str, indices: range | None = None) -> list[Signal]:
        """A blank keeps the bit ``a [0]`` apart from an escaped name ``a[0]``."""
        if name not in self.ranges:
            return [name]
        return [f"{name} [{index}]" for index in indices or self.ranges[name]]

    def indices(self) -> range:
        """Read ``3]`` or ``3:0]``."""
        high = self._tokens.integer()
        low = self._tokens.integer() if self._tokens.accept(":") else high
        self._tokens.expect("]")
        check_size(abs(high - low) + 1, MAX_LINES, "bits in a vector")
        return range(low, high + 1) if low <= high else range(low, high - 1, -1)

    def target(self) -> list[Signal]:
        """Read a name, a part of a vector, or a concatenation of those."""
        tokens = self._tokens
        if tokens.accept("{"):
            return self._joined(self.target)
        name = tokens.name()
        if not tokens.accept("["):
            return self.signals(name)
        indices, declared = self.indices(), self.ranges.get(name, range(0))
        for index in (indices[0], indices[-1]):
            if index not in declared:
                raise InputError(f"{quoted(name)} is declared with no bit {index}")
        if len(indices) > 1 and indices.step != declared.step:
            raise InputError(f"the range runs against the declaration of {quoted(name)}")
        return self.signals(name, indices)

    def bits(self, width: int = 0) -> Sequence[Signal]:
        """Read an expression, and return its bits: ``width`` of them, or as many as it has."""
        value = self._conditional()
        return value.bits(max(width, value.width))[: width or None]

    def _gate(self, logic: Logic, operands: Sequence[Signal]) -> Signal:
        signal = next(self._numbers)
        self._module.define(signal, self._tokens.line, logic, operands)
        return signal

    def _fixed(self, signals: Sequence[Signal]) -> Value:
        def widened(width: int) -> Sequence[Signal]:
            if width > len(signals) and self.has_signs:
                raise NotGateLevelError("a value that may be signed is widened")
            self._spend(width - len(signals))
            return [*signals, *[_ZERO] * (width - len(signals))]

        self._spend(len(signals))
        return Value(len(signals), widened)

    def _spend(self, bits: int) -> None:
        self._operands += bits
        check_size(self._operands, _MAX_OPERANDS, "bits in operands")

    def _bitwise(self, logic: Logic, values: Sequence[Value], *shared: Signal) -> Value:
        def bits(width: int) -> Sequence[Signal]:
            columns = zip(*(value.bits(width) for value in values), strict=True)
            return [self._gate(logic, [*column, *shared]) for column in columns]

        return Value(max(value.width for value in values), bits)

    def _reduced(self, logic: Logic, value: Value) -> Signal:
        return self._gate(logic, value.bits(value.width))

    def _conditional(self) -> Value:
        value = self._binary(1)
        if not self._tokens.accept("?"):
            return value
        high = self._conditional()
        self._tokens.expect(":")
        return self._bitwise(choice, [self._conditional(), high], self._reduced(any_of, value))

    def _binary(self, lowest: int) -> Value:
        tokens, value = self._tokens, self._unary()
        while (precedence := _PRECEDENCE.get(tokens.symbol, 0)) >= lowest:
            operator = tokens.take()
            values = [value, self._binary(precedence + 1)]
            # One gate for a whole chain, so that a long sum of products does not nest.
            while operator in ("&", "|", "^") and tokens.accept(operator):
                values.append(self._binary(precedence + 1))
            if operator in _BITWISE:
                value = self._bitwise(_BITWISE[operator], values)
            elif operator in ("&&", "||"):
                truths = [self._reduced(any_of, operand) for operand in values]
                value = self._fixed([self._gate(_BITWISE[operator[0]], truths)])
            else:
                logic = _REDUCTIONS["!" if operator == "==" else "|"]
                value = self._fixed([self._reduced(logic, self._bitwise(parity, values))])
        return value

    def _unary(self) -> Value:
        tokens = self._tokens
        if tokens.kind == NAME:
            return self._fixed(self.target())
        if tokens.accept("~"):
            return self._bitwise(_NOT, [self._unary()])
        if tokens.symbol in _REDUCTIONS:
            return self._fixed([self._reduced(_REDUCTIONS[tokens.take()], self._unary())])
        if tokens.accept("("):
            value = self._conditional()
            tokens.expect(")")
            return value
        if tokens.accept("{"):
            if not (tokens.kind == NUMBER and tokens.text.isdecimal()):
                return self._fixed(self._joined(self.bits))
            times = tokens.integer()
            tokens.expect("{")
            signals = self._joined(self.bits)
            tokens.expect("}")
            check_size(times * len(signals), MAX_LINES, "bits in a vector")
            return self._fixed(signals * times)
        if tokens.kind == NUMBER:
            return self._fixed(self._constant())
        raise tokens.unexpected("a signal")

    def _joined(self, part: Callable[[], Sequence[Signal]]) -> list[Signal]:
        """Read a concatenation after its opening brace. Its first part is the highest."""
        signals = list(reversed(part()))
        while self._tokens.accept(","):
            signals += reversed(part())
            check_size(len(signals), MAX_LINES, "bits in a vector")
        self._tokens.expect("}")
        return signals[::-1]

    def _constant(self) -> list[Signal]:
        """A digit ``x`` says that any value will do."""
        text = re.sub("[ _]", "", self._tokens.text.lower())
        match = _CONSTANT.fullmatch(text if "'" in text else f"'d{text}")
        try:
            number = int(re.sub("[x?]", "0", match[3]), _BASES[match[2]]) if match else None
        except ValueError:
            number = None
        if match is None or number is None:
            raise self._tokens.unexpected("an unsigned constant")
        self._tokens.take()
        width = int(match[1] or 0) or max(number.bit_length(), 32)
        check_size(width, MAX_LINES, "bits in a vector")
        return [_ONE if number >> bit & 1 else _ZERO for bit in range(width)]
