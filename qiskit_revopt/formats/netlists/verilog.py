"""Gate-level Verilog: wires, ``assign``, the gate primitives and instances of modules."""

from collections.abc import Sequence

from ...core.errors import InputError, LimitError
from ...core.gf2.netlist import Netlist
from ..lines import MAX_LINES
from ..text import quoted
from .hierarchy import UnevenPinError, flattened
from .modules import (
    MAX_GATES,
    NO_LATCHES,
    Instance,
    Logic,
    Module,
    Signal,
    all_of,
    any_of,
    check_size,
    error_at,
    negated,
    parity,
)
from .verilog_expressions import Expressions
from .verilog_tokens import END, NAME, NotGateLevelError, Tokens

_PRIMITIVES: dict[str, Logic] = {
    "and": all_of,
    "nand": negated(all_of),
    "or": any_of,
    "nor": negated(any_of),
    "xor": parity,
    "xnor": negated(parity),
    "buf": parity,
    "not": negated(parity),
}
_DIRECTIONS = ("input", "output")
_NETS = ("wire", "tri", "logic", "reg")
_SUPPLIES: dict[str, Logic] = {"supply0": parity, "supply1": all_of}


def read_verilog(text: str) -> Netlist:
    """The netlist is the one module that no other uses.

    Raises:
        NotGateLevelError: If the file needs Yosys.
    """
    tokens, modules = Tokens(text), dict[str, Module]()
    gates = 0
    try:
        while tokens.kind != END or not modules:
            reader = _ModuleReader(tokens)
            if reader.name in modules:
                raise InputError(f"module {quoted(reader.name)} is defined twice")
            modules[reader.name] = reader.read()
            gates += len(modules[reader.name].gates)
            check_size(gates, MAX_GATES, "gates")
    except RecursionError:
        raise LimitError(f"line {tokens.line}: the expression is nested too deeply") from None
    except InputError as error:
        located = type(error)(f"line {tokens.line}: {error}")
        if isinstance(error, NotGateLevelError):
            _check_behaviour(Tokens(text))
        raise located from None
    used = {instance.module for module in modules.values() for instance in module.instances}
    top = _top({name: module.line for name, module in modules.items()}, used)
    try:
        return flattened(modules, top).netlist()
    except UnevenPinError as error:
        raise NotGateLevelError(str(error)) from None


def _top(lines: dict[str, int], used: set[str]) -> str:
    top, *others = [name for name in lines if name not in used] or [next(iter(lines), "")]
    if others:
        names = f"{quoted(top)} and {quoted(others[0])}"
        raise error_at(lines[others[0]], f"{names} could both be the top module; keep one")
    return top


def _check_behaviour(tokens: Tokens) -> None:
    """Refuse a clock without waiting for Yosys, and two tops, of which it would choose one."""
    lines, used = dict[str, int](), set[str]()
    while tokens.kind != END:
        if tokens.symbol in ("posedge", "negedge", "always_latch"):
            raise error_at(tokens.line, f"{tokens.text} makes a latch; {NO_LATCHES}") from None
        if tokens.accept("module"):
            lines[tokens.text] = tokens.line
            tokens.take()
        else:
            used.add(tokens.take())
    _top(lines, used)


