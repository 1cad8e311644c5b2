"""``synthesize_linear``: from a binary matrix to a circuit of CX gates."""

from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap

from ..transpiler.convert.emit import emit
from ..transpiler.convert.linear_functions import checked_synthesis


def synthesize_linear(
    matrix: ArrayLike,
    *,
    method: str = "auto",
    section_size: int | Sequence[int] | None = None,
    coupling_map: CouplingMap | Iterable[Sequence[int]] | None = None,
    effort: int = 2,
    seed: int = 0,
) -> QuantumCircuit:
    """Return a circuit of CX gates that maps ``x`` to ``matrix @ x`` (mod 2), exactly.

    It needs no helper qubits and leaves no output permuted. At most O(n² / log n) gates, or
    O(n²) on a coupling map.

    Args:
        matrix: An invertible matrix of zeros and ones, as in Qiskit's ``LinearFunction``, or
            such a gate. Row ``i`` gives the output of qubit ``i``.
        method: ``"auto"`` keeps the best that the effort allows. Or one of ``"optimal"`` (up to
            5 qubits), ``"greedy"``, ``"syndrome"``, ``"pmh"`` (Patel, Markov and Hayes),
            ``"gauss"`` and ``"steiner"``.
        section_size: For ``"pmh"``, which it implies: the number of columns in a section, or a
            list of such numbers from the left, whose last repeats. Searched if ``None``.
        coupling_map: The pairs of qubits that a CX may join, in either direction.
        effort: From 0 to 3; each level has about 20 times the budget of the one before.
        seed: Another seed gives another circuit.

    Raises:
        InputError: If the matrix is not square, not binary or singular, a section size is
            below 1, or the coupling map is disconnected.
        LimitError: If the chosen method cannot serve this matrix.

    >>> synthesize_linear([[1, 0, 0], [1, 1, 0], [1, 1, 1]]).count_ops()["cx"]
    2
    """
    return emit(checked_synthesis(matrix, method, section_size, coupling_map, effort, seed))
