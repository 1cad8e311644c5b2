"""Splits wide gates into ANDs of two lines, on the lines that are at zero."""

from collections import Counter, deque
from collections.abc import Iterable
from itertools import islice

from ...core.gates import (
    PHASE,
    S_ANGLE,
    SWAP,
    VDG,
    Z_ANGLE,
    Gate,
    V,
    X,
    inverted,
    without_fredkin,
    without_root,
)
from ...core.network import Network
from ..literals import literals_of, narrowed, toggle, under
from .products import Planes


def with_ladders(network: Network, zeros: Iterable[int], *, shallow: bool = False) -> Network:
    """Return ``network`` with Toffoli gates for its wider gates, wherever a line is at zero.

    The lines that most gates read are joined first, so that equal ANDs come about.

    Args:
        shallow: Join the lines in a balanced tree, and not in a chain.
    """
    if not any(
        (kind in (SWAP, V, VDG) and controls) or controls > (1 if kind == PHASE else 2)
        for kind, controls, _, _ in network.shapes
    ):
        return network
    plain = [each for gate in network for each in _without_swap_and_root(gate)]
    reads = Counter(line for gate in plain if _excess(gate) > 0 for line in gate.controls)
    values, gates = Planes(network.num_wires, zeros), list[Gate]()
    # In a dict, the line that came back to zero last is the last.
    clean = {line: None for line in reversed(range(network.num_lines)) if not values.held[line]}
    for gate in plain:
        parts = [gate]
        if (excess := _excess(gate)) > 0:
            wires = set(gate.wires)
            spare = [*islice((line for line in reversed(clean) if line not in wires), excess + 1)]
            literals = sorted(literals_of(gate), key=lambda each: (-reads[each >> 1], each))
            parts = _ladder(gate, literals, spare, shallow)
        gates += parts
        for part in parts:
            values.step(part)
        for line in gate.targets:
            if values.held[line]:
                clean.pop(line, None)
            else:
                clean[line] = None
    return network.with_gates(gates)


def _without_swap_and_root(gate: Gate) -> list[Gate]:
    if gate.kind == SWAP:
        return without_fredkin(gate) if gate.controls else [gate]
    return without_root(gate) if gate.controls else [gate]


def _excess(gate: Gate) -> int:
    """Return the ANDs that leave a Toffoli gate, a CZ or a rotation on one line."""
    controls = len(gate.controls)
    if gate.kind == X or (gate.kind == PHASE and gate.angle == Z_ANGLE):
        return controls - 2
    is_cs = controls == 2 and gate.angle % S_ANGLE == 0  # 3 T as it is
    return controls - 1 if gate.kind == PHASE and not is_cs else 0


def _ladder(gate: Gate, literals: list[int], spare: list[int], shallow: bool) -> list[Gate]:
    width = len(literals) - _excess(gate)
    if len(spare) < _excess(gate):
        # ANDs on lines that are only conditionally clean need a line to pass through.
        compute, literals = narrowed(literals, spare[:-1] or spare, width)
    else:
        compute, queue = [], deque(literals)
        for line in spare[: len(literals) - width]:
            compute.append(toggle(line, [queue.popleft(), queue.popleft()]))
            (queue.append if shallow else queue.appendleft)(2 * line)
        literals = list(queue)
    return [*compute, under(gate, literals), *inverted(compute)]
