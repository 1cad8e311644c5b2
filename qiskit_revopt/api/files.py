"""``load``, ``dump`` and ``load_table``: files, by their extension."""

import os
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit

from ..core.errors import InputError
from ..core.gates import H
from ..core.network import Network
from ..core.truth_table import TruthTable
from ..formats.extensions import CIRCUITS, TABLES, WRITABLE
from ..formats.layouts import Placement, placement_in_comments
from ..formats.maslov.reading import read_qc, read_tfc
from ..formats.maslov.writing import write_qc, write_tfc
from ..formats.notes import note_row, read_note
from ..formats.pla import read_pla
from ..formats.real import read_real, write_real
from ..formats.remarks import collected_remarks
from ..formats.spec import read_spec
from ..formats.statements import MAX_FILE_GATES
from ..formats.table_file import TableFile
from ..formats.text import decode, naming, printable, quoted, read_bytes, refusing, write_atomically
from ..transpiler.convert import metadata
from ..transpiler.convert.collect import collect
from ..transpiler.convert.emit import emit
from ..transpiler.files.layouts import place, placement_of
from ..transpiler.files.named_gates import in_named_gates, with_operations
from ..transpiler.files.qpy import read_qpy, write_qpy
from ..transpiler.files.written_size import check_written_size

_NETWORK_READERS = {".real": read_real, ".tfc": read_tfc, ".qc": read_qc}
_LOGIC_WRITERS = {".real": write_real, ".tfc": write_tfc}


def load(path: str | os.PathLike[str]) -> QuantumCircuit:
    """Read a ``.real``, ``.tfc``, ``.qc``, ``.qasm``, ``.qasm3`` or ``.qpy`` file.

    The file's first line is qubit 0. Its line names, constants and garbage marks are in
    ``metadata["revopt"]``. A routed circuit gets its ``layout``, if the file states one.

    Warns:
        UserWarning: If the gates are clear, but a label or a mark is off and is left out.

    Raises:
        InputError: If the file is missing, broken or past a limit. The message has its name,
            the line and the cause.
    """
    path = _path(path)
    with _warning(), naming(path):
        _extension(path, CIRCUITS)
        return parse_circuit(read_bytes(path), path)


def dump(circuit: QuantumCircuit, path: str | os.PathLike[str]) -> None:
    """Write a ``.real``, ``.tfc``, ``.qc``, ``.qasm``, ``.qasm3`` or ``.qpy`` file.

    The file is written whole or not at all. ``.qasm`` is OpenQASM 2 where that can hold the
    circuit, and otherwise OpenQASM 3. Every format keeps a transpiled circuit's layout.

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

    Warns:
        UserWarning: If the function is clear, but a label or a mark is off and is left out.

    Raises:
        InputError: If the file is missing, broken or past a limit.
    """
    path = _path(path)
    with _warning(), naming(path):
        _extension(path, TABLES)
        return parse_table(read_bytes(path), path).table


@contextmanager
def _warning() -> Iterator[None]:
    """Warn the caller of a public function, once its file has been read."""
    with collected_remarks() as remarks:
        yield
    for message in remarks:
        warnings.warn(message, stacklevel=4)


def parse_circuit(data: bytes, path: Path) -> QuantumCircuit:
    """Return the circuit in ``data``, which is the content of ``path``."""
    extension = _extension(path, CIRCUITS)
    if extension == ".qpy":
        return read_qpy(data)
    text = decode(data)
    note = read_note(text)
    lines = placement = None
    if extension in _NETWORK_READERS:
        network, lines = _NETWORK_READERS[extension](text)
        with refusing("Qiskit cannot build this circuit"):
            circuit = emit(with_operations(network))
    else:
        from ..transpiler.files.openqasm.reading import read_qasm

        circuit = read_qasm(text, path.parent)
        placement = placement_in_comments(text, circuit.num_qubits)
    if spans := note.pop("spans", None):
        from ..transpiler.files.library_gates import with_spans_grouped

        circuit = with_spans_grouped(circuit, spans)
    if "layout" in note:
        placement = Placement.from_note(note.pop("layout"), circuit.num_qubits)
    circuit.global_phase += _phase(note.pop("global_phase", 0))
    metadata.restore(circuit, note)
    if lines is not None:
        metadata.set_lines(circuit, lines)
    if placement is not None:
        place(circuit, placement)
    circuit.name = printable(path.stem)
    return circuit


def parse_table(data: bytes, path: Path) -> TableFile:
    reader = read_pla if _extension(path, TABLES) == ".pla" else read_spec
    return reader(decode(data))


def _logic_of(circuit: QuantumCircuit) -> Network:
    network = collect(circuit)
    if not (network.kinds == H).any():
        return network
    from ..rewriting.normalise.hadamards import remove_hadamard_pairs

    return remove_hadamard_pairs(network)  # other formats write a Toffoli gate as H CCZ H


def _path(path: Any) -> Path:
    if not isinstance(path, str | bytes | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"path must be a file's name, not {path!r}")
    return Path(os.fsdecode(path))


def _extension(path: Path, known: Collection[str], verb: str = "read") -> str:
    extension = path.suffix.lower()
    if extension in known:
        return extension
    if verb == "read" and extension in TABLES:
        raise InputError("this is a function, not a circuit; use load_table or revopt synthesize")
    what = "a table" if known is TABLES else "a circuit"
    raise InputError(
        f"cannot {verb} {what} with the extension {quoted(extension)}; use {', '.join(known)}"
    )


def _phase(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e3:
        raise InputError("the global phase in the metadata comment is not an angle")
    return float(value)


@refusing("Qiskit cannot write this circuit")
def serialise(circuit: QuantumCircuit, path: Path) -> bytes:
    """Return what ``dump`` would write to ``path``."""
    extension = _extension(path, WRITABLE, "write")
    if extension == ".qpy":
        return write_qpy(circuit)
    check_written_size(circuit, MAX_FILE_GATES, is_flat=True)
    placement = placement_of(circuit)
    note = metadata.storable(circuit)
    if extension in _NETWORK_READERS:
        text, phase = _network_text(circuit, extension)
        note = {
            key: value for key, value in note.items() if value and key not in metadata.LINE_KEYS
        }
        note = _extended(note, phase, placement)
        return ((note_row("#", note) if len(note) > 1 else "") + text).encode()
    from ..transpiler.files.openqasm.writing import write_qasm2, write_qasm3

    as_qasm2 = write_qasm2(circuit) if extension == ".qasm" else None
    text, phase, spans = as_qasm2 or write_qasm3(circuit)
    note = _extended(note, phase, placement, spans)
    head = "" if placement is None else placement.comments()
    return (head + text + (note_row("//", note) if note else "")).encode()


def _network_text(circuit: QuantumCircuit, extension: str) -> tuple[str, float]:
    """Return the text, and the global phase that it leaves out."""
    if circuit.parameters:
        raise InputError("this format cannot hold parameters. Write .qasm or .qpy instead")
    lines = metadata.lines_of(circuit)
    if extension == ".qc":
        return write_qc(in_named_gates(circuit), lines)
    return _LOGIC_WRITERS[extension](_logic_of(circuit), lines), 0.0


def _extended(
    note: dict[str, Any], phase: float, placement: Placement | None, spans: Any = None
) -> dict[str, Any]:
    """Return the note, with what the circuit itself holds and the format does not."""
    more = {"global_phase": phase, "layout": placement and placement._asdict(), "spans": spans}
    more = {key: value for key, value in more.items() if value}
    return {"version": metadata.VERSION, **note, **more} if more else note
