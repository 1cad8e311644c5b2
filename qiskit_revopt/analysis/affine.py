"""What a block of X, CX, SWAP and one-line phase gates does, in terms of parities of its inputs."""

from collections import defaultdict
from typing import NamedTuple

from ..core.gates import SWAP, TURN
from ..core.gf2.matrices import from_row_masks
from ..core.network import Array, Network


class AffineAction(NamedTuple):
    """A diagonal, and then an affine map.

    Attributes:
        outputs: The parity that each line ends with, as a mask of inputs.
        offset: The mask of the outputs that are complemented.
        terms: The angle on each parity, beside the global ``phase`` that the gates cause.
    """

    outputs: list[int]
    offset: int
    terms: dict[int, int]
    phase: int

    @property
    def matrix(self) -> Array:
        return from_row_masks(self.outputs, len(self.outputs))


def affine_action(block: Network) -> AffineAction:
    held, one = [1 << line for line in range(block.num_lines)], 1 << block.num_lines
    angles: dict[int, int] = defaultdict(int)
    phase = 0
    for gate in block:
        value = (held[gate.controls[0]] if gate.controls else 0) ^ (0 if gate.positive else one)
        if gate.kind == SWAP:
            first, second = gate.targets
            held[first], held[second] = held[second], held[first]
        elif gate.targets:
            held[gate.targets[0]] ^= value
        elif value & one:
            angles[value ^ one] -= gate.angle
            phase += gate.angle
        else:
            angles[value] += gate.angle
    terms = {parity: angle % TURN for parity, angle in angles.items() if angle % TURN}
    offset = sum(1 << line for line, value in enumerate(held) if value & one)
    return AffineAction([value & ~one for value in held], offset, terms, phase)
