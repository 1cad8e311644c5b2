"""Recognise a multi-controlled gate from its matrix, such as a QASM file's own ``mcx``."""

from collections.abc import Callable

import numpy as np
from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator, Statevector

from ...core.angles import nearest_angle
from ...core.gates import Z_ANGLE, Gate, fredkin, phase, toffoli
from ...core.gf2.bits import set_bits
from ...core.network import Array
from .definitions import evolved

MAX_MATRIX_QUBITS = 8
_TOLERANCE = 1e-12


def single_gate_of(definition: QuantumCircuit) -> list[Gate] | None:
    """Return the one Toffoli, Fredkin or multi-controlled Z, and the phase, that a circuit is."""
    if not 3 <= definition.num_qubits <= MAX_MATRIX_QUBITS or definition.parameters:
        return None
    try:
        probe = evolved(Statevector(np.arange(1 << definition.num_qubits) + 1.0), definition)
        return _single_gate(probe, lambda: Operator(definition).data)
    except QiskitError:  # it has no matrix
        return None


def single_gate_in(matrix: Array) -> list[Gate] | None:
    """As ``single_gate_of``, for a unitary matrix."""
    return _single_gate(matrix @ (np.arange(len(matrix)) + 1.0), lambda: matrix)


def _single_gate(probe: Array, matrix: Callable[[], Array]) -> list[Gate] | None:
    """What becomes of the amplitudes 1, 2, ... proposes the gate; the full matrix decides."""
    states, sources = np.arange(len(probe)), np.rint(abs(probe)).astype(np.int64) - 1
    if not np.allclose(abs(probe), sources + 1) or (np.sort(sources) != states).any():
        return None
    factors = probe / abs(probe)
    common = factors[0] if np.isclose(factors, factors[0]).mean() >= 0.5 else -factors[0]
    signs = np.where((factors / common).real < 0, -1, 1)
    gate = _gate_for(sources, signs)
    expected = np.eye(len(states))[sources] * (common * signs)[:, None]
    if gate is None or abs(matrix() - expected).max() > _TOLERANCE:
        return None
    return [gate, phase(nearest_angle(float(np.angle(common))))]


def _gate_for(sources: Array, signs: Array) -> Gate | None:
    states = np.arange(len(sources))
    moved, negated = states[sources != states], states[signs < 0]
    if bool(len(moved)) == bool(len(negated)):
        return None
    changed = moved if len(moved) else negated
    flips = int(sources[changed[0]] ^ changed[0])
    ones = int(np.bitwise_and.reduce(changed))
    zeros = int(~np.bitwise_or.reduce(changed) & states[-1])
    active = states & (ones | zeros) == ones
    targets, controls = list(set_bits(flips)), (set_bits(ones), set_bits(zeros))
    if len(targets) == 2:
        active &= np.bitwise_count(states & flips) == 1
    if not np.array_equal(states[active], changed) or (sources != states ^ active * flips).any():
        return None
    if len(targets) == 2:
        return fredkin(targets[0], targets[1], *controls)
    if len(targets) == 1:
        return toffoli(targets[0], *controls)
    return None if targets else phase(Z_ANGLE, *controls)
