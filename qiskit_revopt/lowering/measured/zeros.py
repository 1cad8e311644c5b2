"""Finds the lines that a circuit leaves idle or uses as scratch, and the ANDs that meet a zero."""

from collections.abc import Iterable

from ...analysis.facts import changed_lines
from ...core.functions.base import function_of
from ...core.gates import Gate, H, X, toffoli
from ...core.network import Network
from .products import Planes
from .temporary_ands import onto_zero, rung


def idle_lines(network: Network) -> frozenset[int]:
    """Return the lines that only barriers and measurements touch."""
    busy = (g.wires for g in network if not (g.opaque and (g.opaque.idle or g.opaque.measures)))
    return frozenset(range(network.num_lines)).difference(*busy)


def scratch_lines(network: Network) -> frozenset[int]:
    """Return the lines that logic writes before anything reads them, and that come back to zero."""
    written, touched = set[int](), set[int]()
    for gate in network:
        is_not = gate.kind == X and not gate.controls
        if not is_not and not (gate.opaque and gate.opaque.idle):
            written.update(set(_flipped_lines(gate)) - touched)
            touched.update(gate.wires)
    values, cleared = Planes(network.num_wires, written), set[int]()
    for gate in network:
        values.step(gate)
        if len(gate.wires) > 1:
            cleared.update(line for line in changed_lines(gate) if not values.held[line])
    return frozenset(written & cleared)


def lasting_ands(network: Network, zeros: Iterable[int]) -> set[int]:
    """Return the positions of the Toffoli gates and functions that write on a zero for good.

    One that a later one undoes is left out, since such a pair is cheap on any line.
    """
    values, written = Planes(network.num_wires, zeros), dict[int, list[int]]()
    for position, gate in enumerate(network):
        lines = _flipped_lines(gate) if len(gate.wires) > 2 else []
        before = [values.held[line] for line in lines]
        values.step(gate)
        for line, value in zip(lines, before, strict=True):
            if values.held[line] and not value:
                written.setdefault(line, []).append(position)
            elif value and not values.held[line] and written.get(line):
                written[line].pop()
    return {position for positions in written.values() for position in positions}


def with_lasting_ands_lowered(network: Network, zeros: Iterable[int]) -> Network:
    """Return ``network`` with 4 T for each of its ``lasting_ands`` that has two controls."""
    lasting, gates = lasting_ands(network, zeros), list[Gate]()
    for position, gate in enumerate(network):
        is_and = position in lasting and gate.kind == X and len(gate.controls) == 2
        gates += onto_zero(gate, gate.targets[0], rung) if is_and else [gate]
    return network.with_gates(gates)


def with_rungs_as_toffolis(network: Network, zeros: Iterable[int]) -> Network:
    """Return ``network`` with a Toffoli and an S gate for each RCCX that leaves or meets a zero."""
    if H not in network.kinds:
        return network
    old, values, gates = network.gates, Planes(network.num_wires, zeros), list[Gate]()
    position = 0
    while position < len(old):
        parts, length = [old[position]], 1
        if (found := _rung_at(old, position)) is not None:
            plain, repair, size = found
            if not values.held[plain.targets[0]]:
                parts, length = [plain, repair.inverse()], size
            elif values.held[plain.targets[0]] == values.product_of(plain):
                parts, length = [repair, plain], size
        for part in parts:
            values.step(part)
        gates += parts
        position += length
    return network if len(gates) == len(old) else network.with_gates(gates)


def _rung_at(gates: tuple[Gate, ...], start: int) -> tuple[Gate, Gate, int] | None:
    """Return the Toffoli gate of an RCCX, the S† that makes it exact on a zero, and its length."""
    if gates[start].kind != H or start + 4 >= len(gates):
        return None
    (line,), controls = gates[start].targets, gates[start + 4].positive + gates[start + 2].positive
    if len(controls) != 2 or len({line, *controls}) != 3:
        return None
    *spelled, repair = rung(controls[0], controls[1], line)
    is_rung = gates[start : start + len(spelled)] == tuple(spelled)
    return (toffoli(line, controls), repair, len(spelled)) if is_rung else None


def _flipped_lines(gate: Gate) -> list[int]:
    return list(changed_lines(gate)) if gate.kind == X or function_of(gate) else []
