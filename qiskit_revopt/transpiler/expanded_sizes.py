"""How many gates a user's nested definitions expand to, found without expanding them."""

from typing import Any

from qiskit.circuit import Gate, Instruction

from ..core.errors import LimitError

MAX_GATES = 20_000_000


def check_expanded_size(num_gates: int) -> None:
    if num_gates > MAX_GATES:
        raise LimitError(f"the circuit expands to over {MAX_GATES:,} gates")


class ExpandedSizes:
    """Counts each definition once, so definitions that double at every level take no time."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[Any, int]] = {}

    def of(self, operation: Any, max_depth: int) -> int:
        """Return the count. A library gate, or anything deeper than ``max_depth``, counts 1."""
        # Qiskit's QASM reader makes a new object for every use of a gate.
        from_qasm = str(type(operation).__module__).startswith("qiskit.qasm2")
        if not max_depth or not (from_qasm or type(operation) in (Gate, Instruction)):
            return 1
        key = operation.name if from_qasm else id(operation)
        if key not in self._known:
            self._known[key] = operation, 1  # a definition may contain itself
            if (definition := operation.definition) is not None:
                size = sum(
                    1 if each.is_standard_gate() else self.of(each.operation, max_depth - 1)
                    for each in definition.data
                )
                self._known[key] = operation, size
        return self._known[key][1]
