"""Writes ``.tfc`` and ``.qc``."""

from collections.abc import Iterator, Sequence

from ...core.angles import radians
from ...core.gates import PHASE, SWAP, T_ANGLE, TURN, VDG, Z_ANGLE, Gate, H, V, X
from ...core.network import Network
from ..lines import Lines
from ..statements import statement_rows
from .gates import NEGATED
from .header import header_rows

# By eighths of a turn.
_PHASE_GATES = ((), ("T",), ("S",), ("S", "T"), ("Z",), ("Z", "T"), ("S*",), ("T*",))


def write_tfc(network: Network, lines: Lines) -> str:
    """Return the text of a file. The format has no Peres gate, so that becomes two gates."""
    gates = statement_rows(network, lines.safe_names(), NEGATED, ",".join)
    return "\n".join([*header_rows(lines, ",", None), "BEGIN", *gates, "END", ""])


def write_qc(network: Network, lines: Lines) -> tuple[str, float]:
    """Return the text, and the global phase that it leaves out.

    The opaque gates must be rotations of one line, each with a ``NamedGate`` as its source.
    """
    writer = _QcWriter(lines.safe_names())
    gates = [row for gate in network for row in writer.rows(gate)]
    text = "\n".join([*header_rows(lines, " ", 0), "", "BEGIN", *gates, "END", ""])
    return text, radians(network.phase + writer.phase)


class _QcWriter:
    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self.phase = 0

    def rows(self, gate: Gate) -> Iterator[str]:
        if gate.opaque is not None:
            name, (angle,) = gate.opaque.source
            yield self._row(f"{name.capitalize()}({angle!r})", gate)
        elif gate.kind == PHASE:
            yield from self._phase_rows(gate)
        elif gate.kind in (V, VDG):
            hadamard = self._row("H", Gate(H, gate.targets))
            yield from (hadamard, self._row("S" if gate.kind == V else "S*", gate), hadamard)
        else:
            names = {X: "tof" if gate.controls else "X", SWAP: "swap", H: "H"}
            yield self._row(names[gate.kind], gate)

    def _phase_rows(self, gate: Gate) -> Iterator[str]:
        if not gate.positive:  # no tool takes a negated target
            line, *others = gate.negative
            flip = self._row("X", Gate(X, (line,)))
            yield flip
            yield from self._phase_rows(gate._replace(positive=(line,), negative=tuple(others)))
            yield flip
            return
        controls, angle = gate.positive[:-1], gate.angle
        on_target = Gate(X, gate.positive[-1:], controls, gate.negative)
        # A T with controls would be read as a Toffoli gate.
        if not angle % (2 * T_ANGLE if on_target.controls else T_ANGLE):
            yield from (self._row(name, on_target) for name in _PHASE_GATES[angle // T_ANGLE])
            return
        # A phase is an Rz, and half of that phase on the controls alone.
        angle -= TURN * (angle > Z_ANGLE)
        yield self._row(f"Rz({radians(angle)!r})", on_target)
        if not on_target.controls:
            self.phase += angle // 2
        elif abs(angle) > 1:
            yield from self._phase_rows(gate._replace(positive=controls, angle=angle // 2 % TURN))

    def _row(self, name: str, gate: Gate) -> str:
        names = self._names
        controls = [
            NEGATED.format(names[line]) if line in gate.negative else names[line]
            for line in sorted(gate.controls)
        ]
        return " ".join([name, *controls, *(names[line] for line in gate.targets)])
