"""Read a target as a ``Device``, and estimate a circuit's chance of success on it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import rustworkx
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap, Target
from qiskit.transpiler.passes.layout.vf2_utils import ErrorMap

from ...core.network import Array
from ...lowering.routing.device import UNIT, Device

# Each two-qubit gate comes with about this many pulses on each of its qubits.
_PULSES = 1.5
# An error at or above this marks a gate as broken.
_BROKEN = 0.5
_LEAST_SUCCESS, _TYPICAL_ERROR = 1e-9, 0.001
# Of a larger device, only about this many qubits or twice the circuit's are looked at.
_MOST_QUBITS = 200


class Chip(NamedTuple):
    """The connected, working part of a target: ``device``'s qubit ``i`` is its ``qubits[i]``."""

    device: Device
    qubits: Array


def is_calibrated(target: Target | None) -> bool:
    return target is not None and any(error for _, error in _errors(target, 2))


def failure_of(circuit: QuantumCircuit, target: Target) -> float:
    """Return −ln of the chance that no gate or measurement of a transpiled circuit fails."""
    index_of = {qubit: index for index, qubit in enumerate(circuit.qubits)}.__getitem__
    known: dict[tuple[Any, ...], float] = {}
    total = 0.0
    for instruction in circuit.data:
        if (key := (instruction.name, instruction.qubits)) not in known:
            qargs = tuple(map(index_of, instruction.qubits))
            properties = target[key[0]].get(qargs) if key[0] in target else None
            known[key] = _failure(getattr(properties, "error", None))
        total += known[key]
    return total


def chip_of(device: Device, width: int, layout: list[int] | None) -> Chip | None:
    """Return the part to place ``width`` qubits on, or that of ``layout`` if it is connected."""
    if layout is not None:
        device = device.part(layout)
    graph = rustworkx.PyGraph.from_adjacency_matrix(device.prices.astype(float))
    qubits = max(map(sorted, rustworkx.connected_components(graph)), key=len)
    if layout is not None:
        return Chip(device, np.array(layout)) if len(qubits) == len(layout) else None
    if len(qubits) > (most := max(_MOST_QUBITS, 2 * width)):
        layers = rustworkx.bfs_layers(graph, [qubits[len(qubits) // 2]])
        qubits = [qubit for layer in layers for qubit in layer][:most]
    return Chip(device.part(qubits), np.array(qubits))


def error_map(device: Device, coupling: CouplingMap, circuit: QuantumCircuit) -> ErrorMap:
    """Return errors by which Qiskit's layout stage ranks a routed circuit's layouts as we do.

    Its own charge every one-qubit gate a share of the readout error, measured or not.
    """
    counts = circuit.count_ops()
    share = counts.get("measure", 0) / max(circuit.size() - counts.get("cx", 0), 1)
    errors = ErrorMap(len(device))
    for pair in coupling.get_edges():
        errors.add_error(pair, min(_TYPICAL_ERROR * device.prices[pair] / UNIT or 1, _BROKEN))
    for qubit, price in enumerate(device.readout.tolist()):
        errors.add_error((qubit, qubit), min(_TYPICAL_ERROR * share * price / UNIT, _BROKEN))
    return errors


def device_of(coupling: CouplingMap, target: Target | None) -> Device:
    device = Device.uniform(coupling.size(), coupling.get_edges())
    if target is None or target.num_qubits != len(device):
        return device
    return _working(_calibrated(device, target), target)


def _calibrated(device: Device, target: Target) -> Device:
    """Price each edge and measurement by its error, against that of the median edge."""
    if not is_calibrated(target):
        return device
    pulses, readout = np.zeros((2, len(device)))
    for name in set(target.operation_names) & {"sx", "rx", "ry", "r", "u", "u3", "measure"}:
        for qargs, properties in target[name].items():
            if qargs is not None and properties is not None:
                row = readout if name == "measure" else pulses
                row[qargs[0]] = max(row[qargs[0]], _failure(properties.error))
    failures = np.full(device.prices.shape, np.inf)
    for (a, b), error in _errors(target, 2):
        own = _failure(error) + _PULSES * (pulses[a] + pulses[b])
        failures[a, b] = failures[b, a] = min(failures[a, b], own)
    works = device.adjacent & (failures < _failure(_BROKEN))
    if not (known := failures[works & (failures > 0)]).size:
        return device
    scale = UNIT / np.median(known)
    prices = np.where(works, np.maximum(np.rint(scale * np.where(works, failures, 0)), 1), 0)
    return Device(prices.astype(np.int64), np.rint(scale * readout).astype(np.int64))


def _working(device: Device, target: Target) -> Device:
    """Cut off the qubits that lack one of the one-qubit gates, or a measurement."""
    works = np.ones(len(device), dtype=bool)
    for name in target.operation_names:
        qargs = target.qargs_for_operation_name(name) or ()
        # What only a few qubits have is a bonus of theirs.
        if 2 * len(qargs) > len(device) and all(len(each) == 1 for each in qargs):
            works &= np.isin(np.arange(len(device)), [qubit for (qubit,) in qargs])
    return Device(device.prices * np.outer(works, works), device.readout)


def _errors(target: Target, width: int) -> Iterator[tuple[tuple[int, ...], float | None]]:
    for name in target.operation_names:
        if getattr(target.operation_from_name(name), "num_qubits", None) == width:
            for qargs, properties in target[name].items():
                if qargs is not None:
                    yield qargs, getattr(properties, "error", None)


def _failure(error: float | None) -> float:
    return -math.log(max(1 - (error or 0.0), _LEAST_SUCCESS))
