"""``resources``: the figures of a fault-tolerant resource estimate."""

from dataclasses import asdict, dataclass, replace

import numpy as np
from qiskit import QuantumCircuit

from ..core.costs import CX, TOFFOLI, T
from ..core.depth import t_depth, two_qubit_depth
from ..core.errors import InputError
from ..core.gates import OPAQUE, PHASE, T_ANGLE
from ..transpiler.report.flattening import flattened
from ..transpiler.report.rendering import resource_rows


@dataclass(frozen=True)
class Resources:
    """What ``resources`` returns. Each figure prices the whole circuit, so they do not add up.

    Attributes:
        toffoli: Toffoli gates, with wider ones split into those.
        t: T and T† gates, with those that the Toffoli gates take, but none for ``rotations``.
        cx: CX gates, with those that all other gates take.
        rotations: One-qubit rotations that are not Clifford+T, and have yet to be approximated.
        helper_qubits: Qubits beside ``qubits`` that the figures assume, since some wide gate
            cannot be built from Toffoli gates without.
    """

    qubits: int
    toffoli: int
    t: int
    t_depth: int
    cx: int
    two_qubit_depth: int
    measurements: int
    rotations: int
    helper_qubits: int

    def __str__(self) -> str:
        return "\n".join(f"{label:<17}{text}" for label, text in resource_rows(asdict(self)))


def resources(circuit: QuantumCircuit) -> Resources:
    """Return a circuit's qubits, Toffoli gates, T gates, T-depth, CX, depth and measurements.

    The figures are exact for a Clifford+T circuit. Any wider gate counts what it takes alone, on
    borrowed qubits, and arithmetic, oracles and tables are built from Toffoli gates first. Each
    branch of control flow counts once, and the body of a ``for`` loop once for each turn.

    Raises:
        InputError: If a gate has neither a definition nor a matrix.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2), circuit.t(2), circuit.rz(0.1, 0)
    >>> found = resources(circuit)
    >>> found.toffoli, found.t, found.t_depth, found.rotations
    (1, 8, 4, 1)
    """
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"resources takes a QuantumCircuit, not {type(circuit).__name__}")
    network = flattened(circuit)
    is_rotation = (network.kinds == PHASE) & (network.args % T_ANGLE != 0)
    exact = network.take(np.flatnonzero(~is_rotation)) if is_rotation.any() else network
    measures = np.array([opaque.measures for opaque in network.opaques], dtype=bool)
    # Toffoli and T gates cannot make a wide gate without a qubit to borrow.
    widest = int(network.sizes[network.kinds != OPAQUE].max(initial=0))
    lacks_line = widest == network.num_lines > 3
    exact = replace(exact, num_lines=exact.num_lines + lacks_line)
    return Resources(
        qubits=circuit.num_qubits,
        toffoli=TOFFOLI.of(exact),
        t=T.of(exact),
        t_depth=t_depth(exact, through_bits=True),
        cx=CX.of(exact),
        two_qubit_depth=two_qubit_depth(exact, through_bits=True),
        measurements=int(measures[network.args[network.kinds == OPAQUE]].sum()),
        rotations=int(is_rotation.sum()),
        helper_qubits=exact.num_lines - circuit.num_qubits,
    )
