"""What the readers share: gates on named signals, in any order, and their graph."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import takewhile
from operator import ne
from typing import NamedTuple

from ...core.errors import InputError, LimitError
from ...core.gf2.graph import FALSE, TRUE, Graph
from ...core.gf2.netlist import Netlist
from ..lines import MAX_LINES
from ..text import quoted

MAX_GATES = 1_000_000
MAX_NODES = 2 * MAX_GATES
NO_LATCHES = "an oracle has no memory, so only combinational logic can be read"

Signal = Hashable
Logic = Callable[[Graph, list[int]], int]

_INDEXED = re.compile(r"(.+)\[(-?[0-9]{1,9})\]")


def all_of(graph: Graph, literals: Iterable[int]) -> int:
    """Unlike ``Graph.all_of``, this keeps the file's order, in which cubes share their starts."""
    return reduce(graph.both, literals, TRUE)


def any_of(graph: Graph, literals: Iterable[int]) -> int:
    return all_of(graph, (literal ^ 1 for literal in literals)) ^ 1


def parity(graph: Graph, literals: Iterable[int]) -> int:
    """Of one literal this is a plain wire, and of none it is zero."""
    return reduce(graph.differ, literals, FALSE)


def negated(logic: Logic) -> Logic:
    return lambda graph, literals: logic(graph, literals) ^ 1


def choice(graph: Graph, literals: list[int]) -> int:
    low, high, select = literals
    return graph.differ(low, graph.both(select, graph.differ(low, high)))


def error_at(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


def check_size(count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise LimitError(f"the netlist is past the limit of {limit:,} {unit}")


def shown(signal: Signal) -> str:
    """Return a signal's name for a message. In an instance, a signal is (instance, name)."""
    return shown(signal[1]) if isinstance(signal, tuple) else quoted(str(signal))


class Gate(NamedTuple):
    line: int
    logic: Logic
    operands: Sequence[Signal]


class Instance(NamedTuple):
    """A use of another module. Each pin, by name or position, has its signals, lowest first."""

    line: int
    module: str
    pins: dict[str | int, Sequence[Signal]]


@dataclass
class Module:
    """A BLIF model, a Verilog module, or all of a flat file.

    Attributes:
        inputs, outputs: Each port's signals, lowest bit first.
        ports: The ports' names in the order that an instance may rely on.
    """

    line: int = 1
    inputs: dict[str, Sequence[Signal]] = field(default_factory=dict)
    outputs: dict[str, Sequence[Signal]] = field(default_factory=dict)
    ports: list[str] = field(default_factory=list)
    gates: dict[Signal, Gate] = field(default_factory=dict)
    instances: list[Instance] = field(default_factory=list)

    def define(self, signal: Signal, line: int, logic: Logic, operands: Sequence[Signal]) -> None:
        if signal in self.gates:
            first = self.gates[signal].line
            raise InputError(f"{shown(signal)} is already defined on line {first}")
        self.gates[signal] = Gate(line, logic, operands)
        check_size(len(self.gates), MAX_GATES, "gates")

    def netlist(self) -> Netlist:
        """Return the graph of the outputs. Gates that no output needs are passed over."""
        graph, literals = Graph(), {}
        inputs, outputs = _words(self.inputs), _words(self.outputs)
        for words, unit in ((inputs, "inputs"), (outputs, "outputs")):
            check_size(sum(map(len, words.values())), MAX_LINES, unit)
        if not outputs:
            raise error_at(self.line, "the netlist has no outputs")
        for signal in (signal for word in inputs.values() for signal in word):
            if signal in self.gates:
                raise error_at(self.gates[signal].line, f"the input {shown(signal)} is driven")
            literals[signal] = graph.leaf()
        results = [self._built(s, graph, literals) for word in outputs.values() for s in word]
        widths = tuple((name, len(word)) for name, word in inputs.items())
        return Netlist(graph, widths, tuple(results))

    def _built(self, output: Signal, graph: Graph, literals: dict[Signal, int]) -> int:
        stack, waiting = [(output, self.line)], set()
        while stack:
            signal, reader = stack[-1]
            if signal in literals:
                stack.pop()
                continue
            if signal not in self.gates:
                raise error_at(reader, f"{shown(signal)} is used but never defined")
            line, logic, operands = self.gates[signal]
            if missing := [operand for operand in operands if operand not in literals]:
                if signal in waiting:
                    loop = takewhile(partial(ne, signal), (s for s, _ in reversed(stack[:-1])))
                    names = (s for s in (signal, *loop) if s in waiting and _is_named(s))
                    raise error_at(line, f"{shown(next(names, signal))} is part of a loop")
                waiting.add(signal)
                stack += [(operand, line) for operand in reversed(missing)]
            else:
                waiting.discard(signal)
                literals[signal] = logic(graph, [literals[operand] for operand in operands])
                if len(graph.kinds) > MAX_NODES:
                    raise LimitError(f"line {line}: past the limit of {MAX_NODES:,} ANDs and XORs")
        return literals[output]


def _is_named(signal: Signal) -> bool:
    return isinstance(signal[1] if isinstance(signal, tuple) else signal, str)


def _words(ports: dict[str, Sequence[Signal]]) -> dict[str, Sequence[Signal]]:
    """Join the bits ``a[0]``, ``a[1]``, … into a word, if their numbers leave no gap."""
    numbered: dict[str, dict[int, str]] = {}
    for name, signals in ports.items():
        if len(signals) == 1 and (match := _INDEXED.fullmatch(name)):
            numbered.setdefault(match[1], {})[int(match[2])] = name
    joined: dict[str, list[Signal]] = {}
    word_of: dict[str, str] = {}
    for word, bits in numbered.items():
        if word not in ports and max(bits) - min(bits) < len(bits):
            joined[word] = [ports[bits[index]][0] for index in sorted(bits)]
            word_of.update(dict.fromkeys(bits.values(), word))
    names = dict.fromkeys(word_of.get(name, name) for name in ports)
    return {name: joined[name] if name in joined else ports[name] for name in names}
