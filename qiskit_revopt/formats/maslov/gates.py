"""What the name of a gate means in ``.tfc`` and ``.qc``, where tools do not all agree."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ...core.errors import InputError
from ...core.gates import SWAP, Gate, X
from ..named_gates import ROTATIONS, NamedGate, angle_of, named_statement
from ..remarks import remark
from ..statements import Call, Operands
from ..text import quoted

NEGATED = "{}'"

_TOFFOLI_NAMES = ("x", "not", "cnot", "tof", "toffoli", "cx", "ccx")
_FREDKIN_NAMES = ("swap", "fred", "fredkin", "cswap")
_NAMED = {
    **dict.fromkeys(["z", "zd", "z*", "cz", "ccz"], "z"),
    **dict.fromkeys(["s*", "p*"], "sdg"),
    "s": "s", "t*": "tdg", "h": "h", "y": "y", "i": "id",
}  # fmt: skip
_ROTATION = re.compile(r"(r[xyz])\((.*)\)")


class Dialect(NamedTuple):
    """What a file shows about its bare ``T`` and ``P``, which mean different gates to each tool.

    Attributes:
        is_clifford_t: On one line they are phase gates. Otherwise they are always a Toffoli gate
            and a Peres gate.
        has_wide_toffoli_t: On several lines ``T`` is a Toffoli gate, not a controlled T.
        has_small_t_phase: ``t`` is the same as ``T``, and never a NOT gate.
    """

    is_clifford_t: bool
    has_wide_toffoli_t: bool
    has_small_t_phase: bool

    @classmethod
    def of(cls, gates: Collection[str], *, is_qc: bool, has_subcircuits: bool) -> "Dialect":
        """Return the dialect of a file that uses these names."""
        if is_qc:  # MQT, which has a controlled T, has no subcircuits
            return cls(True, has_subcircuits, True)
        foreign = {*_TOFFOLI_NAMES, *_FREDKIN_NAMES, *_NAMED, *ROTATIONS}
        return cls(any(gate.lower().partition("(")[0] in foreign for gate in gates), True, False)

    def statement(self, gate: str, names: list[str], operands: Operands) -> Gate | Call:
        name = gate.lower()
        if name in _TOFFOLI_NAMES:
            return Gate(X, *operands.split(gate, names, 1))
        if name in _FREDKIN_NAMES:
            return Gate(SWAP, *operands.split(gate, names, 2))
        if name in _NAMED:
            return named_statement(NamedGate(_NAMED[name]), gate, names, operands)
        if rotation := _ROTATION.fullmatch(name):
            if gate[:2].isupper() and "pi" not in name:
                meanings = "in radians or, as in QCViewer, in multiples of pi"
                raise _unclear(gate, meanings, f"{name[:2].capitalize()} for radians, or add pi")
            named = NamedGate(rotation[1], (angle_of(rotation[2]),))
            return named_statement(named, gate, names, operands)
        if name in ROTATIONS:
            raise InputError(f"gate {quoted(gate)} needs an angle, as in {gate}(pi/4)")
        if name in ("t", "p") and self.is_clifford_t and self._is_phase(gate, len(names)):
            return named_statement(NamedGate("t" if name == "t" else "s"), gate, names, operands)
        if gate == "T" and len(names) == 1:
            remark("T on one line is read as a NOT gate, since the file has only logic gates")
        return operands.statement(gate, names)

    def _is_phase(self, gate: str, size: int) -> bool:
        if gate in "pP":
            if size == 3:
                raise _unclear(gate, "a Peres gate or a controlled S", "p3 or S")
            return True
        if size > 1 and not self.has_wide_toffoli_t:
            raise _unclear(gate, "a Toffoli gate or a controlled T", "tof for the former")
        if size == 1 and gate == "t" and not self.has_small_t_phase:
            raise _unclear(gate, "a NOT gate or a T gate", "t1 or T")
        return size == 1


def _unclear(gate: str, meanings: str, way_out: str) -> InputError:
    return InputError(f"here gate {quoted(gate)} could be {meanings}; write {way_out}")
