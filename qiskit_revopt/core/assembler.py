"""Builds a long network from a few small templates, each placed many times."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from .gates import TURN, Gate, Opaque, hadamard, phase, toffoli
from .network import Array, Network
from .runtime.trail import Joined, Made, is_recording, noted


class Assembler:
    """Records placements and expands them all at once, which is far quicker than gate by gate."""

    def __init__(self, num_lines: int, global_phase: int = 0) -> None:
        self.num_lines = num_lines
        self.phase = global_phase
        self._templates: list[Network] = []
        self._index_of: dict[int, int] = {}
        self._opaques: dict[Opaque, Network] = {}
        self._placed: list[int] = []
        self._lines: list[int] = []
        self._offsets: list[int] = []
        self._meanings: list[tuple[int, int, int, Network]] = []

    def place(self, template: Network, lines: Sequence[int]) -> None:
        """Append ``template`` with its wire ``i`` on ``lines[i]``."""
        index = self._index_of.get(id(template))
        if index is None:
            index = self._index_of[id(template)] = len(self._templates)
            self._templates.append(template)
        self._placed.append(index)
        self._offsets.append(len(self._lines))
        self._lines += lines
        self.phase += template.phase

    @contextmanager
    def standing_for(self, meaning: Callable[[], Network]) -> Iterator[None]:
        """What the block places equals some wide gates, so a proof can take it alone."""
        first, phase_before = len(self._placed), self.phase
        yield
        if is_recording():
            self._meanings.append((first, len(self._placed), self.phase - phase_before, meaning()))

    def add(self, gate: Gate) -> None:
        shape = len(gate.targets), len(gate.positive), len(gate.negative)
        if gate.opaque is None:
            self.place(_single(gate.kind, *shape, gate.angle), gate.wires)
            return
        if gate.opaque not in self._opaques:  # a cache that outlived us would keep the user's gate
            own = gate._replace(targets=tuple(range(len(gate.targets))))
            self._opaques[gate.opaque] = Network.from_gates(len(gate.targets), [own])
        self.place(self._opaques[gate.opaque], gate.wires)

    def flip(self, line: int) -> None:
        self.place(_one_line(toffoli(0)), (line,))

    def hadamard(self, line: int) -> None:
        self.place(_one_line(hadamard(0)), (line,))

    def rotate(self, line: int, angle: int) -> None:
        if angle % TURN:
            self.place(_rotation(angle % TURN), (line,))

    def network(self) -> Network:
        if not self._placed:
            return Network.from_gates(self.num_lines, (), self.phase)
        lengths = [len(template) for template in self._templates]
        local, origins = copies(Network.concatenate(self._templates), lengths, self._placed)
        offsets = np.repeat(np.array(self._offsets)[origins], local.sizes)
        wires = np.array(self._lines, dtype=np.int64)[offsets + local.wires]
        whole = replace(local, num_lines=self.num_lines, wires=wires, phase=self.phase % TURN)
        if self._meanings:
            noted(Joined, whole, list(self._parts(whole, origins)))
        return whole

    def _parts(self, whole: Network, origins: Array) -> Iterator[Network]:
        done = 0
        for first, last, own_phase, meaning in self._meanings:
            start, stop = origins.searchsorted([first, last])
            yield whole.take(np.arange(done, start))
            part, done = whole.take(np.arange(start, stop)).with_phase(own_phase), stop
            yield noted(Made, part, meaning, "lowering a wide gate")
        yield whole.take(np.arange(done, len(whole)))


def copies(templates: Network, lengths: list[int], chosen: list[int]) -> tuple[Network, Array]:
    """Return the ``chosen`` of consecutive templates, and each gate's position in that list."""
    sizes, which = np.array(lengths, dtype=np.int64), np.array(chosen, dtype=np.int64)
    counts = sizes[which]
    origins = np.repeat(np.arange(len(which)), counts)
    shifts = np.cumsum(sizes)[which] - np.cumsum(counts)
    return templates.take(np.arange(len(origins)) + shifts[origins]), origins


@lru_cache(maxsize=1024)
def _single(kind: int, targets: int, positive: int, negative: int, angle: int) -> Network:
    wires = tuple(range(positive + negative + targets))
    controls = positive + negative
    gate = Gate(kind, wires[controls:], wires[:positive], wires[positive:controls], angle)
    return Network.from_gates(len(wires), [gate])


@cache
def _one_line(gate: Gate) -> Network:
    return Network.from_gates(1, [gate])


@lru_cache(maxsize=4096)
def _rotation(angle: int) -> Network:
    return Network.from_gates(1, [phase(angle, [0])])
