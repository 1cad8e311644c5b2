"""The components of a network: sets of gates that share no wire with any other."""

from typing import NamedTuple

import numpy as np

from ..core.functions.base import function_of
from ..core.gates import OPAQUE
from ..core.network import Array, Network
from ..core.runtime.kernel import kernel
from .needs import is_mark


class Components(NamedTuple):
    """Positions of gates. The opaque gates at either end, such as a barrier, join nothing."""

    head: Array
    parts: list[Array]
    tail: Array


def components(network: Network) -> Components:
    """Return the parts in the order of their first gates."""
    in_head, in_tail = at_an_end(network, 1), at_an_end(network, -1)
    in_head &= ~in_tail
    middle = np.flatnonzero(~in_head & ~in_tail)
    roots = np.empty_like(middle)
    _find_roots(network.starts, network.wires, middle, np.arange(network.num_wires), roots)
    _, firsts, labels = np.unique(roots, return_index=True, return_inverse=True)
    ordered = middle[np.argsort(firsts[labels], kind="stable")]
    sizes = np.bincount(labels)[np.argsort(firsts)]
    parts = np.split(ordered, np.cumsum(sizes)[:-1]) if len(middle) else []
    return Components(np.flatnonzero(in_head), parts, np.flatnonzero(in_tail))


def at_an_end(network: Network, step: int) -> Array:
    """Return which opaque gates no logic precedes, or with a ``step`` of -1, follows."""
    is_outer = np.zeros(len(network), dtype=bool)
    if (network.kinds == OPAQUE).any():
        busy: set[int] = set()
        for position in range(len(network))[::step]:
            gate = network.gates[position]
            is_plain = gate.opaque is not None and function_of(gate) is None
            is_plain = is_plain and not is_mark(gate)  # it belongs with the logic
            # A reset stays ahead of the logic, which may use the line that it clears.
            if (
                is_plain
                and not (gate.opaque and gate.opaque.resets and step < 0)
                and busy.isdisjoint(gate.wires)
            ):
                is_outer[position] = True
            else:
                busy.update(gate.wires)
    return is_outer


@kernel
def _find_roots(starts: Array, wires: Array, positions: Array, parent: Array, roots: Array) -> None:
    """Write a wire of each gate's component to ``roots``, by union and find."""
    for _ in range(2):  # the second sweep joins nothing, so its roots are final
        for index in range(len(positions)):
            root = -1
            for slot in range(starts[positions[index]], starts[positions[index] + 1]):
                wire = wires[slot]
                while parent[wire] != wire:
                    parent[wire] = parent[parent[wire]]
                    wire = parent[wire]
                root = wire if root < 0 else root
                parent[wire] = root
            roots[index] = root
