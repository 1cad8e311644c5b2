"""``circuit.metadata["revopt"]``: plain JSON that every later release must still read.

Version 1 has these keys, all but the first optional:

- ``version``
- ``lines``, ``inputs``, ``outputs``: a name and two labels for each qubit, or ``""``.
- ``constants``: 0, 1 or ``null`` for each qubit. ``garbage``: a Boolean or ``null``.
- ``buses``: by kind and name, a list of qubits.
- ``helper_lines``: the qubits that were added, which must start at zero.
- ``output_permutation``: the original's output ``i`` ends on qubit ``output_permutation[i]``.
- ``assumed``: what a result relies on, by name.
- ``minimal``, ``gates_at_least``: what exact synthesis proved.
- ``mexor_gates``: how many gates the mEXOR method took.

Circuits share their metadata after a shallow copy, so nothing here changes it in place.
"""

from collections.abc import Callable
from typing import Any

from ...core.errors import InputError
from ...formats.lines import BUS_KINDS, Lines

VERSION = 1
LINE_KEYS = ("lines", "inputs", "outputs", "constants", "garbage", "buses")


def entry_of(circuit: Any) -> dict[str, Any]:
    """Return our metadata of a circuit or a DAG, for reading only; empty if it has none."""
    entry = (circuit.metadata or {}).get("revopt", {})
    if not isinstance(entry, dict):
        raise _malformed()
    version = entry.get("version", VERSION)
    if type(version) is not int:
        raise _malformed("version")
    if version > VERSION:
        raise InputError(
            f'metadata["revopt"] has version {version}, from a later release of qiskit-revopt'
        )
    return entry


def update(circuit: Any, /, **fields: Any) -> None:
    """Give a circuit or a DAG new metadata, with these keys of ours replaced."""
    entry = {"version": VERSION, **entry_of(circuit), **fields}
    circuit.metadata = {**(circuit.metadata or {}), "revopt": entry}


def discard(circuit: Any, /, *keys: str) -> None:
    """Give a circuit or a DAG new metadata, without these keys of ours."""
    entry = {key: value for key, value in entry_of(circuit).items() if key not in keys}
    circuit.metadata = {**(circuit.metadata or {}), "revopt": {"version": VERSION, **entry}}


def record(circuit: Any, /, **assumed: Any) -> None:
    """Note on a circuit or a DAG what it assumes. The values must be plain JSON."""
    update(circuit, assumed={**assumptions_of(circuit), **assumed})


def assumptions_of(circuit: Any) -> dict[str, Any]:
    assumed = entry_of(circuit).get("assumed", {})
    if not isinstance(assumed, dict):
        raise _malformed("assumed")
    return assumed


def qubits_of(circuit: Any, key: str) -> list[int]:
    """Return the list of qubits under ``key``, such as ``helper_lines``; empty if absent."""
    return _qubits(entry_of(circuit).get(key, []), len(circuit.qubits), key)


def assumed_clean(circuit: Any) -> list[int]:
    """Return the qubits that a result needs to start at zero, besides its helper lines."""
    return _qubits(assumptions_of(circuit).get("clean_qubits", []), len(circuit.qubits), "assumed")


def output_permutation_of(circuit: Any) -> list[int]:
    """Return the qubit on which each output of the original ends."""
    ends = qubits_of(circuit, "output_permutation")
    if sorted(ends) != list(range(len(ends))):
        raise _malformed("output_permutation")
    return ends + list(range(len(ends), len(circuit.qubits)))


def lines_of(circuit: Any) -> Lines:
    """Return what is known about each qubit. Qubits added since then have no marks."""
    width = len(circuit.qubits)
    if was_moved(circuit):
        return Lines.named([""] * width)
    entry = entry_of(circuit)

    def column(key: str, blank: Any, is_valid: Callable[[Any], bool]) -> tuple[Any, ...]:
        values = entry.get(key, [])
        if not isinstance(values, list) or len(values) > width or not all(map(is_valid, values)):
            raise _malformed(key)
        return (*values, *[blank] * (width - len(values)))

    def text(key: str) -> tuple[str, ...]:
        return column(key, "", lambda value: isinstance(value, str))

    buses = entry.get("buses", {})
    if not isinstance(buses, dict):
        raise _malformed("buses")
    for kind, groups in buses.items():
        if kind not in BUS_KINDS or not isinstance(groups, dict):
            raise _malformed("buses")
        for bus in groups.values():
            _qubits(bus, width, "buses")
    constants = column("constants", None, lambda value: value in (None, 0, 1))
    garbage = column("garbage", False, lambda value: value in (None, False, True))
    return Lines(
        text("lines"),
        text("inputs"),
        text("outputs"),
        tuple(None if value is None else int(value) for value in constants),
        tuple(None if value is None else bool(value) for value in garbage),
        buses,
    )


def set_lines(circuit: Any, lines: Lines) -> None:
    update(
        circuit,
        lines=list(lines.names),
        inputs=list(lines.inputs),
        outputs=list(lines.outputs),
        constants=list(lines.constants),
        garbage=list(lines.garbage),
        buses={
            kind: {name: list(bus) for name, bus in groups.items()}
            for kind, groups in lines.buses.items()
        },
    )


def storable(circuit: Any) -> dict[str, Any]:
    """Return our metadata for a text file, whose lines are physical; empty if it does not fit."""
    if was_moved(circuit):
        return {}
    _check(circuit)
    return entry_of(circuit)


def restore(circuit: Any, stored: dict[str, Any]) -> None:
    """Give a circuit the metadata that its file stored, if any."""
    if stored:
        update(circuit, **stored)
        _check(circuit)


def _check(circuit: Any) -> None:
    lines_of(circuit)
    qubits_of(circuit, "helper_lines")
    assumed_clean(circuit)
    output_permutation_of(circuit)


def was_moved(circuit: Any) -> bool:
    """Whether ``transpile`` has moved the qubits, so that the marks no longer fit them."""
    layout = getattr(circuit, "layout", None)
    if layout is None:
        return False
    placements = layout.initial_index_layout(), layout.final_index_layout()
    return any(placement != list(range(len(placement))) for placement in placements)


def _qubits(values: Any, width: int, key: str) -> list[int]:
    if not isinstance(values, list) or not all(type(q) is int and 0 <= q < width for q in values):
        raise _malformed(key)
    return list(values)


def _malformed(key: str = "") -> InputError:
    where = f'["{key}"]' if key else ""
    return InputError(f'metadata["revopt"]{where} is malformed or does not fit the circuit')
