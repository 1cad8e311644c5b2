"""Follows the notes of a search back from its result, to the steps that led there.

Networks are matched by their gates, so copies and results from the memo keep their history. Where
notes are missing, one link of the proof spans the gap. Nothing here is trusted.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import count
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit

from ...core.functions.base import Function
from ...core.gates import OPAQUE
from ...core.linear_networks import mirrored
from ...core.network import Network
from ...core.runtime.trail import Joined, Made, Moved, Note
from ...search.portfolio import Candidate
from ...verification.steps.replay import Part, Step
from ..convert.emit import emit
from .reading import StepReader
from .waypoints import Waypoints

# Helper lines that a result has lost again get wires from here on.
_FIRST_SPARE = 1 << 30
# How many networks are followed for one result; past that, the links get longer.
_MAX_VISITS = 20_000


@dataclass(frozen=True)
class _Place:
    """How a network stands in the whole: its wires, its order, and a phase that it lacks."""

    wire_of: Callable[[int], int] = int
    is_mirrored: bool = False
    phase: int = 0


class History:
    """The notes of one call, by what they made."""

    def __init__(self, notes: Sequence[Note], reader: StepReader) -> None:
        self._reader = reader
        self._by_size: dict[Hashable, list[tuple[int, Note]]] = defaultdict(list)
        self._by_key: dict[Hashable, list[tuple[int, Note]]] = defaultdict(list)
        self._keys: dict[int, tuple[Network, Hashable]] = {}
        self._operations: dict[Function, Any] = {}
        self._emitted: dict[int, Made] = {}
        self._spare_wires = count(_FIRST_SPARE)
        self._end = len(notes)
        for time, note in enumerate(notes):
            result = _bare(note.result)
            if isinstance(result, Network):
                self._by_size[len(result), len(result.wires)].append((time, note))
            elif isinstance(note, Made) and isinstance(result, Function):
                self._operations.setdefault(result, note.source)
            elif isinstance(note, Made) and isinstance(result, QuantumCircuit | DAGCircuit):
                self._emitted[id(result)] = note

    def step(self, name: str, circuit: QuantumCircuit) -> Step:
        """Return the waypoint of a circuit, with its layout undone."""
        read = partial(self._reader.circuit, circuit, use_layout=True)
        return Step(name, read, origin=lambda: circuit)

    def steps_to(self, circuit: Any) -> list[Step]:
        """Return the waypoints ahead of a circuit or a DAG, if we made it."""
        if (note := self._emitted.get(id(circuit))) is None:
            return []
        if isinstance(source := note.source, QuantumCircuit):
            earlier = self.steps_to(source)
            return earlier and [*earlier, self.step("writing the circuit", source)]
        if not isinstance(source, tuple):
            return self.steps_to(source)
        like, collected, found = source
        waypoints = Waypoints(self._reader, like, self._operations)
        search = _Search(self, waypoints, like, None if collected is None else self.key(collected))
        first, *later = search.steps(found, self._end, _Place(), set())
        steps = [replace(first, name=first.name or note.name), *later]
        if collected is None:
            return steps
        return [
            *self.steps_to(like),
            search.step("reading the circuit", collected, _Place()),
            *steps,
        ]

    def key(self, network: Network) -> Hashable:
        """Equal for the same gates, whatever the global phase and the number of idle lines."""
        if id(network) not in self._keys:
            wires = np.where(network.wires < network.num_lines, network.wires, -1)
            is_opaque = network.kinds == OPAQUE
            opaques = [network.opaques[at] for at in network.args[is_opaque].tolist()]
            columns = network.kinds, network.starts, wires, network.roles, network.args * ~is_opaque
            key = hash((b"".join(column.tobytes() for column in columns), *opaques))
            self._keys[id(network)] = network, key
        return self._keys[id(network)][1]

    def notes_on(self, network: Network, before: int) -> Iterator[tuple[int, Note]]:
        """Yield the notes that made ``network``, the innermost first."""
        for time, note in self._by_size.pop((len(network), len(network.wires)), ()):
            self._by_key[self.key(_bare(note.result))].append((time, note))
        return (each for each in self._by_key[self.key(network)] if each[0] < before)

    def spare_wire(self) -> int:
        return next(self._spare_wires)


class _Search:
    def __init__(
        self, history: History, waypoints: Waypoints, like: QuantumCircuit, source: Hashable
    ) -> None:
        self._history, self._waypoints, self._like = history, waypoints, like
        self._source, self._visits = source, 0

    def step(self, name: str, network: Network, place: _Place) -> Step:
        def whole() -> Network:
            shifted = network.with_phase(network.phase + place.phase)
            return mirrored(shifted) if place.is_mirrored else shifted

        circuit = (lambda: emit(whole(), self._like)) if place.wire_of is int else None
        return Step(name, lambda: self._waypoints.read(whole(), place.wire_of), origin=circuit)

    def steps(
        self, network: Network, before: int, place: _Place, seen: set[Hashable]
    ) -> list[Step]:
        """Return a chain that ends with ``network``, and add its networks' keys to ``seen``."""
        key, steps = self._history.key, list[Step]()
        seen.add(key(network))
        self._visits += 1
        is_open = len(network) and key(network) != self._source and self._visits < _MAX_VISITS
        tried, maker = {key(network)}, ""
        for time, note in self._history.notes_on(network, before) if is_open else ():
            here = replace(place, phase=place.phase + network.phase - _bare(note.result).phase)
            if isinstance(note, Joined):
                steps = steps or self._joined(note, time, here, seen)
                continue
            if not isinstance(source := _bare(note.source), Network):
                maker = maker or getattr(note, "name", "")
                continue
            if key(source) in tried:
                continue
            tried.add(key(source))
            if isinstance(note, Moved):
                steps = steps or self._moved(note, time, here, seen)
            elif not steps:
                last = self.step(maker or note.name, network, place)
                steps = [*self.steps(source, time, here, seen), last]
            elif key(source) not in seen and self._source not in seen:
                # The history of the inner step breaks off, and this one may enclose it.
                earlier = self.steps(source, time, here, found := set[Hashable]())
                if found.isdisjoint(seen):
                    seen |= found
                    steps = [
                        *earlier,
                        replace(steps[0], name=steps[0].name or note.name),
                        *steps[1:],
                    ]
        return steps or [self.step(maker, network, place)]

    def _moved(self, note: Moved, time: int, place: _Place, seen: set[Hashable]) -> list[Step]:
        if note.lines is None:
            inner = replace(place, is_mirrored=not place.is_mirrored)
        else:
            inner = replace(place, wire_of=cache(partial(self._wire, note, place)))
        steps = self.steps(note.source, time, inner, found := set[Hashable]())
        if not _has_history(steps):
            return []
        seen |= found
        return steps

    def _wire(self, note: Moved, place: _Place, line: int) -> int:
        """A line that was idle when it moved may have been dropped."""
        lines = np.asarray(note.lines)[: note.source.num_lines]
        is_kept = line < len(lines) and lines[line] < note.result.num_lines
        if is_kept and (np.count_nonzero(lines == lines[line]) == 1 or line in note.source.wires):
            return place.wire_of(int(lines[line]))
        return self._history.spare_wire()

    def _joined(self, note: Joined, time: int, place: _Place, seen: set[Hashable]) -> list[Step]:
        parts, phase = [], place.phase + note.result.phase
        for network, times in zip(note.parts, note.counts or [1] * len(note.parts), strict=True):
            if len(network):
                steps = self.steps(network, time, replace(place, phase=0), found := set[Hashable]())
                seen |= found if _has_history(steps) else set()
                parts.append(Part(steps, times))
                phase -= times * network.phase
        if not any(_has_history(part.steps) for part in parts):
            return []
        parts = parts[:: -1 if place.is_mirrored else 1]
        parts.append(Part([self.step("", Network.from_gates(0), replace(place, phase=phase))]))
        whole = self.step("", note.result, place)
        return [Step("", parts=parts, origin=whole.origin)]


def _has_history(steps: Sequence[Step]) -> bool:
    return len(steps) > 1 or bool(steps[0].parts)


def _bare(value: Any) -> Any:
    return value.result if isinstance(value, Candidate) else value
