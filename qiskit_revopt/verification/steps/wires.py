"""The wires of a replay, and which of them are known to hold a constant.

All networks of one replay number their wires alike, and ``num_lines`` means nothing. Qubits come
first, and helper lines after them. A negative wire is scratch of the checker's reading, and
classical bits are wires from ``FIRST_BIT`` on.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.gates import DIAGONAL, SWAP, X
from ...core.network import Network
from .values import Names

FIRST_BIT = 1 << 40


def side_by_side(a: Network, b: Network) -> tuple[Network, Network, list[int]]:
    """Return both networks on just the wires that they use, and those wires."""
    wires = np.union1d(a.wires, b.wires)
    a, b = (replace(n, num_lines=len(wires), wires=wires.searchsorted(n.wires)) for n in (a, b))
    return a, b, wires.tolist()


def pattern_of(a: Network, b: Network, fixed: Mapping[int, int]) -> Hashable:
    """Return what is equal for pairs side by side that differ only in the names of their lines."""
    names = np.unique(np.concatenate((b.wires, a.wires)), return_index=True)[1].argsort().argsort()
    keys = (replace(network, wires=names[network.wires]).key for network in (a, b))
    return *keys, frozenset((int(names[line]), value) for line, value in fixed.items())


def final_outcomes(network: Network) -> dict[int, int]:
    """Return, by its bit, the line on which each measured qubit ends if only SWAP gates follow."""
    ends: dict[int, int | None] = {}
    outcomes: dict[int, int] = {}
    for gate in reversed(network.gates):
        lines = [ends.get(wire, wire) for wire in gate.wires]
        if gate.kind == SWAP and not gate.controls:
            ends.update(zip(gate.wires, lines[::-1], strict=True))
        elif gate.opaque is None or not gate.opaque.measures:
            ends.update(dict.fromkeys(gate.wires))
        elif lines[0] is not None:
            outcomes.setdefault(gate.wires[1], lines[0])
    return outcomes


@dataclass(frozen=True)
class Constants:
    """What holds at one point of a circuit. Helper lines and scratch are zero until stated.

    Attributes:
        stated: The value of a wire, or ``None`` where it is not known.
    """

    num_qubits: int
    stated: Mapping[int, int | None] = field(default_factory=dict)

    def of(self, wire: int) -> int | None:
        is_added = wire < 0 or self.num_qubits <= wire < FIRST_BIT
        return self.stated.get(wire, 0 if is_added else None)

    def among(self, wires: Sequence[int]) -> dict[int, int]:
        """Return the known values, by position in ``wires``."""
        return {at: value for at, wire in enumerate(wires) if (value := self.of(wire)) is not None}

    def with_values(self, values: Mapping[int, int | None]) -> "Constants":
        changes = {wire: value for wire, value in values.items() if value != self.of(wire)}
        return Constants(self.num_qubits, {**self.stated, **changes}) if changes else self

    def after(self, network: Network) -> "Constants":
        """Follow the values by name, so that a line is known again once its work is undone."""
        wires = np.unique(network.wires).tolist()
        if not self.among(wires) and not any(opaque.resets for opaque in network.opaques):
            return self
        names = Names()
        held = {wire: names.fresh() if (v := self.of(wire)) is None else v for wire in wires}
        for gate in network:
            if gate.kind in (X, SWAP):
                names.flip(held, gate)
                continue
            resets = gate.opaque is not None and gate.opaque.resets
            for wire, role in zip(gate.wires, gate.roles, strict=True):
                if role > DIAGONAL:
                    held[wire] = 0 if resets else names.fresh()
        return self.with_values({wire: v if v < 2 else None for wire, v in held.items()})

    def kept_by(self, network: Network) -> "Constants":
        """Return the most of this that holds ahead of every repetition of ``network``."""
        after = self.after(network)
        lost = [wire for wire, value in after.stated.items() if value != self.of(wire)]
        kept = self.with_values(dict.fromkeys(lost))
        return self if kept is self else kept.kept_by(network)
