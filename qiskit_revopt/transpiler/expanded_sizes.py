"""How many gates a user's nested definitions expand to, found without expanding them."""

from typing import Any

from qiskit.circuit import AnnotatedOperation, ControlFlowOp, Gate, Instruction

from ..core.errors import LimitError
from .qiskit_private import stored_definition

MAX_GATES = 20_000_000
MAX_NESTING = 100


def check_expanded_size(num_gates: int) -> None:
    if num_gates > MAX_GATES:
        raise LimitError(f"the circuit expands to over {MAX_GATES:,} gates")


class ExpandedSizes:
    """Counts each definition once, so definitions that double at every level take no time."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[Any, int]] = {}

    def of(self, operation: Any, max_depth: int) -> int:
        """Return the count. A library gate, or anything deeper than ``max_depth``, counts 1.

        A body of control flow, and the base of an annotated operation, count once.
        """
        if not max_depth:
            return 1
        key = _key(operation)
        if key not in self._known:
            self._known[key] = operation, 1  # a definition may contain itself
            if isinstance(operation, AnnotatedOperation):
                self._known[key] = operation, self.of(operation.base_op, max_depth - 1)
            elif bodies := _bodies(operation):
                size = sum(
                    1 if each.is_standard_gate() else self.of(each.operation, max_depth - 1)
                    for body in bodies
                    for each in body.data
                )
                self._known[key] = operation, size
        return self._known[key][1]


def _package(operation: Any) -> str:
    return str(getattr(operation, "base_class", type(operation)).__module__)


def _is_users_class(operation: Any) -> bool:
    """Whether an instruction's class comes from outside Qiskit, and extends no library gate."""
    return isinstance(operation, Instruction) and all(
        each in (Gate, Instruction)
        or not issubclass(each, Instruction)
        or str(each.__module__).partition(".")[0] not in ("qiskit", "qiskit_revopt")
        for each in type(operation).__mro__
    )


def _key(operation: Any) -> object:
    """Return what operations of one size share, since some are new objects at every use."""
    if _package(operation).startswith("qiskit.qasm2"):
        return operation.name
    if type(operation) not in (Gate, Instruction) and _is_users_class(operation):
        fields = [*vars(operation).items(), *enumerate(operation.params)]
        plain = [(k, v) for k, v in fields if v is None or isinstance(v, int | float | str)]
        # The one field left over is the list of parameters.
        if stored_definition(operation) is None and len(plain) == len(fields) - 1:
            return type(operation), *plain
    return id(operation)


def _bodies(operation: Any) -> list[Any]:
    if isinstance(operation, ControlFlowOp):
        return list(operation.blocks)
    if _package(operation).startswith("qiskit.qasm2") or (
        _is_users_class(operation) and not hasattr(operation, "__array__")
    ):
        return [] if operation.definition is None else [operation.definition]
    return []
