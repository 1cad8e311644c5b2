"""The answer of an equivalence check."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Verdict:
    """Whether two circuits are the same. Only a proof of equivalence is truthy.

    Attributes:
        status: ``"equivalent"``, ``"different"`` or ``"unknown"``.
        method: What decided it, or how far an undecided check got.
        counterexample: For ``"different"``, a basis state on which the outputs differ, in
            value or in phase. Bit ``i`` is qubit ``i``.
        superposed_with: If the difference shows only in a superposition: a second basis state,
            and its amplitude where that of ``counterexample`` is 1.
    """

    status: Literal["equivalent", "different", "unknown"]
    method: str
    counterexample: int | None = None
    superposed_with: tuple[int, complex] | None = None

    def __bool__(self) -> bool:
        return self.status == "equivalent"


def decided(method: str, counterexample: int | None) -> Verdict:
    """Return the verdict of a complete method, which found this counterexample or none."""
    return Verdict("equivalent" if counterexample is None else "different", method, counterexample)
