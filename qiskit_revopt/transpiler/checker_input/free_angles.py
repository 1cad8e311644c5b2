"""Rotations with free parameters, for the checker.

Where angles are whole multiples of a parameter ``t``, each matrix entry is a polynomial in
``exp(it)``. Two polynomials that agree at more points than their degree are equal. So a few
further input lines, which spell ``t`` as a fraction of a turn, cover all its values.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from qiskit.circuit import ParameterExpression

from ...core.angles import nearest_angle
from ...core.gates import OPAQUE, TURN, Gate, phase
from ...core.network import Network
from ...core.splicing import with_gates_replaced

_MAX_DENOMINATOR = 64


def free_rotations(network: Network) -> dict[int, Gate]:
    """Return the gates whose angle has parameters, by position."""
    is_free = np.array(
        [False, *(isinstance(o.source, ParameterExpression) for o in network.opaques)]
    )
    positions = np.flatnonzero(is_free[(network.args + 1) * (network.kinds == OPAQUE)])
    return dict(zip(positions.tolist(), network.take(positions), strict=True))


def sample_value(name: str) -> float:
    """Return a value for a parameter that depends only on its name."""
    return random.Random(name).uniform(0.1, 0.9)


def at_one_point(network: Network) -> Network | None:
    """Give each parameter its sample value, if every angle is real there."""
    changes = {}
    for position, gate in free_rotations(network).items():
        angle = _value(_angle_of(gate), sample_value)
        if angle is None:
            return None
        changes[position] = [phase(nearest_angle(angle), gate.targets)]
    return with_gates_replaced(network, changes)


def at_all_points(networks: Sequence[Network]) -> list[Network]:
    """Spell the parameters on further lines, the same in each of these equally wide networks."""
    rotations = [free_rotations(network) for network in networks]
    terms = [{at: _linear(_angle_of(gate)) for at, gate in found.items()} for found in rotations]
    slopes = defaultdict(list)
    for side in terms:
        for _, coefficients in side.values():
            for name, slope in coefficients.items():
                slopes[name].append(slope)
    width, digits = networks[0].num_lines, {}
    for name, all_slopes in sorted(slopes.items()):
        scale = math.lcm(*(slope.denominator for slope in all_slopes))
        count = int(sum(map(abs, all_slopes)) * scale).bit_length()
        digits[name] = scale, range(width, width + count)
        width += count

    def gates(lines: Sequence[int], constant: float, slope_of: dict[str, Fraction]) -> list[Gate]:
        return [phase(nearest_angle(constant), lines)] + [
            phase(int(slope * digits[name][0]) * (TURN >> place + 1), [*lines, digit])
            for name, slope in slope_of.items()
            for place, digit in enumerate(digits[name][1])
        ]

    return [
        with_gates_replaced(
            network.widened(width - network.num_lines),
            {at: gates(gate.targets, *side[at]) for at, gate in found.items()},
        )
        for network, found, side in zip(networks, rotations, terms, strict=True)
    ]


def _angle_of(gate: Gate) -> Any:
    return gate.opaque and gate.opaque.source


def _value(angle: Any, value_of: Callable[[str], float]) -> float | None:
    try:
        value = complex(angle.bind_all({p: value_of(p.name) for p in angle.parameters}))
    except (ArithmeticError, TypeError, ValueError):
        return None
    return value.real if math.isfinite(value.real) and not value.imag else None


def _linear(angle: Any) -> tuple[float, dict[str, Fraction]]:
    """Return a constant and a slope for each parameter. Any other angle is a parameter itself."""
    slopes = {}
    for parameter in angle.parameters:
        try:
            slope = float(angle.gradient(parameter))
        except (RuntimeError, TypeError):  # it varies
            break
        slopes[f"parameter {parameter.name}"] = near = Fraction(slope).limit_denominator(
            _MAX_DENOMINATOR
        )
        if abs(near - slope) > 1e-14 or abs(near) > _MAX_DENOMINATOR:
            break
    else:
        if (constant := _value(angle, lambda name: 0.0)) is not None:
            return constant, slopes
    return 0.0, {f"angle {angle} of {sorted(p.name for p in angle.parameters)}": Fraction(1)}
