"""Compute, add to the outputs, uncompute: a line for each AND, and none for an XOR.

After Meuli, Soeken, Campbell, Roetteler and De Micheli (arXiv:1908.01609). An AND takes no line
either if only outputs read it, or if it is only ever read in an XOR with one line's value, which
it then overwrites. The second rule makes a chain of carries a ripple adder.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ...core.gates import Z_ANGLE, Gate, cnot, phase, toffoli
from .schedule import SIGN, Schedule, Sinks
from .wires import Wires

# Stands for the newest AND until it has a line.
_NEW = -2


class Style(NamedTuple):
    """What a sweep may do.

    Attributes:
        overwrites: An AND may go onto a line in use, from where no measurement can erase it.
        goes_direct: An AND may go straight onto an output.
        uncomputes: The work lines return to zero. The inputs are restored in any case.
    """

    overwrites: bool = True
    goes_direct: bool = True
    uncomputes: bool = True


def swept(
    schedule: Schedule,
    sinks: Sinks,
    first_step: int,
    lines_of: Callable[[int], Iterable[int]],
    clean: Sequence[int],
    style: Style,
) -> list[Gate] | None:
    """Return gates that add each node to its sinks, or ``None`` if ``clean`` has too few lines.

    Args:
        lines_of: Returns the lines whose XOR is a node from before ``first_step``.
    """
    sweep = _Sweep(schedule, sinks, clean, style)
    cone = schedule.cone(sinks.keys() - {0}, first_step)
    made = {node for node in cone if schedule.step_of[node] >= first_step}
    reads = sweep.reads
    reads.update(literal >> 1 for node in made for literal in schedule.operands[node])
    kept = [] if style.uncomputes else schedule.leaves
    reads.update(kept)
    sweep.add_outputs(sinks.get(0, []), (), ())
    for node in sorted(cone - made | {*kept}):
        sweep.wires.add(node, set(lines_of(node)))
        sweep.settle(node)
    for step in sorted({schedule.step_of[node] for node in made}):
        nodes = [node for node in schedule.steps[step] if node in made]
        if not step:
            sweep.linear(nodes)
        elif not sweep.product(nodes[0], nodes[1:]):
            return None
    for leaf in kept:
        sweep.wires.form_on(leaf, *lines_of(leaf))
    return sweep.gates + sweep.undoing() if style.uncomputes else sweep.gates


class _Sweep:
    def __init__(
        self, schedule: Schedule, sinks: Sinks, clean: Sequence[int], style: Style
    ) -> None:
        self.gates = list[Gate]()
        self.wires = Wires(self.gates)
        self.reads = Counter[int]()  # how often each value will yet be read
        self._operands, self._sinks = schedule.operands, dict(sinks)
        self._clean, self._style = iter(clean), style
        self._on_outputs = set[int]()

    def undoing(self) -> list[Gate]:
        positions = reversed(range(len(self.gates)))
        return [self.gates[at] for at in positions if at not in self._on_outputs]

    def linear(self, nodes: list[int]) -> None:
        for node in nodes:
            self._sum(node)
            self._tidy([node])

    def product(self, node: int, sums: list[int]) -> bool:
        """Make an AND and the XORs after it. Return whether there was a line for it."""
        wires, controls = self.wires, self._controls(node)
        for literal in self._operands[node]:
            self._release(literal >> 1)
        wires.add(node, set() if controls is None else {_NEW})
        self.settle(node)
        for each in sums:
            self._sum(each)
        if controls is not None and wires.values_on[_NEW] and not self._place(controls):
            return False
        for each in (node, *sums):
            if each in wires.lines_of:
                self.settle(each)
        for line in controls or ():
            wires.tidy(line)
        self._tidy([node, *sums])
        return True

    def settle(self, node: int) -> None:
        """Add a value to its sinks once it is on one line, or at the last moment."""
        lines, is_dead = self.wires.lines_of[node], not self.reads[node]
        if node in self._sinks and (is_dead or len(lines) == 1):
            if _NEW in lines:
                return
            targets = self._sinks.pop(node)
            for line in sorted(lines):
                for target in targets:
                    self.add_outputs([target], [line], ())
        if is_dead:
            self.wires.remove(node)

    def add_outputs(self, targets: list[int], ones: Iterable[int], zeros: Iterable[int]) -> None:
        """Add one product to all ``targets``."""
        start, lines = len(self.gates), [target for target in targets if target != SIGN]
        if SIGN in targets:
            self.gates.append(phase(Z_ANGLE, ones, zeros))
        if lines and (ones or zeros):
            spread = [cnot(lines[0], line) for line in lines[1:]]
            self.gates += *spread, toffoli(lines[0], ones, zeros), *spread
        elif lines:
            self.gates += map(toffoli, lines)
        self._on_outputs.update(range(start, len(self.gates)))

    def _sum(self, node: int) -> None:
        a, b = (literal >> 1 for literal in self._operands[node])
        self.wires.add(node, self.wires.lines_of[a] ^ self.wires.lines_of[b])
        self._release(a)
        self._release(b)
        self.settle(node)

    def _release(self, node: int) -> None:
        self.reads[node] -= 1
        self.settle(node)

    def _tidy(self, nodes: list[int]) -> None:
        for node in nodes:
            if self.reads[node] > 1 and len(self.wires.lines_of[node]) > 1:
                for line in sorted(self.wires.lines_of[node], reverse=True):
                    self.wires.tidy(line)

    def _controls(self, node: int) -> dict[int, int] | None:
        """Form the factors. Return the value that each line must hold, unless they contradict."""
        controls: dict[int, int] = {}
        for literal in sorted(
            self._operands[node], key=lambda each: len(self.wires.lines_of[each >> 1])
        ):
            if (line := self.wires.form(literal >> 1, controls)) is not None:
                controls[line] = ~literal & 1
            elif (
                sum(controls[each] for each in self.wires.lines_of[literal >> 1]) % 2 == literal & 1
            ):
                return None
        return controls

    def _place(self, controls: dict[int, int]) -> bool:
        wires, style = self.wires, self._style
        ones, zeros = ([line for line in controls if controls[line] == bit] for bit in (1, 0))
        values = wires.values_on.pop(_NEW)
        for value in values:
            wires.lines_of[value].remove(_NEW)
        if not any(self.reads[value] for value in values):
            counts = Counter(target for value in values for target in self._sinks[value])
            targets = sorted(target for target, count in counts.items() if count % 2)
            if style.goes_direct or targets == [SIGN]:
                self.add_outputs(targets, ones, zeros)
                return True
        beside = sorted(wires.lines_of[min(values)] - controls.keys()) if style.overwrites else []
        target = next((line for line in beside if wires.values_on[line] == values), None)
        if target is None:
            if (target := next(self._clean, None)) is None:
                return False
            wires.values_on[target] = values
            for value in values:
                wires.lines_of[value].add(target)
        self.gates.append(toffoli(target, ones, zeros))
        return True
