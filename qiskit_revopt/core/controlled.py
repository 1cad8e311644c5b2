"""Inverting and controlling a whole sequence of gates."""

from collections import Counter
from collections.abc import Sequence

from .functions.base import Controlled, function_of
from .gates import OPAQUE, Gate, H


def is_known(gate: Gate) -> bool:
    """Whether we can invert and control a gate: it is not opaque, or stands for a function."""
    return gate.kind != OPAQUE or function_of(gate) is not None


def undone(gates: Sequence[Gate]) -> list[Gate]:
    """Return the known gates that undo ``gates``."""
    return [
        gate.inverse()
        if (function := function_of(gate)) is None
        else function.power(-1).on(gate.targets)
        for gate in reversed(gates)
    ]


def controlled(
    gates: Sequence[Gate], positive: Sequence[int], negative: Sequence[int] = ()
) -> list[Gate] | None:
    """Return ``gates`` under further controls, or ``None`` if that takes a gate we lack.

    A global phase must be among the gates, as a ``PHASE`` gate with no control. Gates that
    cancel once the others are switched off stay as they are: mirrored ends, paired H and NOT.
    """
    if not all(map(is_known, gates)):
        return None
    start, stop = 0, len(gates)
    while start < stop - 1 and [gates[start]] == undone([gates[stop - 1]]):
        start, stop = start + 1, stop - 1
    middle = gates[start:stop]
    repeats = Counter(gate for gate in middle if len(gate.wires) == 1 and [gate] == undone([gate]))
    if any(gate.kind == H and count % 2 for gate, count in repeats.items()):
        return None
    # One kind of gate a line, so that what stays uncontrolled multiplies to the identity.
    bare: dict[tuple[int, ...], Gate] = {}
    for gate, count in repeats.items():
        if count % 2 == 0 and (gate.kind == H or gate.wires not in bare):
            bare[gate.wires] = gate
    switched = [
        gate if bare.get(gate.wires) == gate else _switched(gate, positive, negative)
        for gate in middle
    ]
    return [*gates[:start], *switched, *gates[stop:]]


def _switched(gate: Gate, positive: Sequence[int], negative: Sequence[int]) -> Gate:
    if (function := function_of(gate)) is not None:
        whole = Controlled(function, len(positive) + len(negative), (1 << len(positive)) - 1)
        return whole.on([*positive, *negative, *gate.targets])
    return gate._replace(
        positive=tuple(sorted((*gate.positive, *positive))),
        negative=tuple(sorted((*gate.negative, *negative))),
    )
