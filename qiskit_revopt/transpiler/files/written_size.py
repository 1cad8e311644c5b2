"""How many gates a circuit takes in a file, found before any definition is written out."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, CircuitInstruction, ControlledGate, PowerModifier
from qiskit.circuit.library import UnitaryGate

from ...core.errors import LimitError
from ..convert.definitions import definition_of
from ..expanded_sizes import MAX_NESTING, ExpandedSizes


class _FlatSizes(ExpandedSizes):
    """Also counts the definitions of library gates, and the repeats of a power."""

    def __init__(self) -> None:
        super().__init__()
        # Holding an operation keeps its id from being used again.
        self._of_library: dict[int, tuple[Any, int]] = {}

    def of(self, operation: Any, max_depth: int) -> int:
        size = super().of(operation, max_depth)
        if isinstance(operation, AnnotatedOperation):
            for modifier in operation.modifiers:
                if isinstance(modifier, PowerModifier) and float(modifier.power).is_integer():
                    size *= abs(int(modifier.power))
            return size
        # These are mostly written as one gate, and are slow to define.
        is_whole = isinstance(operation, ControlledGate | UnitaryGate)
        if (
            size != 1
            or is_whole
            or not max_depth
            or CircuitInstruction(operation).is_standard_gate()
        ):
            return size
        if id(operation) not in self._of_library:
            self._of_library[id(operation)] = operation, 1
            if (body := definition_of(operation)) is not None:
                self._of_library[id(operation)] = operation, _total(body, self, max_depth - 1)
        return self._of_library[id(operation)][1]


def check_written_size(circuit: QuantumCircuit, limit: int, *, is_flat: bool) -> None:
    """Refuse a circuit that takes more than ``limit`` gates.

    Args:
        is_flat: The format has no place for library gates and powers, so they are opened too.
    """
    for sizes in (ExpandedSizes(), _FlatSizes())[: 1 + is_flat]:  # the quick count first
        if _total(circuit, sizes, MAX_NESTING) > limit:
            raise LimitError(f"the circuit expands to more than the limit of {limit:,} gates")


def _total(circuit: QuantumCircuit, sizes: ExpandedSizes, max_depth: int) -> int:
    return sum(
        1 if each.is_standard_gate() else sizes.of(each.operation, max_depth)
        for each in circuit.data
    )
