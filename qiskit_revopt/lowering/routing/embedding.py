"""A layout that needs no SWAP, if the graph of a network's gates is part of the device's."""

from heapq import nsmallest
from itertools import islice, pairwise

import numpy as np
import rustworkx

from ...core.network import Array
from .device import Device
from .placement import Demand

# The nodes that a search depth first visits, at most, and the ends that it tries a path from.
_VISITS, _ENDS = 20_000, 8
# Where qubits differ: the layouts that are compared, and the partial paths that are kept.
_LAYOUTS, _PATHS = 200, 64


def embedding(demand: Demand, device: Device) -> Array | None:
    """Return a qubit for each line, so that every two that meet are coupled, if that is quick."""
    meets, adjacent = demand.weights > 0, device.adjacent
    degrees = meets.sum(axis=1)
    if degrees.max() > adjacent.sum(axis=1).max():
        return None
    if not rustworkx.is_connected(ours := _graph(meets)):
        return None
    if degrees.max() == 2 and degrees.min() == 1:  # VF2 gets lost on a long path
        order = [int(degrees.argmin())]
        order += [line for _, line in rustworkx.dfs_edges(ours, order[0])]
        path = None if device.is_uniform else _cheap_path(demand, order, device)
        path = path or _path(device, len(order))
        return None if path is None else np.array(path)[np.argsort(order)]
    mappings = rustworkx.vf2_mapping(
        _graph(adjacent), ours, subgraph=True, induced=False, id_order=False, call_limit=_VISITS
    )

    def price(places: Array) -> int:
        gates = (demand.weights * device.prices[places[:, None], places]).sum() // 2
        return int(gates + demand.readouts[: len(places)] @ device.readout[places])

    found = islice(mappings, 1 if device.is_uniform else _LAYOUTS)
    layouts = (np.array(sorted(each, key=each.__getitem__)) for each in found)
    return min(layouts, key=price, default=None)


def _graph(adjacent: Array) -> rustworkx.PyGraph:
    return rustworkx.PyGraph.from_adjacency_matrix(adjacent.astype(float))


def _neighbours(device: Device) -> list[list[int]]:
    return [[qubit for qubit in row if qubit >= 0] for row in device.paths.neighbours.tolist()]


def _cheap_path(demand: Demand, order: list[int], device: Device) -> list[int] | None:
    """Grow the cheapest paths from every qubit. A long one may end in a corner."""
    neighbours, prices, readout = _neighbours(device), device.prices, device.readout.tolist()
    paths = [(int(demand.readouts[order[0]]) * price, [at]) for at, price in enumerate(readout)]
    for before, line in pairwise(order):
        gates, measurements = int(demand.weights[before, line]), int(demand.readouts[line])
        longer = [
            (price + gates * prices.item(path[-1], at) + measurements * readout[at], [*path, at])
            for price, path in paths
            for at in neighbours[path[-1]]
            if at not in path
        ]
        paths = nsmallest(_PATHS, longer)
    return paths[0][1] if paths else None


def _path(device: Device, length: int) -> list[int] | None:
    """Search depth first, along the rim of what is left."""
    neighbours, rim = _neighbours(device), np.argsort(-device.paths.hops.sum(axis=1), kind="stable")
    rank = np.argsort(rim).tolist()
    for start in rim[:_ENDS].tolist():
        path, choices = dict[int, None](), [[start]]
        for _ in range(_VISITS // _ENDS):
            if choices[-1]:
                path[here := choices[-1].pop()] = None
                if len(path) == length:
                    return list(path)
                free = (qubit for qubit in neighbours[here] if qubit not in path)
                choices.append(sorted(free, key=rank.__getitem__, reverse=True))
            elif path:
                choices.pop(), path.popitem()
    return None