class _ModuleReader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._module = tokens, Module(tokens.line)
        self._expressions = Expressions(tokens, self._module)
        self._directions: dict[str, str] = {}
        # In a list of declarations, each name takes these from the one before it.
        self._direction, self._range = "", range(0)
        tokens.expect("module")
        self.name = tokens.name()

    def read(self) -> Module:
        tokens, module = self._tokens, self._module
        if tokens.accept("(") and not tokens.accept(")"):
            module.ports = tokens.listed(self._port, ")")
        tokens.expect(";")
        while tokens.symbol != "endmodule":
            self._statement()
        bits = 0
        for name in module.ports:
            if name not in self._directions:
                raise InputError(f"port {quoted(name)} is declared neither input nor output")
            ports = module.inputs if self._directions[name] == "input" else module.outputs
            ports[name] = self._expressions.signals(name)
            bits += len(ports[name])
            check_size(bits, 2 * MAX_LINES, "inputs and outputs")
        if strays := self._directions.keys() - set(module.ports):
            raise InputError(
                f"{quoted(min(strays))} is missing from the ports of {quoted(self.name)}"
            )
        tokens.take()
        return module

    def _port(self) -> str:
        if self._tokens.symbol in _DIRECTIONS:
            self._declaration_head()
        return self._declared() if self._direction else self._tokens.name()

    def _statement(self) -> None:
        tokens = self._tokens
        if tokens.accept("assign"):
            self._skip_delay()
            tokens.listed(lambda: self._assign(self._expressions.target()), ";")
        elif tokens.symbol in (*_DIRECTIONS, *_NETS):
            self._declaration_head()
            tokens.listed(self._declared, ";")
        elif tokens.symbol in _PRIMITIVES:
            kind = tokens.take()
            self._skip_delay()
            tokens.listed(lambda: self._primitive(kind), ";")
        elif tokens.symbol in _SUPPLIES:
            logic, line = _SUPPLIES[tokens.take()], tokens.line
            for name in tokens.listed(tokens.name, ";"):
                self._module.define(name, line, logic, [])
        elif tokens.kind == NAME:
            kind = tokens.take()
            tokens.listed(lambda: self._instance(kind), ";")
        elif not tokens.accept(";"):
            raise tokens.unexpected("a wire, an assign, a gate or endmodule")

    def _declaration_head(self) -> None:
        tokens = self._tokens
        self._direction = tokens.take() if tokens.symbol in _DIRECTIONS else ""
        if tokens.symbol in _NETS:
            tokens.take()
        self._expressions.has_signs |= tokens.accept("signed")
        self._range = self._expressions.indices() if tokens.accept("[") else range(0)

    def _declared(self) -> str:
        name = self._tokens.name()
        if self._range and self._expressions.ranges.setdefault(name, self._range) != self._range:
            raise InputError(f"{quoted(name)} is declared with two different ranges")
        if (
            self._direction
            and self._directions.setdefault(name, self._direction) != self._direction
        ):
            raise InputError(f"{quoted(name)} is declared both input and output")
        if self._tokens.symbol == "=":
            self._assign(self._expressions.signals(name))
        return name

    def _assign(self, targets: Sequence[Signal]) -> None:
        line = self._tokens.line
        self._tokens.expect("=")
        for target, source in zip(targets, self._expressions.bits(len(targets)), strict=True):
            self._module.define(target, line, parity, [source])

    def _skip_delay(self) -> None:
        tokens = self._tokens
        if tokens.accept("#") and tokens.take() == "(":
            while tokens.kind != END and tokens.take() != ")":
                pass

    def _primitive(self, kind: str) -> None:
        tokens, line = self._tokens, self._tokens.line
        if tokens.kind == NAME:
            tokens.take()
        tokens.expect("(")
        pins = tokens.listed(lambda: self._expressions.bits(1)[0], ")")
        outputs = len(pins) - 1 if kind in ("buf", "not") else 1
        if len(pins) < 2 or not all(isinstance(pin, str) for pin in pins[:outputs]):
            raise InputError(f"{kind} needs a wire for its output, and then its inputs")
        for output in pins[:outputs]:
            self._module.define(output, line, _PRIMITIVES[kind], pins[outputs:])

    def _instance(self, kind: str) -> None:
        tokens, line = self._tokens, self._tokens.line
        pins: dict[str | int, Sequence[Signal]] = {}

        def signals() -> Sequence[Signal]:
            return [] if tokens.symbol in (",", ")") else self._expressions.bits()

        def connect() -> None:
            if not tokens.accept("."):
                pins[len(pins)] = signals()
                return
            if (port := tokens.name()) in pins:
                raise InputError(f"port {quoted(port)} is connected twice")
            tokens.expect("(")
            pins[port] = signals()
            tokens.expect(")")

        tokens.name()
        tokens.expect("(")
        tokens.listed(connect, ")")
        self._module.instances.append(Instance(line, kind, pins))
        check_size(len(self._module.instances), MAX_GATES, "gates")
