"""A first layout: anneal the lines over the device, so that those that meet often lie close."""

from typing import NamedTuple

import numpy as np

from ...core.gf2.bits import random_below, random_word
from ...core.network import Array
from ...core.runtime.kernel import kernel
from .dependencies import ANYWHERE, Joints
from .device import UNIT, Device, Paths


class Demand(NamedTuple):
    """How often each two lines meet, each line's friends up to a -1, and its measurements."""

    weights: Array
    friends: Array
    readouts: Array


def demand_of(joints: Joints, size: int, readouts: Array) -> Demand:
    firsts = joints.starts[:-1][joints.needs != ANYWHERE]
    pairs = joints.wires[firsts] * size + joints.wires[firsts + 1]
    weights = np.bincount(pairs, minlength=size * size).reshape(size, size)
    weights = weights + weights.T
    friends = np.full((size, size), -1)
    rows, columns = np.nonzero(weights)
    friends[rows, np.arange(len(rows)) - np.searchsorted(rows, rows)] = columns
    return Demand(weights, friends, readouts)


def centres(demand: Demand, device: Device, count: int) -> list[int]:
    """Return the qubits around which gates and measurements are cheapest, central ones first."""
    size, paths = len(demand.weights), device.paths
    edges = np.sort(paths.distances, axis=1)[:, 1:3].sum(axis=1) // 3  # about one edge's price
    prices = edges * demand.weights.sum() // 2 + device.readout * demand.readouts.sum()
    around = np.argsort(paths.distances, axis=1, kind="stable")[:, :size]
    totals = np.zeros(len(device)) if device.is_uniform else prices[around].sum(axis=1)
    return np.resize(np.lexsort((paths.hops.sum(axis=1), totals)), count).tolist()


def annealed_places(demand: Demand, device: Device, centre: int, steps: int, state: Array) -> Array:
    """Return a qubit for each line. They are connected, and were grown from ``centre``."""
    size = len(demand.weights)
    places = np.argsort(device.paths.distances[centre], kind="stable")[:size].copy()
    occupants = np.full(len(device), -1)
    occupants[places] = np.arange(size)
    heat = UNIT * int(demand.weights.sum()) // size
    _anneal(demand, device.paths, device.readout, places, occupants, heat, steps, state)
    return _connected(places, device)


def _connected(places: Array, device: Device) -> Array:
    """Grow a region from the most central line. One that is cut off moves next to the region."""
    distances, adjacent = device.paths.distances, device.adjacent
    outside = np.ones(len(places), dtype=bool)
    outside[distances[places[:, None], places].sum(axis=1).argmin()] = False
    while outside.any():
        border = adjacent[places[~outside]].sum(axis=0) > 0
        if not (joining := outside & border[places]).any():
            border[places] = False
            lines, free = np.flatnonzero(outside), np.flatnonzero(border)
            line, qubit = divmod(int(distances[places[lines, None], free].argmin()), len(free))
            places[lines[line]] = free[qubit]
        outside &= ~joining
    return places


@kernel
def _anneal(
    demand: Demand,
    paths: Paths,
    readout: Array,
    places: Array,
    occupants: Array,
    heat: int,
    steps: int,
    state: Array,
) -> None:
    """A move takes a line next to another, and whatever was there to the place that it left."""
    weights, friends, readouts = demand
    neighbours, distances = paths.neighbours, paths.distances
    for step in range(steps):
        dice = random_word(state)
        line, beside = (dice & 0xFFFF) % len(places), (dice >> 16 & 0xFFFF) % len(places)
        here = places[line]
        there = neighbours[places[beside], (dice >> 32 & 0xFF) % (neighbours.shape[1] - 1)]
        if there < 0 or there == here:
            continue
        other, change = occupants[there], 0
        for mover, stayer, sign in ((line, other, 1), (other, line, -1)):
            if mover >= 0:
                change += sign * readouts[mover] * (readout[there] - readout[here])
                for friend in friends[mover]:
                    if friend < 0:
                        break
                    if friend != stayer:
                        gap = distances[there, places[friend]] - distances[here, places[friend]]
                        change += sign * weights[mover, friend] * gap
        left = steps - step
        if change <= 0 or change <= random_below(state, heat * left // steps * left // steps + 1):
            places[line], occupants[there], occupants[here] = there, line, other
            if other >= 0:
                places[other] = here
