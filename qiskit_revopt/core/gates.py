"""Gates as frozen values: the readable view of one row of a ``Network``."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .errors import InputError

# Kinds. X, SWAP, V (the square root of X), VDG and PHASE take any number of controls.
X, SWAP, V, VDG, PHASE, H, OPAQUE = range(7)

# Roles of a gate on one wire. Two gates commute if, on every wire that they share,
# both are X_TYPE or both only read it (a role up to DIAGONAL).
POSITIVE, NEGATIVE, DIAGONAL, X_TYPE, BLOCKING = range(5)

# Angles are integers modulo TURN, which stands for 2π, so their sums are exact.
# A unit is finer than a float's precision, so any number of radians has such an angle.
TURN = 1 << 60
Z_ANGLE, S_ANGLE, T_ANGLE = TURN // 2, TURN // 4, TURN // 8
# These have no gate of their own in Clifford+T, so each is written as two.
SPLIT_ANGLES = (3 * T_ANGLE, 5 * T_ANGLE)


@dataclass(frozen=True, eq=False)
class Opaque:
    """An operation that we carry along without looking inside.

    Attributes:
        name: What to call it in messages.
        roles: Its role on each of its wires: ``DIAGONAL``, ``X_TYPE`` or ``BLOCKING``.
        source: Whatever the layer above needs to write it back.
        matrix: Returns its unitary (bit ``i`` is wire ``i``), if it has a known one.
        is_unitary: It is a gate, so that it matters only by what it does to the state.
        control_values: It does nothing unless its first wires hold these.
        measures: It measures its line in the computational basis.
        resets: It leaves its lines at zero.
        clears: The positions among its wires that it leaves at zero, where it stands.
        idle: It leaves the state alone, as a barrier or a delay does.
        body: Returns gates of our own kinds that equal it, if they are quick to find.
        inverse: Returns the operation that undoes it.
    """

    name: str
    roles: tuple[int, ...]
    source: Any = None
    matrix: Callable[[], Any] | None = None
    is_unitary: bool = False
    control_values: tuple[int, ...] = ()
    measures: bool = False
    resets: bool = False
    idle: bool = False
    body: Callable[[], "list[Gate] | None"] | None = None
    inverse: Callable[[], "Opaque"] | None = None
    clears: tuple[int, ...] = ()

    def undone(self) -> "Opaque":
        if self.inverse is None:
            raise InputError(f"cannot invert {self.name!r}")
        return self.inverse()


class Gate(NamedTuple):
    """One gate. It acts where all ``positive`` lines are 1 and all ``negative`` lines are 0.

    A ``PHASE`` gate has no target: it multiplies those states by its angle. An ``OPAQUE``
    gate lists all its wires as targets.
    """

    kind: int
    targets: tuple[int, ...]
    positive: tuple[int, ...] = ()
    negative: tuple[int, ...] = ()
    angle: int = 0
    opaque: Opaque | None = None

    @property
    def controls(self) -> tuple[int, ...]:
        return self.positive + self.negative

    @property
    def wires(self) -> tuple[int, ...]:
        return self.positive + self.negative + self.targets

    @property
    def roles(self) -> tuple[int, ...]:
        """The role on each of ``wires``."""
        if self.opaque is not None:
            return self.opaque.roles
        on_target = BLOCKING if self.kind in (SWAP, H) else X_TYPE
        return (
            (POSITIVE,) * len(self.positive)
            + (NEGATIVE,) * len(self.negative)
            + (on_target,) * len(self.targets)
        )

    def inverse(self) -> "Gate":
        if self.opaque is not None:
            return self._replace(opaque=self.opaque.undone())
        if self.kind == PHASE:
            return self._replace(angle=-self.angle % TURN)
        if self.kind in (V, VDG):
            return self._replace(kind=V + VDG - self.kind)
        return self

    def on(self, lines: Sequence[int] | Mapping[int, int]) -> "Gate":
        """Return this gate with each wire ``i`` moved to ``lines[i]``."""
        kind, targets, positive, negative, angle, opaque = self
        return Gate(
            kind,
            tuple([lines[wire] for wire in targets]),
            tuple(sorted([lines[wire] for wire in positive])),
            tuple(sorted([lines[wire] for wire in negative])),
            angle,
            opaque,
        )

    def commutes_with(self, other: "Gate") -> bool:
        """Whether the roles prove that the two gates commute."""
        mine = dict(zip(self.wires, self.roles, strict=True))
        for wire, role in zip(other.wires, other.roles, strict=True):
            if wire in mine and max(role, mine[wire]) > DIAGONAL:
                if role != X_TYPE or mine[wire] != X_TYPE:
                    return False
        return True


def toffoli(target: int, positive: Iterable[int] = (), negative: Iterable[int] = ()) -> Gate:
    """Return an X gate with any number of controls."""
    return Gate(X, (target,), tuple(sorted(positive)), tuple(sorted(negative)))


def cnot(control: int, target: int) -> Gate:
    return Gate(X, (target,), (control,))


def fredkin(
    first: int, second: int, positive: Iterable[int] = (), negative: Iterable[int] = ()
) -> Gate:
    """Return a SWAP gate with any number of controls."""
    targets = (min(first, second), max(first, second))
    return Gate(SWAP, targets, tuple(sorted(positive)), tuple(sorted(negative)))


def phase(angle: int, positive: Iterable[int] = (), negative: Iterable[int] = ()) -> Gate:
    """Return a phase on the states that match the controls; with none, a global phase."""
    return Gate(PHASE, (), tuple(sorted(positive)), tuple(sorted(negative)), angle % TURN)


def hadamard(line: int) -> Gate:
    return Gate(H, (line,))


def inverted(gates: Iterable[Gate]) -> list[Gate]:
    """Return the gates that undo ``gates``."""
    return [gate.inverse() for gate in reversed(list(gates))]


def swaps_to(sources: Iterable[int]) -> list[Gate]:
    """Return the fewest SWAP gates that bring line ``sources[i]`` to line ``i``."""
    wanted = list(sources)
    holds, gates = list(range(len(wanted))), []
    for line, source in enumerate(wanted):
        if (other := holds.index(source)) != line:
            holds[line], holds[other] = source, holds[line]
            gates.append(fredkin(line, other))
    return gates


def without_fredkin(gate: Gate) -> list[Gate]:
    """Return a Fredkin or SWAP gate as a Toffoli gate between two CNOTs; any other as it is."""
    if gate.kind != SWAP:
        return [gate]
    first, second = gate.targets
    outer = cnot(second, first)
    return [outer, toffoli(second, (*gate.positive, first), gate.negative), outer]


def without_root(gate: Gate) -> list[Gate]:
    """Return a V or V† gate as a phase between two H gates; any other as it is."""
    if gate.kind not in (V, VDG):
        return [gate]
    angle, turn = S_ANGLE if gate.kind == V else -S_ANGLE, hadamard(gate.targets[0])
    return [turn, phase(angle, gate.positive + gate.targets, gate.negative), turn]
