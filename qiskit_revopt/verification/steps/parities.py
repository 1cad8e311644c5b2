"""Proves two circuits of CX and phase gates equal by their signature tensors.

Such a circuit maps ``x`` to parities of ``x``, and adds angles on other parities. As a polynomial
in the bits, a parity has ``(-2)**(k - 1)`` on each product of ``k`` of its bits. So eighths of a
turn leave no product of more than three (Heyfron and Campbell, arXiv:1712.01557).
"""

from collections import defaultdict

import numpy as np

from ...core.gates import PHASE, T_ANGLE, TURN, X
from ...core.gf2.matrices import from_row_masks
from ...core.network import Network
from .global_phases import is_no_phase


def holds_only_parities(network: Network) -> bool:
    is_linear = (network.kinds == X) & (network.sizes <= 2)
    is_turn = (network.kinds == PHASE) & (network.sizes == 1) & (network.args % T_ANGLE == 0)
    return bool((is_linear | is_turn).all())


def same_signature(a: Network, b: Network) -> bool:
    """Whether two networks that hold only parities, on the same lines, are equal."""
    width, angle = a.num_lines, a.phase - b.phase
    one = 1 << width
    eighths: dict[int, int] = defaultdict(int)
    outputs = []
    for network, sign in (a, 1), (b, -1):
        held = [1 << line for line in range(width)]
        for gate in network:
            controls = [held[n] for n in gate.positive] + [held[n] ^ one for n in gate.negative]
            value = controls[0] if controls else one
            if gate.kind == X:
                held[gate.targets[0]] ^= value
            elif value & one:
                angle += sign * gate.angle
                eighths[value ^ one] -= sign * gate.angle // T_ANGLE
            else:
                eighths[value] += sign * gate.angle // T_ANGLE
        outputs.append(held)
    terms = {parity: count % 8 for parity, count in eighths.items() if count % 8}
    return outputs[0] == outputs[1] and is_no_phase(angle % TURN) and _vanishes(terms, width)


def _vanishes(terms: dict[int, int], width: int) -> bool:
    if not terms:
        return True
    bits = from_row_masks(list(terms), width).astype(float)  # exact, and multiplied quickly
    weighted = bits * np.array(list(terms.values()))[:, None]
    pairs = bits.T @ weighted
    if (pairs.diagonal() % 8).any() or (pairs % 4).any():
        return False
    return not any((bits[rows].T @ weighted[rows] % 2).any() for rows in bits.T.astype(bool))
