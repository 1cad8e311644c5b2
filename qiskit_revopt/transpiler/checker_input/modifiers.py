"""The inverse, the whole powers and the controlled form of a list of gates."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from qiskit.circuit import ControlModifier, InverseModifier, ParameterExpression, PowerModifier

from ...core.angles import nearest_angle
from ...core.gates import S_ANGLE, Gate, H, X, hadamard, phase, toffoli
from ...core.gf2.bits import set_bits
from ...verification.numeric.blocks import target_matrix
from ...verification.path_sums.frames import rotation
from ...verification.path_sums.tables import permutation_of
from ..expanded_sizes import check_expanded_size
from .parts import matrix_gates, phase_by, placed
from .tables import permutation


def repetitions(modifiers: Sequence[Any]) -> int:
    """Return how many copies of the base the whole powers among ``modifiers`` take."""
    count = 1
    for modifier in modifiers:
        if isinstance(modifier, PowerModifier) and _exponent(modifier) is not None:
            count *= abs(int(modifier.power))
    return count


def modified(gates: list[Gate], width: int, modifiers: Sequence[Any]) -> list[Gate] | None:
    """Return ``gates`` under the modifiers, or ``None`` if that takes their whole matrix."""
    if not all(gate.opaque is None or gate.opaque.matrix or _is_free(gate) for gate in gates):
        return None
    for modifier in modifiers:
        if isinstance(modifier, ControlModifier):
            count = modifier.num_ctrl_qubits
            if (simple := _controllable(gates)) is None:
                return None
            shifted = placed(simple, range(count, count + width))
            gates = opened(_controlled(shifted, tuple(range(count))), count, modifier.ctrl_state)
            width += count
        elif (exponent := _exponent(modifier)) is None:
            return None
        else:
            check_expanded_size(len(gates) * abs(exponent))
            once = gates if exponent > 0 else [_inverse(gate) for gate in reversed(gates)]
            gates = once * abs(exponent) if once else []
    return gates


def opened(gates: list[Gate], count: int, state: int) -> list[Gate]:
    """Return gates whose first ``count`` lines are controls, to act at ``state``, not all ones."""
    zeros = set(set_bits(~state & (1 << count) - 1))
    if not zeros:
        return gates
    if any(zeros.intersection(gate.targets) for gate in gates):
        flips = [toffoli(line) for line in sorted(zeros)]
        return [*flips, *gates, *flips]
    return [
        gate._replace(
            positive=tuple(sorted({*gate.positive} - zeros | {*gate.negative} & zeros)),
            negative=tuple(sorted({*gate.negative} - zeros | {*gate.positive} & zeros)),
        )
        for gate in gates
    ]


def _exponent(modifier: Any) -> int | None:
    if isinstance(modifier, InverseModifier):
        return -1
    power = getattr(modifier, "power", None)
    if isinstance(power, ParameterExpression):
        power = None if power.parameters else float(power)
    return None if power is None or power % 1 else int(power)


def _is_free(gate: Gate) -> bool:
    return gate.opaque is not None and isinstance(gate.opaque.source, ParameterExpression)


def _inverse(gate: Gate) -> Gate:
    if gate.opaque is None:
        return gate.inverse()
    if _is_free(gate):
        return phase_by(-gate.opaque.source, gate.targets)[0]
    return placed(matrix_gates(gate.opaque.name, target_matrix(gate).conj().T), gate.targets)[0]


def _controlled(gates: list[Gate], controls: tuple[int, ...]) -> list[Gate]:
    """Add the controls, except to gates that cancel once the others are switched off."""
    ends = 0
    while 2 * ends + 1 < len(gates) and not gates[ends].opaque:
        if gates[ends].inverse() != gates[-1 - ends]:
            break
        ends += 1
    middle = gates[ends : len(gates) - ends]
    # H gates come in pairs. So may the NOT gates of a line, which pass only if it has no H.
    turned = {gate.targets for gate in middle if gate.kind == H}
    flips = Counter(gate for gate in middle if gate.kind == X and not gate.controls)
    spared = {
        gate for gate, count in flips.items() if count % 2 == 0 and gate.targets not in turned
    }
    switched = []
    for gate in middle:
        if gate.opaque is not None:
            switched += phase_by(gate.opaque.source, controls + gate.targets)
        elif gate.kind == H or gate in spared:
            switched.append(gate)
        else:
            switched.append(gate._replace(positive=controls + gate.positive))
    return [*gates[:ends], *switched, *gates[len(gates) - ends :]]


def _controllable(gates: list[Gate]) -> list[Gate] | None:
    """Return the gates with no matrix among them, and an even number of H gates on each line."""
    simple = []
    for gate in gates:
        if gate.kind != H and (gate.opaque is None or _is_free(gate)):
            simple.append(gate)
        elif len(gate.wires) == 1:
            simple += _with_paired_hadamards(gate)
        elif (found := permutation_of(matrix := target_matrix(gate))) is not None:
            lines = set(range(len(gate.wires)))
            angles = np.angle(matrix[found[0], np.arange(len(matrix))])
            phases = [
                phase(nearest_angle(angles[state]), ones := {*set_bits(state)}, lines - ones)
                for state in np.flatnonzero(angles).tolist()
            ]
            simple += placed(phases + permutation(found[0]).gates, gate.targets)
        else:
            return None
    return simple


def _with_paired_hadamards(gate: Gate) -> list[Gate]:
    (line,), (angles, flip, global_phase, _) = gate.wires, rotation(target_matrix(gate))
    if len(angles) == 2:  # H is S·H·S·H·S, over a global phase
        angles = (angles[0] + S_ANGLE, S_ANGLE, angles[1] + S_ANGLE)
        global_phase -= S_ANGLE // 2
    gates = [part for angle in angles for part in (hadamard(line), phase(angle, [line]))][1:]
    return [*gates, *[toffoli(line)] * flip, phase(global_phase)]
