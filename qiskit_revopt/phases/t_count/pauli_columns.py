"""Many Pauli operators, carried through Clifford gates together.

The rules are those of Aaronson and Gottesman (arXiv:quant-ph/0406196).
"""

from collections import defaultdict
from dataclasses import dataclass, field

from ...core.gates import PHASE, S_ANGLE, Gate, H, X


def is_linear(gate: Gate) -> bool:
    return gate.kind == X and len(gate.wires) <= 2


def is_clifford(gate: Gate) -> bool:
    """Whether ``PauliColumns`` can pass the gate."""
    if len(gate.wires) == 1 and gate.kind in (H, PHASE):
        return gate.angle % S_ANGLE == 0
    return is_linear(gate)


@dataclass
class PauliColumns:
    """Operators are numbered by bits: ``x[line]`` has those with an X or a Y on the line.

    Attributes:
        negated: Those with a minus sign.
    """

    x: dict[int, int] = field(default_factory=lambda: defaultdict(int))
    z: dict[int, int] = field(default_factory=lambda: defaultdict(int))
    negated: int = 0

    def conjugate(self, gate: Gate) -> None:
        """Move the operators from before ``gate`` to after it."""
        x, z, line = self.x, self.z, gate.wires[-1]
        if gate.kind == H:
            self.negated ^= x[line] & z[line]
            x[line], z[line] = z[line], x[line]
        elif gate.kind == PHASE:
            for _ in range((-gate.angle if gate.negative else gate.angle) // S_ANGLE % 4):
                self.negated ^= x[line] & z[line]
                z[line] ^= x[line]
        else:
            for control in gate.controls:
                self.negated ^= x[control] & z[line] & ~(x[line] ^ z[control])
                x[line] ^= x[control]
                z[control] ^= z[line]
            if not gate.positive:
                self.negated ^= z[line]
