"""A layout that needs no SWAP, if the graph of a network's gates is part of the device's."""

import numpy as np
import rustworkx

from ...core.network import Array
from .device import Device
from .placement import Demand

# The nodes that either search visits, at most.
_VISITS = 20_000


def embedding(demand: Demand, device: Device) -> Array | None:
    """Return a qubit for each line, so that every two that meet are coupled, if that is quick."""
    meets, adjacent = demand.weights > 0, device.adjacent
    degrees = meets.sum(axis=1)
    if degrees.max() > adjacent.sum(axis=1).max():
        return None
    ours = _graph(meets)
    if not rustworkx.is_connected(ours):
        return None
    if degrees.max() == 2 and degrees.min() == 1:
        order = [int(degrees.argmin())]
        order += [line for _, line in rustworkx.dfs_edges(ours, order[0])]
        path = _path(device, len(order))
        return None if path is None else np.array(path)[np.argsort(order)]
    mappings = rustworkx.vf2_mapping(
        _graph(adjacent), ours, subgraph=True, induced=False, id_order=False, call_limit=_VISITS
    )
    if (found := next(mappings, None)) is None:
        return None
    return np.array(sorted(found, key=found.__getitem__))


def _graph(adjacent: Array) -> rustworkx.PyGraph:
    return rustworkx.PyGraph.from_adjacency_matrix(adjacent.astype(float))


def _path(device: Device, length: int) -> list[int] | None:
    """Search depth first, along the rim of what is left. VF2 gets lost on a long path."""
    neighbours = [
        [qubit for qubit in row if qubit >= 0] for row in device.paths.neighbours.tolist()
    ]
    rim = np.argsort(-device.paths.hops.sum(axis=1), kind="stable")
    rank = np.argsort(rim).tolist()
    starts = rim[:8].tolist()
    for start in starts:
        path, choices = dict[int, None](), [[start]]
        for _ in range(_VISITS // len(starts)):
            if choices[-1]:
                path[here := choices[-1].pop()] = None
                if len(path) == length:
                    return list(path)
                free = (qubit for qubit in neighbours[here] if qubit not in path)
                choices.append(sorted(free, key=rank.__getitem__, reverse=True))
            elif path:
                choices.pop(), path.popitem()
    return None
