"""Peres gates: a Toffoli and an adjacent CNOT between its two controls."""

from dataclasses import replace

from .gates import Gate, X
from .network import Network


def is_peres_pair(first: Gate, second: Gate) -> bool:
    """Whether the two gates form a Peres gate or its inverse."""
    if first.kind != X or second.kind != X or first.negative or second.negative:
        return False
    wide, narrow = (first, second) if len(first.positive) == 2 else (second, first)
    return len(wide.positive) == 2 and sorted(narrow.wires) == sorted(wide.positive)


def with_peres_gates(network: Network) -> Network:
    """Return ``network`` with every adjacent pair that can be a Peres gate marked as one."""
    gates = network.gates
    positions: list[int] = []
    for position in range(len(gates) - 1):
        if positions[-1:] != [position - 1] and is_peres_pair(*gates[position : position + 2]):
            positions.append(position)
    return replace(network, peres_gates=tuple(positions))
