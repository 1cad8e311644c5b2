"""Adding controls to a whole sequence of gates."""

from collections import Counter
from collections.abc import Sequence

from .gates import OPAQUE, Gate, H


def controlled(
    gates: Sequence[Gate], positive: Sequence[int], negative: Sequence[int] = ()
) -> list[Gate] | None:
    """Return ``gates`` under further controls, or ``None`` if that takes a gate we lack.

    A global phase must be among the gates, as a ``PHASE`` gate with no control. Gates that
    cancel once the others are switched off stay as they are: mirrored ends, paired H and NOT.
    """
    if any(gate.kind == OPAQUE for gate in gates):
        return None
    start, stop = 0, len(gates)
    while start < stop - 1 and gates[start] == gates[stop - 1].inverse():
        start, stop = start + 1, stop - 1
    middle = gates[start:stop]
    repeats = Counter(gate for gate in middle if len(gate.wires) == 1 and gate == gate.inverse())
    if any(gate.kind == H and count % 2 for gate, count in repeats.items()):
        return None
    # One kind of gate a line, so that what stays uncontrolled multiplies to the identity.
    bare: dict[tuple[int, ...], Gate] = {}
    for gate, count in repeats.items():
        if count % 2 == 0 and (gate.kind == H or gate.wires not in bare):
            bare[gate.wires] = gate
    switched = [
        gate
        if bare.get(gate.wires) == gate
        else gate._replace(
            positive=tuple(sorted((*gate.positive, *positive))),
            negative=tuple(sorted((*gate.negative, *negative))),
        )
        for gate in middle
    ]
    return [*gates[:start], *switched, *gates[stop:]]
