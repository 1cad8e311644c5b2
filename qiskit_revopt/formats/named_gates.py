"""One-qubit gates that files name beside the Toffoli gate, each under any controls."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ..core.errors import InputError
from ..core.gates import BLOCKING, OPAQUE, PHASE, S_ANGLE, T_ANGLE, TURN, Z_ANGLE, Gate, H, Opaque
from .statements import Operands
from .text import quoted

ROTATIONS = ("rx", "ry", "rz")
PHASE_ANGLES = {
    "z": Z_ANGLE, "s": S_ANGLE, "sdg": TURN - S_ANGLE, "t": T_ANGLE, "tdg": TURN - T_ANGLE,
}  # fmt: skip

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_ANGLE = re.compile(rf"([-+]?)({_NUMBER})?(\*?pi)?(?:/({_NUMBER})(?:\^([0-9]{{1,3}}))?)?")


class NamedGate(NamedTuple):
    """``Opaque.source`` of a gate that a network has no kind for: Qiskit's name and angles.

    Its last wire is the target. The roles of the others say how they control it.
    """

    name: str
    angles: tuple[float, ...] = ()

    def on(self, target: int, positive: Sequence[int] = (), negative: Sequence[int] = ()) -> Gate:
        controls = Gate(PHASE, (), tuple(positive), tuple(negative))
        opaque = Opaque(self.name, (*controls.roles, BLOCKING), self)
        return Gate(OPAQUE, (*controls.wires, target), opaque=opaque)


def named_statement(named: NamedGate, gate: str, names: list[str], operands: Operands) -> Gate:
    """Return the statement ``gate names``, which applies ``named`` to its last operand."""
    if named.name in PHASE_ANGLES:
        return Gate(PHASE, *operands.split(gate, names, 0), PHASE_ANGLES[named.name])
    targets, positive, negative = operands.split(gate, names, 1)
    if named.name == "h" and len(names) == 1:
        return Gate(H, targets)
    return named.on(targets[0], positive, negative)


def angle_of(text: str) -> float:
    """Return the value of ``0.25``, ``-pi/4``, ``3pi/2^3`` or ``3*pi/8``."""
    match = _ANGLE.fullmatch("".join(text.lower().split())) if len(text) < 100 else None
    value = math.nan
    if match is not None and (match[2] or match[3]):
        with suppress(ArithmeticError):
            divisor = float(match[4] or 1) ** int(match[5] or 1)
            value = float(match[1] + (match[2] or "1")) * (math.pi if match[3] else 1) / divisor
    if not math.isfinite(value):
        raise InputError(f"an angle is written as 0.25, pi/4 or 3pi/2^3, not {quoted(text)}")
    return value
