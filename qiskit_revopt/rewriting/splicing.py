"""Replacing several ranges of a network at once."""

from collections.abc import Sequence

import numpy as np

from ..core.network import Network


def spliced(network: Network, edits: Sequence[tuple[int, int, Network]]) -> Network:
    """Return ``network`` with each ``(start, stop, part)`` in place of those gates.

    The ranges must not overlap. With no edit, the result is ``network`` itself.
    """
    if not edits:
        return network
    parts: list[Network] = []
    done = 0
    for start, stop, part in sorted(edits, key=lambda edit: edit[0]):
        parts += network.take(np.arange(done, start)), part
        done = stop
    rest = network.take(np.arange(done, len(network))).with_phase(network.phase)
    return Network.concatenate([*parts, rest])
