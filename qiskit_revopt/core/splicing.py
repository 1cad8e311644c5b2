"""Replacing several parts of a network at once. The phases of the new parts add to its own."""

from collections.abc import Mapping, Sequence

import numpy as np

from .gates import Gate
from .network import Array, Network


def spliced(network: Network, edits: Sequence[tuple[int, int, Network]]) -> Network:
    """Return ``network`` with each ``(start, stop, part)`` in place of those gates, one or more."""
    blocks = [np.arange(start, stop) for start, stop, _ in edits]
    return with_blocks_replaced(network, blocks, [part for _, _, part in edits])


def with_blocks_replaced(
    network: Network, blocks: Sequence[Array], replacements: Sequence[Network]
) -> Network:
    """Return ``network`` with each replacement where the first gate of its block was.

    The blocks must not overlap. With none, the result is ``network`` itself.
    """
    if not blocks:
        return network
    places = np.repeat([block[0] for block in blocks], [len(new) for new in replacements])
    return _merged(Network.concatenate([network, *replacements]), np.concatenate(blocks), places)


def with_gates_replaced(network: Network, changes: Mapping[int, list[Gate]]) -> Network:
    """Return ``network`` with the gate at each position replaced by a list of gates."""
    if not changes:
        return network
    places = [position for position, gates in changes.items() for gate in gates if gate.wires]
    added = Network.from_gates(network.num_lines, (g for gates in changes.values() for g in gates))
    return _merged(network + added, np.array(list(changes)), np.array(places, dtype=np.int64))


def _merged(pool: Network, removed: Array, places: Array) -> Network:
    """Move the last gates of ``pool`` to ``places`` among the others."""
    order = np.concatenate((np.arange(len(pool) - len(places)), places))
    order[removed] = -1
    return pool.take(np.argsort(order, kind="stable")[len(removed) :]).with_phase(pool.phase)
