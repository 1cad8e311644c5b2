"""A program as one unitary network, with further lines for all that it records or discards."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.gates import DIAGONAL, SWAP, Gate, X
from ...core.network import Network

# How what is observed depends on a line: not at all, through its value only, or in any way.
_DEAD, _READ, _LIVE = range(3)


@dataclass(frozen=True)
class Unrolled:
    """The qubits are the first ``num_qubits`` lines. The others start at zero, and are not seen.

    Attributes:
        bits: The line that ends with the value of each classical bit. Any other bit is zero.
        is_unitary: It has neither measurements nor resets, so it has a global phase.
    """

    network: Network
    num_qubits: int
    bits: dict[int, int]
    is_unitary: bool

    def with_network(self, network: Network) -> "Unrolled":
        return replace(self, network=network)


def light_cones(programs: Sequence[Unrolled], sees_qubits: bool) -> Sequence[Unrolled]:
    """Drop the gates that commute with all that is observed after them."""
    if sees_phase(programs, sees_qubits):
        return programs
    return [_light_cone(program, sees_qubits) for program in programs]


def sees_phase(programs: Sequence[Unrolled], sees_qubits: bool) -> bool:
    return sees_qubits and all(program.is_unitary for program in programs)


def _light_cone(program: Unrolled, sees_qubits: bool) -> Unrolled:
    network, qubits = program.network, program.num_qubits
    need = [_LIVE if sees_qubits else _DEAD] * qubits + [_DEAD] * (network.num_lines - qubits)
    lines, slots = np.unique(network.wires, return_index=True)
    positions = np.searchsorted(network.starts, slots, side="right") - 1
    firsts = dict(zip(lines.tolist(), positions.tolist(), strict=True))
    for line in program.bits.values():
        need[line] = _READ
    kept = []
    for position, gate in reversed(list(enumerate(network))):
        changed = changed_lines(gate)
        needs = [need[line] for line in gate.wires]
        most = max(needs, default=_DEAD)
        if most < _LIVE and all(need[line] == _DEAD for line in changed):
            continue
        kept.append(position)
        if gate.kind == SWAP and not gate.controls:
            need[gate.wires[1]], need[gate.wires[0]] = needs
            continue
        if gate.kind == X and len(gate.controls) == 1 and needs[1] < _LIVE:
            if changed[0] >= qubits and firsts[changed[0]] == position:
                need[gate.controls[0]] = _READ  # it is measured
                continue
        for line in gate.wires:
            need[line] = max(need[line], _READ)
        for line in changed:
            need[line] = most if gate.kind in (X, SWAP) else _LIVE
    return program.with_network(network.take(kept[::-1]))


def changed_lines(gate: Gate) -> tuple[int, ...]:
    """Return the lines whose value ``gate`` may change."""
    if gate.opaque is None:
        return gate.targets
    if gate.opaque.matrix is None:
        return tuple(w for w, role in zip(gate.wires, gate.roles, strict=True) if role > DIAGONAL)
    rows, columns = gate.opaque.matrix().nonzero()
    flips = int(np.bitwise_or.reduce(rows ^ columns))
    return tuple(line for bit, line in enumerate(gate.targets) if flips >> bit & 1)
