"""What the rest of a circuit needs of each line, and the marks that tell a lowering of its ends.

In the Heisenberg picture, a line is ``DEAD`` if all that is observed later acts on it as the
identity, and only its ``VALUE`` is needed if that commutes with Z on it. A diagonal on such lines
changes no outcome.

A mark is an opaque gate that stands for no operation. It travels in the network and not in the
options, so that a block which is cut out of the network is still built exactly.
"""

from collections.abc import Sequence

from ..core.functions.base import function_of
from ..core.gates import BLOCKING, DIAGONAL, OPAQUE, PHASE, SWAP, Gate, Opaque, X
from ..core.network import Network
from .facts import changed_lines

DEAD, VALUE, COHERENT = range(3)


class _Mark:
    """The source of a mark."""


_AT_ZERO = Opaque("at zero", (BLOCKING,), _Mark(), resets=True)
_ANY_PHASE = Opaque("any phase", (BLOCKING,), _Mark(), idle=True)


def at_zero(line: int) -> Gate:
    """Return the mark of a line that holds zero."""
    return Gate(OPAQUE, (line,), opaque=_AT_ZERO)


def any_phase(line: int) -> Gate:
    """Return the mark of a line of which only the value is needed."""
    return Gate(OPAQUE, (line,), opaque=_ANY_PHASE)


def is_mark(gate: Gate) -> bool:
    return gate.opaque is not None and isinstance(gate.opaque.source, _Mark)


def keeps_basis_states(gate: Gate) -> bool:
    return gate.kind in (X, SWAP, PHASE) or function_of(gate) is not None


def is_needless(gate: Gate, needs: Sequence[int]) -> bool:
    """Whether nothing that is observed depends on ``gate``, given the ``needs`` behind it."""
    if gate.opaque is not None and not (gate.opaque.is_unitary or function_of(gate)):
        return False
    return all(
        needs[wire] <= (VALUE if role <= DIAGONAL else DEAD)
        for wire, role in zip(gate.wires, gate.roles, strict=True)
    )


def unseen_phases(network: Network) -> dict[int, set[int]]:
    """Return, by position, lines on which the marks allow any diagonal ahead of that gate.

    Only the wires of that gate and of the one before it are listed.
    """
    unseen: dict[int, set[int]] = {}
    if any(opaque.idle and isinstance(opaque.source, _Mark) for opaque in network.opaques):
        needs, behind = [COHERENT] * network.num_wires, tuple[int, ...]()
        for position, gate in reversed(list(enumerate(network))):
            unseen[position + 1] = {w for w in (*gate.wires, *behind) if needs[w] != COHERENT}
            step_back(gate, needs)
            behind = gate.wires
        unseen[0] = {wire for wire in behind if needs[wire] != COHERENT}
    return unseen


def step_back(gate: Gate, needs: list[int]) -> None:
    """Turn the ``needs`` behind ``gate`` into those ahead of it."""
    wires, opaque = gate.wires, gate.opaque
    if opaque is not None and (opaque.measures or opaque.resets or opaque.idle):
        if opaque.measures or (opaque.idle and is_mark(gate)):
            needs[wires[0]] = min(needs[wires[0]], VALUE) if opaque.idle else VALUE
        elif opaque.resets and not is_mark(gate):
            needs[wires[0]] = DEAD
    elif gate.kind == SWAP and len(wires) == 2:
        needs[wires[0]], needs[wires[1]] = needs[wires[1]], needs[wires[0]]
    else:
        # A phase on a changed line becomes one on all the gate's lines, or else no phase at all.
        most = max([VALUE, *(needs[w] for w in wires)]) if keeps_basis_states(gate) else COHERENT
        for wire in wires:
            needs[wire] = max(needs[wire], VALUE)
        for wire in changed_lines(gate):
            needs[wire] = most
