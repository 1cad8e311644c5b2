"""QPY, Qiskit's own binary format."""

import io

from qiskit import QuantumCircuit, qpy

from ...core.errors import InputError, LimitError
from ...formats.text import is_failure, printable
from ..expanded_sizes import MAX_GATES
from .layouts import with_whole_layout
from .qpy_gates import fit_for_qpy, unrolled
from .written_size import check_written_size


def read_qpy(data: bytes) -> QuantumCircuit:
    try:
        circuits = qpy.load(io.BytesIO(data))
    except BaseException as error:  # damaged data raises many kinds, a Rust panic among them
        if not is_failure(error):
            raise
        raise InputError(f"Qiskit cannot read this as QPY: {printable(error)[:200]}") from error
    if len(circuits) != 1:
        raise InputError(f"the file holds {len(circuits)} circuits, not one")
    return circuits[0]


def write_qpy(circuit: QuantumCircuit) -> bytes:
    """Return data that Qiskit reads again, which it cannot do for some of its library gates."""
    check_written_size(circuit, MAX_GATES, is_flat=False)
    circuit = with_whole_layout(fit_for_qpy(circuit))
    try:
        return _readable(circuit)
    except InputError:
        return _readable(unrolled(circuit))


def _readable(circuit: QuantumCircuit) -> bytes:
    stream = io.BytesIO()
    try:
        qpy.dump(circuit, stream)
    except BaseException as error:
        if isinstance(error, MemoryError | LimitError) or not is_failure(error):
            raise
        raise InputError(f"QPY cannot hold this circuit: {printable(error)[:200]}") from error
    read_qpy(stream.getvalue())
    return stream.getvalue()
