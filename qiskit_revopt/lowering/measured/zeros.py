"""Finds the lines that a circuit uses as scratch, and marks the ANDs that meet a known zero."""

from collections.abc import Iterable

from ...analysis.facts import changed_lines
from ...analysis.needs import at_zero
from ...core.gates import Gate, X
from ...core.network import Network
from .products import Planes


def scratch_lines(network: Network) -> frozenset[int]:
    """Return the lines that are written before they are read, and then cleared or measured."""
    written, read = set[int](), set[int]()
    for gate in network:
        if (gate.opaque is not None and gate.opaque.idle) or (gate.kind == X and not gate.controls):
            continue
        if gate.kind == X and gate.targets[0] not in read:
            written.add(gate.targets[0])
        read.update(gate.wires)
    values, cleared, measured = Planes(network.num_wires, written), set[int](), set[int]()
    for gate in network:
        values.step(gate)
        if gate.opaque is not None and gate.opaque.measures:
            measured.add(gate.targets[0])
        elif gate.opaque is None or not gate.opaque.idle:
            cleared.update(measured.intersection(changed_lines(gate)))
        if gate.kind == X and gate.controls and not values.held[gate.targets[0]]:
            cleared.add(gate.targets[0])
    return frozenset(written & cleared)


def with_zeros_marked(network: Network, zeros: Iterable[int]) -> Network:
    """Return ``network`` with a mark ahead of each Toffoli gate whose target holds zero.

    It is ``network`` itself if each such gate is undone again, since a pair is cheap on any line.
    """
    values, gates, unpaired = Planes(network.num_wires, zeros), list[Gate](), set[int]()
    for gate in network:
        is_toffoli = gate.kind == X and len(gate.controls) > 1
        if is_toffoli and not values.held[gate.targets[0]]:
            gates.append(at_zero(gate.targets[0]))
            unpaired.add(gate.targets[0])
        gates.append(gate)
        values.step(gate)
        if is_toffoli and not values.held[gate.targets[0]]:
            unpaired.discard(gate.targets[0])
    return network.with_gates(gates) if unpaired else network
