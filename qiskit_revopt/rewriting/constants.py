"""Constant propagation: simplify gates given that some lines start at known values.

A line that is computed and uncomputed is constant again, and two controls that hold copies of one
value count once.
"""

from collections.abc import Iterable

from ..analysis.facts import Facts
from ..core.gates import SWAP, Gate
from ..core.network import Network


def propagate_constants(network: Network, constants: Iterable[tuple[int, int]]) -> Network:
    """Drop the gates that never act and the controls that always hold.

    The result acts exactly as ``network`` does, phase included, on every state in which each
    ``(line, value)`` of ``constants`` holds.
    """
    facts, kept = Facts(network.num_wires, constants=constants), []
    for gate in network:
        if (simpler := _simplified(gate, facts)) is not None:
            kept.append(simpler)
            facts.step(simpler)
    return network if tuple(kept) == network.gates else network.with_gates(kept)


def _simplified(gate: Gate, facts: Facts) -> Gate | None:
    """Return the gate without needless controls, or ``None`` if it idles."""
    if gate.kind == SWAP and facts.held[gate.targets[0]] == facts.held[gate.targets[1]]:
        return None
    needed: dict[int, int] = {}
    for line, factor in zip(gate.controls, facts.controls(gate), strict=True):
        if factor == 0 or factor ^ 1 in needed:
            return None
        if factor != 1:
            needed.setdefault(factor, line)
    if len(needed) < len(gate.controls):
        lines = set(needed.values())
        gate = gate._replace(
            positive=tuple(line for line in gate.positive if line in lines),
            negative=tuple(line for line in gate.negative if line in lines),
        )
    return gate
