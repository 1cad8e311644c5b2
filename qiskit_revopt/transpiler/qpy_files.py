"""QPY, Qiskit's own binary format."""

import io

from qiskit import QuantumCircuit, qpy

from ..core.errors import InputError
from ..formats.text import printable
from .collect import Collector
from .emit import emit


def read_qpy(data: bytes) -> QuantumCircuit:
    try:
        circuits = qpy.load(io.BytesIO(data))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damaged data raises many kinds, a Rust panic among them
        raise InputError(f"Qiskit cannot read this as QPY: {printable(error)[:200]}") from error
    if len(circuits) != 1:
        raise InputError(f"the file holds {len(circuits)} circuits, not one")
    return circuits[0]


def write_qpy(circuit: QuantumCircuit) -> bytes:
    """Return data that Qiskit reads again, which it cannot do for some of its library gates."""
    try:
        return _readable(circuit)
    except InputError:
        return _readable(_opened(circuit))


def _readable(circuit: QuantumCircuit) -> bytes:
    stream = io.BytesIO()
    try:
        qpy.dump(circuit, stream)
    except (qpy.QpyError, TypeError, ValueError) as error:
        raise InputError(f"QPY cannot hold this circuit: {printable(error)}") from error
    read_qpy(stream.getvalue())
    return stream.getvalue()


def _opened(circuit: QuantumCircuit) -> QuantumCircuit:
    return emit(Collector(unroll=True, rewrite_block=_opened).collect(circuit), circuit)
