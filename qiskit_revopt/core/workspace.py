"""Which lines hold zero, and so can serve as clean helpers, at each point of a network."""

from collections.abc import Iterable

from .gates import Gate


class CleanLines:
    """Follows a network gate by gate. A line is clean from a reset until its next use."""

    def __init__(self, initially_clean: Iterable[int] = ()) -> None:
        self.lines = set(initially_clean)

    def beside(self, gate: Gate) -> list[int]:
        """Return the clean lines that ``gate``, the next gate, does not touch."""
        return sorted(self.lines.difference(gate.wires))

    def step(self, gate: Gate) -> None:
        """Move past ``gate``."""
        if gate.opaque is not None and gate.opaque.resets:
            self.lines.update(gate.wires)
        elif self.lines and (gate.opaque is None or not gate.opaque.idle):
            self.lines.difference_update(gate.wires)
