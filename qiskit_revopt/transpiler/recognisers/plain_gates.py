"""Plain gates that were library gates before ``inverse()``, or before they were saved.

A name only says which gates to suspect. The definition decides.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from copy import copy
from typing import Any

from qiskit.circuit import AnnotatedOperation, Gate, InverseModifier, library
from qiskit.exceptions import QiskitError

from ...core.errors import RevoptError
from ...core.functions.base import Function
from ...core.network import Network
from ...verification.simulation import simulate, truth_table
from ..convert.collect import collect
from ..convert.definitions import acts_like
from ..oracles import FunctionOracle, PermutationOracle
from .descriptions import described, spelled_out
from .registry import is_plain, recognise_function, recogniser

# Class and number of carry qubits.
_ADDERS = {
    "ModularAdder": (library.ModularAdderGate, 0),
    "HalfAdder": (library.HalfAdderGate, 1),
    "FullAdder": (library.FullAdderGate, 2),
}
# As Qiskit's exporters, its ``control`` and our readers dress up a name.
_NAME = re.compile(
    r"(?:gate_)?(?P<controls>c{0,2}|c[0-9]{1,2})"
    r"(?P<stem>Multiplier|(?:Modular|Half|Full)Adder|IntComp"
    r"|permutation_oracle|PermutationOracle|function_oracle|FunctionOracle)"
    r"(?P<inverse>_dg)?(?:_o(?P<state>[0-9]{1,20}))?[_0-9]*"
)
_MAX_TABLE_INPUTS = 16
# Past these, gates that are not classical take minutes to simulate.
_MAX_QUANTUM_LINES, _MAX_QUANTUM_GATES = 7, 1500


@recogniser(Gate)
def plain_gate(gate: Any) -> Function | None:
    known = identified(gate)
    return None if known is None else recognise_function(known)


def identified(gate: Any) -> Any:
    """Return the library gate that a plain gate is proved to equal, if its name suggests one."""
    if not is_plain(gate) or gate.params:
        return None
    try:
        for suspect, is_inverse in _suspects(gate):
            reference = Gate("reference", gate.num_qubits, [])
            body = spelled_out(copy(suspect))  # a definition left on it would be checked again
            reference.definition = body.inverse() if is_inverse else body
            if _is_equal(gate, reference):
                return AnnotatedOperation(suspect, InverseModifier()) if is_inverse else suspect
    except (QiskitError, RevoptError):  # it is no such gate, or is past a limit
        pass
    return None


def _suspects(gate: Any) -> Iterator[tuple[Any, bool]]:
    """Yield gates, and whether it is their inverse that is suspected."""
    text, width = gate.name.removesuffix("_dg"), gate.num_qubits
    suspect, name = described(text, width), _NAME.fullmatch(gate.name)
    if (suspect or name) is None or gate.definition is None or gate.definition.parameters:
        return
    if "Multiplier" in text and width**2 > 64 * max(len(gate.definition), 16):
        return  # too short to be one, and a suspect would take far longer to define
    if name is None:
        yield suspect, text != gate.name
        return
    count = int(name["controls"].lstrip("c") or len(name["controls"]))
    if name["stem"] == "Multiplier" or name["stem"] in _ADDERS:
        state = name["state"] and int(name["state"])
        for base in _arithmetic(name["stem"], width - count):
            suspect = base.control(count, ctrl_state=state, annotated=False) if count else base
            yield suspect, bool(name["inverse"])
    elif not count and (suspect := _from_outputs(name["stem"], collect(gate.definition))):
        yield suspect, False


def _arithmetic(stem: str, width: int) -> list[Any]:
    if stem == "Multiplier":
        sizes = range(max(-(-width // 4), 1), width // 3 + 1)
        return [library.MultiplierGate(bits, width - 2 * bits) for bits in sizes]
    kind, carries = _ADDERS[stem]
    bits, rest = divmod(width - carries, 2)
    return [kind(bits)] if bits > 0 and not rest else []


def _from_outputs(stem: str, network: Network) -> Any:
    """Return the comparator or table that gives a network's outputs, on the inputs that matter."""
    width = network.num_lines
    if not network.is_classical and (
        width > _MAX_QUANTUM_LINES or len(network) > _MAX_QUANTUM_GATES
    ):
        return None
    if stem == "IntComp" and 1 < width < 63:

        def flag(number: int) -> int:
            return simulate(network, [number])[0] >> width - 1

        first, numbers = flag(0), range(1 << width - 1)
        value = bisect_left(numbers, True, key=lambda number: flag(number) != first)
        return library.IntegerComparatorGate(width - 1, value, geq=not first)
    if stem.lower().startswith("permutation") and width <= _MAX_TABLE_INPUTS:
        return PermutationOracle(truth_table(network))
    if stem.lower().startswith("function"):
        outputs = simulate(network, [0])
        for inputs in range(1, min(width - 1, _MAX_TABLE_INPUTS) + 1):
            outputs += simulate(network, range(len(outputs), 1 << inputs))
            if any(output >> inputs & 1 for output in outputs):  # the first line that is written
                return FunctionOracle([output >> inputs for output in outputs], width - inputs)
    return None


def _is_equal(gate: Any, reference: Any) -> bool:
    """Use the checker's quick proofs. Its matrices can take minutes, so probes stand in."""
    from ...verification.equivalence import quickly_equal
    from ..checker_input.circuits import Reader

    reader, width = Reader(gate.num_qubits, lambda *_: False), gate.num_qubits
    bodies = gate.definition, reference.definition
    if gate.definition.num_clbits or gate.definition.num_qubits != width:
        return False
    first, second = (reader.prepare(body, width, use_layout=False)().network for body in bodies)
    is_equal = (
        quickly_equal(first, second) if first.num_lines == second.num_lines == width else None
    )
    return acts_like(gate, reference) if is_equal is None else is_equal
