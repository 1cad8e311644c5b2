"""Reading OpenQASM 2 and 3. A file's own gate acts as its body says, whatever its name."""

import io
import re
import warnings
from collections.abc import Iterable
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3

from ....core.errors import InputError
from ....formats.qasm_text import (
    Definition,
    check_limits,
    definitions,
    self_contained,
    with_ordered_parameters,
)
from ....formats.statements import check_size
from ....formats.text import is_failure
from ...convert.collect import qiskit_knows
from .library import QELIB1, entry
from .messages import parser_message
from .undeclared import supplied_in_qasm2, supplied_in_qasm3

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
    check_size(text.count(";"))  # before any slower scan
    version = _VERSION.match(text)
    # Only OpenQASM 3 may leave out its version, but Qiskit accepts that in OpenQASM 2 too.
    is_qasm2 = version[1] == "2" if version else "qelib1.inc" in text or "qreg" in text
    # Qiskit's parser confuses the gates that follow an opaque one which it already knows.
    text = _DELAY.sub(lambda match: "\n" * match[0].count("\n"), text)
    recognised, own = _sorted_out(definitions(text), may_recognise=is_qasm2)
    check_limits(text, own)
    own_names = [definition.name for definition in own]
    text = _renamed(text, own_names, lower_case=is_qasm2)
    declared = {definition.name for definition in definitions(text)} if own or recognised else set()
    try:
        if is_qasm2:
            return _parsed_qasm2(text, declared, own_names, recognised)
        parsable = with_ordered_parameters(supplied_in_qasm3(text, declared))
        # The parser prints what it also raises, and uses deprecated parts of Qiskit.
        with redirect_stderr(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            return qasm3.loads(parsable)
    except BaseException as error:  # the parsers raise many kinds, a Rust panic among them
        if isinstance(error, MemoryError) or not is_failure(error):
            raise
        raise InputError(parser_message(error, text)) from error


def _parsed_qasm2(
    text: str, declared: set[str], replaced: list[str], recognised: list[qasm2.CustomInstruction]
) -> QuantumCircuit:
    known = [gate for gate in _KNOWN if gate.name not in declared and gate.name not in replaced]
    included = QELIB1 if "qelib1.inc" in text else ()
    built_in = [gate.name for gate in known if gate.builtin]
    text, supplied = supplied_in_qasm2(text, {*declared, *included, *built_in})
    return qasm2.loads(
        text,
        include_path=(),
        custom_instructions=known + recognised + supplied,
        custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
    )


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


def _renamed(text: str, names: Iterable[str], *, lower_case: bool) -> str:
    """Rename the gates that Qiskit's transpiler would mistake for its own, or its parser refuse."""
    for name in sorted(set(names)):
        is_refused = lower_case and name[0].isupper() and name not in ("U", "CX")
        if is_refused or qiskit_knows(name):
            fresh = (name.lower() if is_refused else name) + "_"
            while fresh in text:
                fresh += "_"
            text = re.sub(rf"\b{re.escape(name)}\b", fresh, text)
    return text
