"""Reading and writing circuits, by the file's extension."""

import os
import re
from pathlib import Path

from qiskit import QuantumCircuit, qasm2

from ..core.errors import InputError
from ..formats.real import read_real, write_real
from ..formats.text import decode, naming, read_bytes, write_atomically
from ..transpiler.collect import collect
from ..transpiler.emit import emit
from ..transpiler.metadata import lines_of, set_lines


def load(path: str | os.PathLike[str]) -> QuantumCircuit:
    path = Path(path)
    with naming(path):
        text = decode(read_bytes(path))
        if path.suffix.lower() == ".qasm":
            own = set(re.findall(r"\b(?:gate|opaque)\s+(\w+)", text))
            known = [g for g in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if g.name not in own]
            return qasm2.loads(text, custom_instructions=known)
        network, lines = read_real(text)
    circuit = emit(network)
    circuit.name = path.stem
    set_lines(circuit, lines)
    return circuit


def dump(circuit: QuantumCircuit, path: str | os.PathLike[str]) -> None:
    path = Path(path)
    with naming(path):
        if path.suffix.lower() == ".qasm":
            text = qasm2.dumps(circuit)
        elif path.suffix.lower() == ".real":
            text = write_real(collect(circuit), lines_of(circuit))
        else:
            raise InputError("unknown extension")
        write_atomically(path, text.encode())
