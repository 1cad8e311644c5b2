"""Phases with any angle, free ones too, and their matrices."""

import numpy as np
from hypothesis import strategies as st

from qiskit_revopt.core.angles import FreeAngle, halvable_angle
from qiskit_revopt.core.functions.base import function_of
from qiskit_revopt.core.functions.diagonal import unsealed
from qiskit_revopt.core.gates import Z_ANGLE, phase
from qiskit_revopt.core.network import Network
from tests.support import unitary

VALUES = {"a": 0.7, "b": -4.1}
FIXED = st.one_of(st.integers(-40, 40).map(lambda n: halvable_angle(n / 7)), st.just(Z_ANGLE))
FREE = st.builds(
    lambda symbol, weight, constant: FreeAngle.of({symbol: weight}, constant),
    st.sampled_from(sorted(VALUES)),
    st.sampled_from([1, -0.5, 3]),
    FIXED,
)


@st.composite
def phase_gates(draw, width, angles=FIXED | FREE):
    """Phases, and rotations as pairs of them, that often share most of their controls."""
    lines = draw(st.permutations(range(width)))
    zeros = {line for line in lines if draw(st.booleans())}
    gates = []
    for _ in range(draw(st.integers(1, 4))):
        controls = set(lines[: draw(st.sampled_from([1, width - 2, width - 2, width - 1]))])
        target, angle = draw(st.sampled_from(lines[len(controls) :])), draw(angles)
        gates.append(phase(angle, {*controls - zeros, target}, controls & zeros))
        if draw(st.booleans()):
            gates.append(phase(-angle, controls - zeros, {*controls & zeros, target}))
    return gates


def bound(gates, width):
    """The network of ``gates`` with ``VALUES`` for the symbols, and no function of signs."""

    def fixed(angle):
        if not isinstance(angle, FreeAngle):
            return angle
        return angle.constant + halvable_angle(sum(VALUES[s] * w for s, w in angle.weights))

    plain = []
    for gate in unsealed(gates):
        if (signs := function_of(gate)) is None:
            plain.append(gate if gate.targets else phase(fixed(gate.angle), *gate[2:4]))
            continue
        for state in np.flatnonzero(signs.values):
            ones = {line for at, line in enumerate(gate.targets) if state >> at & 1}
            plain.append(phase(Z_ANGLE, ones, set(gate.targets) - ones))
    return Network.from_gates(width, plain)


def matrix(gates, width):
    return unitary(bound(gates, width))


def close(first, second):
    return abs(first - second).max() < 1e-10
