"""``Network``: a circuit of any width in flat arrays, the form that kernels read."""

import hashlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .gates import (
    NEGATIVE,
    OPAQUE,
    PHASE,
    POSITIVE,
    SWAP,
    T_ANGLE,
    TURN,
    VDG,
    Gate,
    Opaque,
    V,
    inverted,
)
from .runtime.trail import Joined, Moved, noted

Array = NDArray[Any]
# By the eighths of a turn in an angle.
_FINENESS = np.array([0, 2, 1, 2, 0, 2, 1, 2])


class Shape(NamedTuple):
    """A gate without its lines. ``fineness`` is 0 for π, 1 for S, 2 for T and 3 for any finer."""

    kind: int
    controls: int
    fineness: int
    all_negative: bool


class GateArrays(NamedTuple):
    """The arrays of a ``Network``, as a kernel takes them."""

    kinds: Array
    starts: Array
    wires: Array
    roles: Array
    args: Array


@dataclass(frozen=True, eq=False)
class Network:
    """An immutable sequence of gates, with a global phase. Every array is ``int64``.

    Gate ``g`` has kind ``kinds[g]`` and acts on ``wires[starts[g]:starts[g + 1]]``, with
    the matching ``roles``. Its controls come first, in any order, and its targets last.

    Attributes:
        num_lines: The number of qubits. Higher wires are classical, and only opaque
            gates touch them.
        args: A ``PHASE`` gate's angle, an ``OPAQUE`` gate's index in ``opaques``, else 0.
        phase: The global phase, in the units of ``TURN``.
        peres_gates: Positions of gates that form one Peres gate with their successor.
            Only cost and output see them, and any change of the gates drops them.
    """

    num_lines: int
    kinds: Array
    starts: Array
    wires: Array
    roles: Array
    args: Array
    opaques: tuple[Opaque, ...] = ()
    phase: int = 0
    peres_gates: tuple[int, ...] = ()

    @classmethod
    def from_gates(cls, num_lines: int, gates: Iterable[Gate] = (), phase: int = 0) -> "Network":
        """Pack ``gates``. A ``PHASE`` gate with no control joins the global phase."""
        kinds, starts, args = [], [0], []
        wires: list[int] = []
        roles: list[int] = []
        opaques: dict[Opaque, int] = {}
        role_patterns: dict[tuple[int, int, int], tuple[int, ...]] = {}
        for gate in gates:
            kind, targets, positive, negative, arg, opaque = gate
            if opaque is not None:
                arg = opaques.setdefault(opaque, len(opaques))
                roles += opaque.roles
            elif targets or positive or negative:
                shape = (kind, len(positive), len(negative))
                roles += role_patterns.get(shape) or role_patterns.setdefault(shape, gate.roles)
            else:
                phase += arg
                continue
            wires += positive + negative + targets
            kinds.append(kind)
            args.append(arg)
            starts.append(len(wires))
        columns = (np.array(c, dtype=np.int64) for c in (kinds, starts, wires, roles, args))
        kind_array, start_array, wire_array, role_array, arg_array = columns
        return cls(
            num_lines, kind_array, start_array, wire_array, role_array, arg_array,
            tuple(opaques), phase % TURN,
        )  # fmt: skip

    @classmethod
    def concatenate(cls, parts: Sequence["Network"]) -> "Network":
        """Return the networks one after another, as wide as the widest."""
        starts, args = [np.zeros(1, dtype=np.int64)], []
        opaques: dict[Opaque, int] = {}
        offset = 0
        for part in parts:
            starts.append(part.starts[1:] + offset)
            offset += len(part.wires)
            args.append(part.args.copy())
            if part.opaques:
                for g in np.flatnonzero(part.kinds == OPAQUE).tolist():
                    args[-1][g] = opaques.setdefault(part.opaques[part.args[g]], len(opaques))
        whole = cls(
            max(part.num_lines for part in parts),
            np.concatenate([part.kinds for part in parts]),
            np.concatenate(starts),
            np.concatenate([part.wires for part in parts]),
            np.concatenate([part.roles for part in parts]),
            np.concatenate(args),
            tuple(opaques),
            sum(part.phase for part in parts) % TURN,
        )
        return noted(Joined, whole, parts)

    @cached_property
    def gates(self) -> tuple[Gate, ...]:
        """The gates as values, with sorted controls."""
        wires: tuple[int, ...] = tuple(self.wires.tolist())
        roles, starts = self.roles.tolist(), self.starts.tolist()
        gates, make = [], tuple.__new__  # a third of the time of ``Gate(...)``
        columns = self.kinds.tolist(), self.args.tolist(), starts, starts[1:]
        for kind, arg, start, stop in zip(*columns, strict=False):
            if kind == OPAQUE:
                gates.append(Gate(kind, wires[start:stop], (), (), 0, self.opaques[arg]))
                continue
            split = stop - (0 if kind == PHASE else 2 if kind == SWAP else 1)
            positive, negative = wires[start:split], wires[:0]
            if split > start + 1 or roles[start] == NEGATIVE:
                if NEGATIVE in roles[start:split]:
                    slots = sorted(range(start, split), key=wires.__getitem__)
                    positive = tuple([wires[i] for i in slots if roles[i] == POSITIVE])
                    negative = tuple([wires[i] for i in slots if roles[i] == NEGATIVE])
                else:
                    positive = tuple(sorted(positive))
            gates.append(make(Gate, (kind, wires[split:stop], positive, negative, arg, None)))
        return tuple(gates)

    def __len__(self) -> int:
        return len(self.kinds)

    def __iter__(self) -> Iterator[Gate]:
        return iter(self.gates)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and (
            (self.num_lines, self.phase, len(self)) == (other.num_lines, other.phase, len(other))
            and np.array_equal(self.starts, other.starts)
            and (self.key == other.key or self.gates == other.gates)
        )

    def __add__(self, other: "Network") -> "Network":
        return Network.concatenate([self, other])

    def __repr__(self) -> str:
        return f"<Network of {len(self)} gates on {self.num_lines} lines>"

    @property
    def arrays(self) -> GateArrays:
        return GateArrays(self.kinds, self.starts, self.wires, self.roles, self.args)

    @property
    def num_wires(self) -> int:
        """The lines and the classical wires: the size of an array indexed by wire."""
        return max(self.num_lines, int(self.wires.max(initial=-1)) + 1)

    @property
    def sizes(self) -> Array:
        """Each gate's number of wires."""
        return self.starts[1:] - self.starts[:-1]

    @property
    def is_classical(self) -> bool:
        """Whether every gate is a Toffoli or a Fredkin gate."""
        return bool((self.kinds <= SWAP).all())

    @cached_property
    def key(self) -> Hashable:
        """Equal for networks whose arrays are, and quicker to hash than the gates."""
        digest = hashlib.sha256(b"".join(column.tobytes() for column in self.arrays)).digest()
        used = np.unique(self.args[self.kinds == OPAQUE]).tolist() if self.opaques else ()
        return self.num_lines, len(self), self.phase, digest, *(self.opaques[at] for at in used)

    @cached_property
    def shapes(self) -> dict[Shape, int]:
        """How many gates have each shape, which is all that a price depends on."""
        positive, negative = self.count_roles(POSITIVE), self.count_roles(NEGATIVE)
        codes = ((positive + negative) * 8 + self.kinds) * 16 + (positive < (negative > 0))
        if len(phases := np.flatnonzero(self.kinds == PHASE)):
            eighths, rest = np.divmod(self.args[phases], T_ANGLE)
            codes[phases] += 2 * np.where(rest, 3, _FINENESS[eighths])
        counts = np.bincount(codes)
        return {
            Shape(code >> 4 & 7, code >> 7, code >> 1 & 7, bool(code & 1)): int(counts[code])
            for code in np.flatnonzero(counts).tolist()
        }

    @cached_property
    def prices(self) -> dict[Hashable, int]:
        """Where each cost model keeps its sum for this network."""
        return {}

    def count_roles(self, role: int) -> Array:
        """Return how many wires have ``role``, for each gate."""
        running = np.concatenate(([0], np.cumsum(self.roles == role)))
        return running[self.starts[1:]] - running[self.starts[:-1]]

    def used_lines(self) -> list[int]:
        """Return the lines that some gate touches, in rising order."""
        return np.flatnonzero(np.bincount(self.wires)[: self.num_lines]).tolist()

    def with_gates(self, gates: Iterable[Gate]) -> "Network":
        """Return a network of ``gates`` with this one's width and global phase."""
        return Network.from_gates(self.num_lines, gates, self.phase)

    def with_phase(self, phase: int) -> "Network":
        return replace(self, phase=phase % TURN)

    def take(self, positions: ArrayLike) -> "Network":
        """Return the gates at ``positions``, in that order, without the global phase."""
        chosen = np.asarray(positions, dtype=np.int64)
        sizes = self.starts[chosen + 1] - self.starts[chosen]
        starts = np.concatenate((np.zeros(1, dtype=np.int64), np.cumsum(sizes)))
        slots = np.arange(starts[-1]) + np.repeat(self.starts[chosen] - starts[:-1], sizes)
        return Network(
            self.num_lines, self.kinds[chosen], starts, self.wires[slots], self.roles[slots],
            self.args[chosen], self.opaques,
        )  # fmt: skip

    def relabelled(self, lines: ArrayLike, num_lines: int) -> "Network":
        """Return this network on ``num_lines`` lines, with line ``i`` moved to ``lines[i]``."""
        classical = np.arange(self.num_wires - self.num_lines) + num_lines
        mapping = np.concatenate((np.asarray(lines, dtype=np.int64)[: self.num_lines], classical))
        moved = replace(self, num_lines=num_lines, wires=mapping[self.wires])
        return noted(Moved, moved, self, mapping)

    def widened(self, extra_lines: int) -> "Network":
        """Return this network with idle lines added after its own."""
        return self.relabelled(np.arange(self.num_lines), self.num_lines + extra_lines)

    def compacted(self) -> tuple["Network", list[int]]:
        """Return this network on just the lines it uses, and those lines."""
        lines = self.used_lines()
        mapping = np.zeros(self.num_lines, dtype=np.int64)
        mapping[lines] = np.arange(len(lines))
        return self.relabelled(mapping, len(lines)), lines

    def without_idle_lines(self, width: int) -> "Network":
        """Return this network without the lines after the first ``width`` that no gate touches."""
        used = [line for line in self.used_lines() if line >= width]
        if width + len(used) == self.num_lines:
            return self
        mapping = np.arange(self.num_lines)
        mapping[used] = width + np.arange(len(used))
        return self.relabelled(mapping, width + len(used))

    def inverse(self) -> "Network":
        if (self.kinds == OPAQUE).any():
            return Network.from_gates(self.num_lines, inverted(self), -self.phase)
        back = self.take(np.arange(len(self))[::-1])
        kinds = np.where((back.kinds == V) | (back.kinds == VDG), V + VDG - back.kinds, back.kinds)
        return replace(back, kinds=kinds, args=-back.args % TURN, phase=-self.phase % TURN)
