"""``Wires``: the values that are still needed, each as the XOR of some lines.

A CNOT gate changes which lines those are, and loses no value. So a parity is formed on one of its
own lines, and left there unless undoing that shortens the other values.
"""

from collections import Counter, defaultdict
from collections.abc import Collection

from ...core.gates import Gate, cnot


class Wires:
    """The live values of one sweep.

    Attributes:
        lines_of: The lines whose XOR is each value.
        values_on: The values that each line is part of.
        gates: Where the CNOT gates go.
    """

    def __init__(self, gates: list[Gate]) -> None:
        self.lines_of: dict[int, set[int]] = {}
        self.values_on: dict[int, set[int]] = defaultdict(set)
        self.gates = gates

    def add(self, value: int, lines: set[int]) -> None:
        self.lines_of[value] = lines
        for line in lines:
            self.values_on[line].add(value)

    def remove(self, value: int) -> set[int]:
        for line in (lines := self.lines_of.pop(value)):
            self.values_on[line].remove(value)
        return lines

    def cnot(self, control: int, target: int) -> None:
        self.gates.append(cnot(control, target))
        for value in self.values_on[target]:
            self.lines_of[value] ^= {control}
        self.values_on[control] ^= self.values_on[target]

    def form(self, value: int, busy: Collection[int]) -> int | None:
        """Bring ``value`` onto one line, unless all its lines are ``busy``. Return that line."""
        lines = self.lines_of[value]

        def growth(line: int) -> int:
            return sum(
                len(lines) + 1 - 2 * len(self.lines_of[other] & lines)
                for other in self.values_on[line]
            )

        if not (free := sorted((line for line in lines if line not in busy), reverse=True)):
            return None
        target = min(free, key=growth) if len(free) > 1 else free[0]
        self.form_on(value, target)
        return target

    def form_on(self, value: int, target: int) -> None:
        if target not in self.lines_of[value]:
            self.cnot(target, max(self.lines_of[value]))
        for line in sorted(self.lines_of[value] - {target}):
            self.cnot(line, target)

    def tidy(self, target: int) -> None:
        """Add to ``target`` each line for which that shortens more values than it lengthens."""
        shared = Counter(line for value in self.values_on[target] for line in self.lines_of[value])
        total = shared.pop(target, 0)
        for line in sorted(line for line, count in shared.items() if 2 * count > total):
            self.cnot(line, target)
