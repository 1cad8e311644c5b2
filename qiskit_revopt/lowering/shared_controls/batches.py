"""Gathers commuting gates into batches, so that gates on one target are lowered together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from ...analysis.facts import Facts
from ...core.gates import DIAGONAL, PHASE, Gate, X


def is_wide(gate: Gate) -> bool:
    """Whether a gate is larger than a Toffoli or a CCZ."""
    return gate.kind in (X, PHASE) and len(gate.wires) > 3


def sink_of(gate: Gate) -> int:
    """Return the target of an X gate, and for a phase a negative number that its angle decides."""
    return gate.targets[0] if gate.targets else -gate.angle


def batches(gates: Iterable[Gate], facts: Facts | None = None) -> Iterator[list[Gate]]:
    """Yield the gates in an equivalent order. A batch of several holds commuting X and phase gates.

    Each target's run stays open until a gate does not commute with it. Runs with wide gates
    close together, since they may share controls. A run that leaves its target clean, by the
    ``facts`` ahead of ``gates``, closes before a wide gate, which can then borrow that line.
    """
    runs: dict[int, list[Gate]] = {}
    readers: dict[int, dict[int, None]] = defaultdict(dict)  # ordered sets of sinks
    wide: dict[int, None] = {}
    history: dict[Gate, int] = {}

    def close(sinks: Iterable[int]) -> list[Gate]:
        closing = dict.fromkeys(sinks)
        if any(sink in wide for sink in closing):
            closing.update(wide)
            wide.clear()
        batch = []
        for sink in closing:
            # Undo in reverse, so that the target passes through the same values again.
            run = _linked(sorted(runs.pop(sink), key=lambda gate: -history.get(gate, -1)))
            for gate in run:
                history[gate] = next(clock)
                for line in gate.controls:
                    readers[line].pop(sink, None)
            batch += run
        return batch

    clock = count()
    for gate in gates:
        if gate.kind == PHASE and not gate.angle:  # its sink would be taken for line 0
            continue
        joins = gate.kind == X or is_wide(gate)
        conflicts = []
        for wire, role in zip(gate.wires, gate.roles, strict=True):
            if wire in runs and not (joins and role > DIAGONAL):
                conflicts.append(wire)
            if role > DIAGONAL:
                conflicts += readers[wire]
        if facts is not None:
            facts.step(gate)
            if is_wide(gate) and (narrow := runs.keys() - wide.keys() - {*gate.wires}):
                conflicts += sorted(narrow & facts.clean)
        if conflicts:
            yield close(conflicts)
        if not joins:
            yield [gate]
            continue
        sink = sink_of(gate)
        runs.setdefault(sink, []).append(gate)
        for line in gate.controls:
            readers[line][sink] = None
        if is_wide(gate):
            wide[sink] = None
    if runs:
        yield close(list(runs))


def _linked(run: list[Gate]) -> list[Gate]:
    """Reorder a run so that Toffolis that share a control stand in pairs."""
    if len(run) < 3:
        return run
    groups: list[list[Gate]] = []
    waiting: dict[int, list[Gate]] = {}
    for gate in run:
        lines = gate.controls if len(gate.wires) == 3 else ()
        group = next((waiting[c] for c in lines if len(waiting.get(c, ())) == 1), None)
        if group is None:
            groups.append([gate])
            waiting.update(dict.fromkeys(lines, groups[-1]))
        else:
            group.append(gate)
    return [gate for group in groups for gate in group]
