"""A user's template circuits, checked and converted."""

from collections.abc import Iterable

from qiskit import QuantumCircuit

from ...core.errors import InputError, LimitError
from ...core.gates import PHASE, VDG, X, without_fredkin
from ...rewriting.templates.arcs import MAX_TEMPLATE_GATES, Template
from ...rewriting.templates.identities import moved_input
from .collect import collect

# The identity test takes a truth table or, with V gates, a matrix.
MAX_LINES, MAX_LINES_WITH_ROOTS = 16, 10


def checked_templates(circuits: object) -> tuple[Template, ...]:
    """Return the templates of ``circuits``, or refuse the first one that is no identity."""
    return tuple(numbered_templates(circuits))


def numbered_templates(circuits: object) -> dict[Template, int]:
    """Return the distinct ``checked_templates``, each with its first place in ``circuits``."""
    if isinstance(circuits, QuantumCircuit):
        circuits = [circuits]
    if not isinstance(circuits, Iterable) or isinstance(circuits, str):
        raise InputError(f"templates must be a list of identity circuits, not {circuits!r}")
    places: dict[Template, int] = {}
    for place, circuit in enumerate(circuits):
        if (template := _template(circuit, f"template {place}")).gates:
            places.setdefault(template, place)
    return places


def _template(circuit: QuantumCircuit, label: str) -> Template:
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"{label} must be a QuantumCircuit, not {type(circuit).__name__}")
    whole = collect(circuit)
    for gate in whole:
        if gate.kind > VDG:
            name = gate.opaque.name if gate.opaque else "phase" if gate.kind == PHASE else "h"
            raise InputError(
                f"{label} holds a {name!r} operation; templates are made of X, SWAP, SX and SXdg "
                "gates with any controls"
            )
    if whole.phase or circuit.parameters:
        raise InputError(f"{label} has a global phase, so it is not an identity")
    network, lines = whole.compacted()
    gates = tuple(part for gate in network for part in without_fredkin(gate))
    max_lines = MAX_LINES if all(gate.kind == X for gate in gates) else MAX_LINES_WITH_ROOTS
    if len(gates) > MAX_TEMPLATE_GATES or len(lines) > max_lines:
        raise LimitError(
            f"{label} has {len(gates)} gates on {len(lines)} qubits; the limit is "
            f"{MAX_TEMPLATE_GATES} gates on {max_lines} qubits"
        )
    if (moved := moved_input(gates)) is not None:
        state = sum((moved >> i & 1) << line for i, line in enumerate(lines))
        raise InputError(f"{label} is not an identity: it changes input {state}")
    return Template(gates)
