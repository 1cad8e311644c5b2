"""Reading OpenQASM 2 and 3. A file's own gate acts as its body says, whatever its name."""

import io
import re
import warnings
from collections.abc import Iterable
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3

from ...core.errors import InputError
from ...formats.qasm_text import Definition, check_limits, definitions, self_contained
from ...formats.text import printable, quoted
from ..collect import qiskit_knows
from .library import entry

_VERSION = re.compile(r"\s*OPENQASM\s+([0-9])")
_DELAY = re.compile(r"\bopaque\s+delay\s*\(\s*\w+\s*\)\s*\w+\s*;")
_KNOWN = [
    replace(gate, builtin=True) if gate.name == "delay" else gate
    for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
]


def read_qasm(text: str, folder: Path) -> QuantumCircuit:
    """Return the circuit of a program whose includes are in ``folder``."""
    text = self_contained(text, folder)
    if not text.strip():
        raise InputError("the file is empty")
    version = _VERSION.match(text)
    # Only OpenQASM 3 may leave out its version, but Qiskit accepts that in OpenQASM 2 too.
    is_qasm2 = version[1] == "2" if version else "qelib1.inc" in text or "qreg" in text
    # Qiskit's parser confuses the gates that follow an opaque one which it already knows.
    text = _DELAY.sub(lambda match: "\n" * match[0].count("\n"), text)
    recognised, own = _sorted_out(definitions(text), may_recognise=is_qasm2)
    check_limits(text, own)
    text = _renamed(text, [definition.name for definition in own])
    try:
        if is_qasm2:
            defined = {gate.name for gate in (*recognised, *own)}
            known = [gate for gate in _KNOWN if gate.name not in defined]
            return qasm2.loads(
                text,
                include_path=(),
                custom_instructions=known + recognised,
                custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
            )
        # The parser prints what it also raises, and uses deprecated parts of Qiskit.
        with redirect_stderr(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            return qasm3.loads(text)
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # the parsers raise many kinds, a Rust panic among them
        raise InputError(_message(error)) from error


def _sorted_out(
    found: Iterable[Definition], *, may_recognise: bool
) -> tuple[list[qasm2.CustomInstruction], list[Definition]]:
    """Split the definitions into those that spell out a Qiskit gate and the file's own."""
    recognised, own = [], []
    own_names: set[str] = set()
    for definition in found:
        name = definition.name
        if re.fullmatch(r"mcx(_[0-9]+)?", name):  # as Qiskit's exporter names them
            name = f"mcx{definition.signature.count(',')}"
        ours = entry(name) if may_recognise else None
        if (
            ours is not None
            and _tokens(ours.definition) == _tokens(definition)
            and own_names.isdisjoint(definition.uses())
        ):
            recognised.append(
                qasm2.CustomInstruction(
                    definition.name, ours.num_params, ours.num_qubits, ours.build
                )
            )
        else:
            own.append(definition)
            own_names.add(definition.name)
    return recognised, own


def _tokens(definition: Definition) -> list[str]:
    return re.findall(r"\w+|\S", f"{definition.signature} {{ {definition.body}")


def _renamed(text: str, names: Iterable[str]) -> str:
    """Rename the gates that Qiskit's transpiler would mistake for its own."""
    for name in sorted(filter(qiskit_knows, set(names))):
        fresh = name + "_"
        while fresh in text:
            fresh += "_"
        text = re.sub(rf"\b{re.escape(name)}\b", fresh, text)
    return text


def _message(error: BaseException) -> str:
    message = str(getattr(error, "message", error))
    # Only the cause knows where an OpenQASM 3 syntax error is.
    for detail in getattr(error.__cause__, "args", ()):
        if token := getattr(detail, "offendingToken", None):
            return f"line {token.line}: unexpected {quoted(token.text)}"
    if row := getattr(error, "line", None):
        message = f"line {row}: {message}"
    located = re.sub(r"^(?:<input>:|L)?([0-9]+)[,:]C?[0-9]+: ", r"line \1: ", message)
    return printable(located[:300])
