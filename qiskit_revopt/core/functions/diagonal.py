"""The description of a diagonal gate, and how a phase with a ``FreeAngle`` travels in a network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..angles import FreeAngle
from ..gates import DIAGONAL, OPAQUE, PHASE, Gate, Opaque, phase
from .base import Function


@dataclass(frozen=True)
class Diagonal(Function):
    """The product of ``PHASE`` gates, whose angles may be free."""

    width: int
    phases: tuple[Gate, ...]

    @property
    def roles(self) -> tuple[int, ...]:
        return (DIAGONAL,) * self.width

    @property
    def max_helpers(self) -> int:
        return max(len(gate.wires) for gate in self.phases) - 1

    def power(self, exponent: int) -> "Diagonal":
        scaled = (phase(g.angle * exponent, g.positive, g.negative) for g in self.phases)
        return Diagonal(self.width, tuple(scaled))


def diagonal_on(phases: Sequence[Gate]) -> Gate:
    """Return the opaque gate that stands for ``phases``."""
    index = {line: at for at, line in enumerate(sorted({w for g in phases for w in g.wires}))}
    return Diagonal(len(index), tuple(gate.on(index) for gate in phases)).on(index)


def sealed(gates: Iterable[Gate]) -> list[Gate]:
    """Return ``gates`` for a network, whose arrays hold no free angle: each becomes opaque."""
    result, line = [], 0
    for gate in gates:
        if not isinstance(gate.angle, FreeAngle):
            result.append(gate)
        elif gate.negative or len(gate.positive) > 1:
            result.append(diagonal_on([gate]))
        elif gate.positive:
            result.append(Gate(OPAQUE, gate.positive, opaque=_free_phase(gate.angle)))
        else:  # a global phase, which goes on both values of a line that is in use
            result.append(diagonal_on([phase(gate.angle, [line]), phase(gate.angle, (), [line])]))
        line = gate.wires[0] if gate.wires and gate.opaque is None else line
    return result


def phases_of(gate: Gate) -> list[Gate] | None:
    """Return the ``PHASE`` gates that ``gate`` is or stands for."""
    source = gate.opaque and gate.opaque.source
    if isinstance(source, Diagonal):
        return [each.on(gate.targets) for each in source.phases]
    if isinstance(source, FreeAngle):
        return [phase(gate.opaque.source, gate.targets)] if gate.opaque else None
    return [gate] if gate.kind == PHASE else None


def unsealed(gates: Iterable[Gate]) -> list[Gate]:
    return [each for gate in gates for each in phases_of(gate) or [gate]]


def _free_phase(angle: FreeAngle) -> Opaque:
    return Opaque("p", (DIAGONAL,), angle, is_unitary=True, inverse=lambda: _free_phase(-angle))
