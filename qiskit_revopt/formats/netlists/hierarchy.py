"""Instances of other modules, and of Yosys's own cells, written out as plain gates."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import count

from ...core.errors import InputError, LimitError
from ..text import quoted
from .modules import (
    MAX_GATES,
    NO_LATCHES,
    Instance,
    Logic,
    Module,
    Signal,
    all_of,
    any_of,
    choice,
    error_at,
    negated,
    parity,
)

_STATEFUL = re.compile(r"\$_?(a|s|al)?(d?ff|dlatch|sr|mem)", re.IGNORECASE)


def _cell(pins: str, logic: Logic) -> Module:
    cell = Module(inputs={pin: [pin] for pin in pins}, outputs={"Y": ["Y"]}, ports=[*pins, "Y"])
    cell.define("Y", 0, logic, pins)
    return cell


_CELLS = {
    "$_BUF_": _cell("A", parity),
    "$_NOT_": _cell("A", negated(parity)),
    "$_AND_": _cell("AB", all_of),
    "$_NAND_": _cell("AB", negated(all_of)),
    "$_OR_": _cell("AB", any_of),
    "$_NOR_": _cell("AB", negated(any_of)),
    "$_XOR_": _cell("AB", parity),
    "$_XNOR_": _cell("AB", negated(parity)),
    "$_ANDNOT_": _cell("AB", lambda graph, x: graph.both(x[0], x[1] ^ 1)),
    "$_ORNOT_": _cell("AB", lambda graph, x: graph.both(x[0] ^ 1, x[1]) ^ 1),
    "$_MUX_": _cell("ABS", choice),
    "$_NMUX_": _cell("ABS", negated(choice)),
    "$_AOI3_": _cell("ABC", lambda graph, x: graph.both(all_of(graph, x[:2]) ^ 1, x[2] ^ 1)),
    "$_OAI3_": _cell("ABC", lambda graph, x: graph.both(any_of(graph, x[:2]), x[2]) ^ 1),
    "$_AOI4_": _cell("ABCD", lambda g, x: g.both(all_of(g, x[:2]) ^ 1, all_of(g, x[2:]) ^ 1)),
    "$_OAI4_": _cell("ABCD", lambda g, x: g.both(any_of(g, x[:2]), any_of(g, x[2:])) ^ 1),
}


class UnevenPinError(InputError):
    """A pin and its port differ in width."""


def flattened(modules: dict[str, Module], top: str) -> Module:
    """Return ``top`` with gates in the place of its instances."""
    if not modules[top].instances:
        return modules[top]
    library = _CELLS | modules
    _check_instances(library, top)
    flat = replace(modules[top], gates=dict(modules[top].gates), instances=[])
    numbers = count(1)
    pending = [(0, instance) for instance in modules[top].instances]
    while pending:
        outer, instance = pending.pop()
        inner, module = next(numbers), library[instance.module]
        try:
            for name, (line, logic, operands) in module.gates.items():
                inside = [(inner, operand) for operand in operands]
                flat.define((inner, name), line or instance.line, logic, inside)
            for is_input, formal, actual in _connections(instance, module):
                ends = (inner, formal), (outer, actual) if outer else actual
                driven, driver = ends if is_input else ends[::-1]
                flat.define(driven, instance.line, parity, [driver])
        except InputError as error:
            raise type(error)(f"line {instance.line}: {error}") from None
        pending += [(inner, nested) for nested in module.instances]
    return flat


def _connections(instance: Instance, module: Module) -> Iterator[tuple[bool, Signal, Signal]]:
    """Yield whether a bit is an input, and its signals inside and outside the instance."""
    for pin, actuals in instance.pins.items():
        port = module.ports[pin] if isinstance(pin, int) and pin < len(module.ports) else str(pin)
        formals: Sequence[Signal] | None = module.inputs.get(port, module.outputs.get(port))
        if formals is None:
            raise InputError(f"{quoted(instance.module)} has no port {quoted(port)}")
        if actuals and len(actuals) != len(formals):
            raise UnevenPinError(f"port {quoted(port)} has {len(formals)} bits, not {len(actuals)}")
        for formal, actual in zip(formals, actuals, strict=False):
            yield port in module.inputs, formal, actual


def _check_instances(library: dict[str, Module], top: str) -> None:
    """Count the gates first: a few lines of nested instances can stand for billions."""
    uses: dict[str, list[str]] = {}
    pending = [top]
    while pending:
        if (name := pending.pop()) in uses:
            continue
        for line, used, _ in library[name].instances:
            if used not in library and _STATEFUL.match(used):
                raise error_at(line, f"{quoted(used)} is a latch; {NO_LATCHES}")
            if used not in library:
                raise error_at(line, f"{quoted(used)} is not defined in this file")
        uses[name] = [instance.module for instance in library[name].instances]
        pending += uses[name]
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        name = error.args[1][0]
        raise error_at(library[name].line, f"{quoted(name)} contains itself") from None
    sizes: dict[str, int] = {}
    for name in order:
        sizes[name] = len(library[name].gates)
        for line, used, pins in library[name].instances:
            sizes[name] += 1 + sizes[used] + sum(map(len, pins.values()))
            if sizes[name] > MAX_GATES:
                raise LimitError(f"line {line}: written out, past the limit of {MAX_GATES:,} gates")
