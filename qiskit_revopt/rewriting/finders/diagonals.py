"""Gathers the controlled phases that can meet into one ``Diagonal`` each."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...analysis.facts import changed_lines
from ...core.functions.base import functions_in
from ...core.functions.diagonal import Diagonal, diagonal_on, phases_of
from ...core.gates import PHASE, Z_ANGLE, Gate, X
from ...core.network import Network
from ..cancellation import cancel_gates

# Fewer signs than this are logic, and stay with the Toffoli gates.
_FEWEST_SIGNS = 4
# The most gates that a phase is checked against one by one.
_LOOK_BACK = 256


def has_diagonals(network: Network) -> bool:
    """Whether ``with_diagonals`` may find any."""
    angles = network.args[(network.kinds == PHASE) & (network.sizes > 2)]
    wide_signs = np.count_nonzero((network.kinds == PHASE) & (network.sizes > 3))
    if (angles != Z_ANGLE).any() or wide_signs >= _FEWEST_SIGNS:
        return True
    return any(isinstance(function, Diagonal) for function in functions_in(network))


def with_diagonals(network: Network) -> Network:
    """Return an equivalent network in which all wide rotations and free angles are gathered."""
    if not has_diagonals(network):
        return network
    shorter = cancel_gates(network, widest_merge=0)
    gates: list[Gate] = []
    block = _Block()
    for gate in _with_nots_passed(shorter):
        if not block.takes(gate):
            gates += block.gates()
            block = _Block()
            block.takes(gate)
    gates += block.gates()
    return shorter.with_gates(gates) if any(map(_is_gathered, gates)) else network


def _is_gathered(gate: Gate) -> bool:
    return gate.opaque is not None and isinstance(gate.opaque.source, Diagonal)


def _with_nots_passed(network: Network) -> Iterator[Gate]:
    """Open each ``Diagonal``, and move NOT gates on past the phases."""
    pending: dict[int, Gate] = {}
    for gate in network:
        if gate.kind == X and len(gate.wires) == 1:
            if pending.pop(gate.targets[0], None) is None:
                pending[gate.targets[0]] = gate
        elif gate.kind == PHASE or _is_gathered(gate):
            for each in phases_of(gate) or ():
                ones = {*each.positive} ^ (pending.keys() & each.wires)
                zeros = tuple(sorted({*each.wires} - ones))
                yield each._replace(positive=tuple(sorted(ones)), negative=zeros)
        else:
            yield from (pending.pop(wire) for wire in gate.wires if wire in pending)
            yield gate
    yield from pending.values()


class _Block:
    """Phases, and the gates that have moved ahead of them or stay behind."""

    def __init__(self) -> None:
        self._before: list[Gate] = []
        self._phases: list[Gate] = []
        self._after: list[Gate] = []
        self._lines: set[int] = set()
        self._touched: set[int] = set()
        self._writers: dict[int, list[Gate]] = defaultdict(list)

    def takes(self, gate: Gate) -> bool:
        """Place ``gate``, unless it is a phase that must start the next block."""
        wires = gate.wires
        must_join = gate.kind == PHASE and (len(wires) > 2 or not isinstance(gate.angle, int))
        if must_join or (gate.kind == PHASE and len(wires) > 1 and self._lines.issuperset(wires)):
            if all(self._passes(gate, line) for line in wires):
                if must_join and self._phases and self._lines.isdisjoint(wires):
                    return False
                self._phases.append(gate)
                self._lines.update(wires)
                return True
            if must_join:
                return False
        written = changed_lines(gate)
        is_free = self._lines.isdisjoint(written) and self._touched.isdisjoint(written)
        if is_free and self._writers.keys().isdisjoint(wires):
            self._before.append(gate)
            return True
        self._after.append(gate)
        self._touched.update(wires)
        for wire in written:
            self._writers[wire].append(gate)
        return True

    def _passes(self, phase: Gate, line: int) -> bool:
        """A gate that changes the line must need a control that the phase rules out."""
        writers = self._writers.get(line, ())
        return len(writers) <= _LOOK_BACK and all(
            not set(phase.positive).isdisjoint(gate.negative)
            or not set(phase.negative).isdisjoint(gate.positive)
            for gate in writers
        )

    def gates(self) -> list[Gate]:
        while self._before and (last := self._before[-1]).kind == PHASE:
            if not self._lines.issuperset(last.wires):
                break
            self._phases.insert(0, self._before.pop())
        wide = [g for g in self._phases if len(g.wires) > 2 or not isinstance(g.angle, int)]
        are_signs = all(gate.angle == Z_ANGLE for gate in wide)
        is_logic = are_signs and sum(len(gate.wires) > 3 for gate in wide) < _FEWEST_SIGNS
        middle = self._phases if is_logic else [diagonal_on(self._phases)]
        return [*self._before, *middle, *self._after]
