"""Write a route out as gates on the device's qubits."""

from dataclasses import replace

import numpy as np

from ...core.linear_networks import cnot_network
from ...core.network import Network
from .beam import SWAP_EVENT, Route
from .dependencies import EDGE_OR_BRIDGE, Dependencies

_CANCELLED = -2


def routed_network(network: Network, dependencies: Dependencies, route: Route) -> Network:
    """Return ``network`` on qubits. A SWAP is three CX gates, or one more than a CX before it."""
    size, starts, wires = len(route.first), network.starts.tolist(), network.wires.tolist()
    places = route.first.tolist() + list(range(size, network.num_wires))
    occupants = np.argsort(route.first).tolist()
    is_gate = route.events[:, 0] != SWAP_EVENT
    order = iter(dependencies.with_singles(route.events[is_gate, 0]).tolist())
    positions, needs = dependencies.positions.tolist(), dependencies.joints.needs.tolist()

    # Each gate is a position in the network, or -1 for a CX, with its qubits.
    sources: list[int] = []
    operands: list[list[int]] = []
    latest = [-1] * len(places)

    def write(source: int, qubits: list[int]) -> None:
        for qubit in qubits:
            latest[qubit] = len(sources)
        sources.append(source)
        operands.append(qubits)

    def qubits_of(position: int) -> list[int]:
        return [places[wire] for wire in wires[starts[position] : starts[position + 1]]]

    for joint, here, there in route.events.tolist():
        if joint == SWAP_EVENT:
            if (last := latest[here]) == latest[there] >= 0 and sources[last] == -1:
                (here, there), sources[last] = operands[last], _CANCELLED
            else:
                write(-1, [here, there])
            write(-1, [there, here])
            write(-1, [here, there])
            occupants[here], occupants[there] = occupants[there], occupants[here]
            places[occupants[here]], places[occupants[there]] = here, there
            continue
        while (position := next(order)) != positions[joint]:
            write(position, qubits_of(position))
        qubits = qubits_of(position)
        if here < 0:
            write(-1 if needs[joint] == EDGE_OR_BRIDGE else position, qubits)
        else:
            for pair in 2 * ([qubits[0], here], [here, qubits[1]]):
                write(-1, pair)
    for position in order:
        write(position, qubits_of(position))

    kept = [index for index, source in enumerate(sources) if source != _CANCELLED]
    pool = network + cnot_network(network.num_lines, [0, 1])
    result = pool.take(np.array(sources)[kept] % len(pool)).with_phase(network.phase)
    return replace(result, wires=np.array([qubit for index in kept for qubit in operands[index]]))
