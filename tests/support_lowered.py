"""Random networks that are mostly CX and one-qubit gates, with a few of every other kind."""

import random

import numpy as np
from hypothesis import strategies as st

from qiskit_revopt.core.gates import (
    DIAGONAL,
    OPAQUE,
    S_ANGLE,
    T_ANGLE,
    TURN,
    X_TYPE,
    Gate,
    Opaque,
    V,
    cnot,
    fredkin,
    hadamard,
    phase,
    toffoli,
)
from qiskit_revopt.core.network import Network

RZ = Opaque("rz", (DIAGONAL,), matrix=lambda: np.diag([1, np.exp(0.3j)]))
RX = Opaque("rx", (X_TYPE,), matrix=lambda: np.array([[0.6, 0.8j], [0.8j, 0.6]]))


def random_lowered(seed, width, length, weights=(8, 3, 5, 3)):
    """``weights`` are those of CX, H, a multiple of T, and anything else."""
    generator, gates = random.Random(seed), []
    for _ in range(length):
        a, b, c = generator.sample(range(width), 3)
        others = [
            toffoli(a), toffoli(a, [], [b]), toffoli(a, [b], [c]), fredkin(a, b), Gate(V, (a,)),
            phase(generator.randrange(1, 16) * T_ANGLE // 2, [], [a]), phase(S_ANGLE, [a, b]),
            Gate(OPAQUE, (a,), opaque=RZ), Gate(OPAQUE, (a,), opaque=RX),
        ]  # fmt: skip
        rotation = phase(generator.randrange(1, 8) * T_ANGLE, [a])
        kinds = [cnot(a, b), hadamard(a), rotation, generator.choice(others)]
        gates += generator.choices(kinds, weights)
    return Network.from_gates(width, gates, 5 * T_ANGLE)


def lowered_networks(max_lines=5, max_gates=70):
    weights = st.sampled_from([(8, 3, 5, 3), (8, 1, 8, 1), (8, 4, 4, 0), (20, 1, 1, 4)])
    sizes = st.integers(3, max_lines), st.integers(0, max_gates)
    return st.builds(random_lowered, st.integers(0, 1 << 30), *sizes, weights)


def t(line, power=1):
    return phase(power * T_ANGLE, [line])


def on_parity(lines, gate):
    """``gate`` on the last of ``lines``, while that holds their parity."""
    ladder = [cnot(line, lines[-1]) for line in lines[:-1]]
    return [*ladder, gate, *ladder]


def cubic_sums(parities, width):
    bits = np.array([[int(p) >> line & 1 for line in range(width)] for p in parities])
    return np.einsum("ia,ib,ic->abc", bits, bits, bits) % 2


def parity_diagonal(terms, width):
    """The matrix that turns a state by ``terms[mask]`` for each mask with odd parity on it."""
    turns = [sum(a for m, a in terms.items() if (m & x).bit_count() % 2) for x in range(1 << width)]
    return np.diag([np.exp(2j * np.pi * (turn / TURN)) for turn in turns])
