"""``load``, ``dump`` and ``load_table``: files, by their extension."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit

from ..core.errors import InputError
from ..core.gates import H
from ..core.network import Network
from ..core.truth_table import TruthTable
from ..formats.extensions import CIRCUITS, TABLES, WRITABLE
from ..formats.maslov import read_qc, read_tfc, write_tfc
from ..formats.notes import note_row, read_note
from ..formats.pla import read_pla
from ..formats.real import read_real, write_real
from ..formats.spec import read_spec
from ..formats.table_file import TableFile
from ..formats.text import decode, naming, printable, quoted, read_bytes, write_atomically
from ..transpiler import metadata
from ..transpiler.collect import collect
from ..transpiler.emit import emit
from ..transpiler.qpy_files import read_qpy, write_qpy

_NETWORK_READERS = {".real": read_real, ".tfc": read_tfc, ".qc": read_qc}
_NETWORK_WRITERS = {".real": write_real, ".tfc": write_tfc}


def load(path: str | os.PathLike[str]) -> QuantumCircuit:
    """Read a ``.real``, ``.tfc``, ``.qc``, ``.qasm``, ``.qasm3`` or ``.qpy`` file.

    The file's first line is qubit 0. Its line names, constants and garbage marks are in
    ``metadata["revopt"]``.

    Raises:
        InputError: If the file is missing, broken or past a limit. The message has its name,
            the line and the cause.
    """
    path = _path(path)
    with naming(path):
        _extension(path, CIRCUITS)
        return parse_circuit(read_bytes(path), path)


def dump(circuit: QuantumCircuit, path: str | os.PathLike[str]) -> None:
    """Write a ``.real``, ``.tfc``, ``.qasm``, ``.qasm3`` or ``.qpy`` file, whole or not at all.

    ``.qasm`` is OpenQASM 2 where that can hold the circuit, and otherwise OpenQASM 3.

    Raises:
        InputError: If the format cannot hold the circuit, or the file cannot be written.
    """
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"dump takes a QuantumCircuit first, not {type(circuit).__name__}")
    path = _path(path)
    with naming(path):
        write_atomically(path, serialise(circuit, path))


def load_table(path: str | os.PathLike[str]) -> TruthTable:
    """Read a ``.spec`` or ``.pla`` file.

    The file's first column is bit 0, so that the table of a function matches the
    ``truth_table`` of a circuit file with its variables in the same order.

    Raises:
        InputError: If the file is missing, broken or past a limit.
    """
    path = _path(path)
    with naming(path):
        _extension(path, TABLES)
        return parse_table(read_bytes(path), path).table


def parse_circuit(data: bytes, path: Path) -> QuantumCircuit:
    """Return the circuit in ``data``, which is the content of ``path``."""
    extension = _extension(path, CIRCUITS)
    if extension == ".qpy":
        return read_qpy(data)
    text = decode(data)
    note = read_note(text)
    if extension in _NETWORK_READERS:
        network, lines = _NETWORK_READERS[extension](text)
        circuit = emit(network)
        metadata.restore(circuit, note)
        metadata.set_lines(circuit, lines)
    else:
        from ..transpiler.openqasm.reading import read_qasm

        circuit = read_qasm(text, path.parent)
        circuit.global_phase += _phase(note.pop("global_phase", 0))
        metadata.restore(circuit, note)
    circuit.name = printable(path.stem)
    return circuit


def parse_table(data: bytes, path: Path) -> TableFile:
    reader = read_pla if _extension(path, TABLES) == ".pla" else read_spec
    return reader(decode(data))


def _logic_of(circuit: QuantumCircuit) -> Network:
    network = collect(circuit)
    if not (network.kinds == H).any():
        return network
    from ..rewriting.hadamards import remove_hadamard_pairs

    return remove_hadamard_pairs(network)  # other formats write a Toffoli gate as H CCZ H


def _path(path: Any) -> Path:
    if not isinstance(path, str | bytes | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"path must be a file's name, not {path!r}")
    return Path(os.fsdecode(path))


def _extension(path: Path, known: Collection[str]) -> str:
    extension = path.suffix.lower()
    if extension in known:
        return extension
    if known is CIRCUITS and extension in TABLES:
        raise InputError("this is a function, not a circuit; use load_table or revopt synthesize")
    verb = "write" if known is WRITABLE else "read"
    what = "a table" if known is TABLES else "a circuit"
    raise InputError(
        f"cannot {verb} {what} with the extension {quoted(extension)}; use {', '.join(known)}"
    )


def _phase(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e3:
        raise InputError("the global phase in the metadata comment is not an angle")
    return float(value)


def serialise(circuit: QuantumCircuit, path: Path) -> bytes:
    """Return what ``dump`` would write to ``path``."""
    extension = _extension(path, WRITABLE)
    if extension == ".qpy":
        return write_qpy(circuit)
    note = metadata.storable(circuit)
    if extension in _NETWORK_WRITERS:
        if circuit.parameters:
            raise InputError("this format cannot hold parameters. Write .qasm or .qpy instead")
        text = _NETWORK_WRITERS[extension](_logic_of(circuit), metadata.lines_of(circuit))
        note = {
            key: value for key, value in note.items() if value and key not in metadata.LINE_KEYS
        }
        return ((note_row("#", note) if len(note) > 1 else "") + text).encode()
    from ..transpiler.openqasm.writing import write_qasm2, write_qasm3

    as_qasm2 = write_qasm2(circuit) if extension == ".qasm" else None
    text, phase = as_qasm2 or (write_qasm3(circuit), 0.0)
    if phase:
        note = {"version": metadata.VERSION, **note, "global_phase": phase}
    return (text + (note_row("//", note) if note else "")).encode()
