"""Qiskit's rotations and their parameters, as phases with numeric or free angles, and back."""

from typing import Any

from qiskit.circuit import ParameterExpression, library

from ...core.angles import Angle, FreeAngle, halvable_angle, radians
from ...core.gates import Gate, phase
from ...rewriting.controlled import controlled
from ...synthesis.diagonal.one_line import gates_of, rotation

_CONTROLLED = frozenset(["cp", "cu1", "crx", "cry", "crz", "ch", "cu", "cu3"])


def is_symbolic(value: Any) -> bool:
    return isinstance(value, ParameterExpression) and bool(value.parameters)


def angle_of(value: Any) -> Angle:
    """Return a gate's parameter as an angle. An expression that is not linear is one symbol."""
    if not is_symbolic(value):
        return halvable_angle(float(value))
    try:
        weights = {symbol: value.gradient(symbol) for symbol in value.parameters}
        constant = value.bind(dict.fromkeys(weights, 0))
        if not any(map(is_symbolic, weights.values())):
            slopes = {symbol: float(weight) for symbol, weight in weights.items()}
            if _is_line(value, slopes, float(constant)):
                return FreeAngle.of(slopes, halvable_angle(float(constant)))
    except (ArithmeticError, RuntimeError, TypeError, ValueError):  # no real value or slope
        pass
    return FreeAngle.of({value: 1})


def _is_line(value: Any, slopes: dict[Any, float], constant: float) -> bool:
    """A step, such as ``sign``, has a constant slope too."""
    return all(
        abs(float(value.bind(dict.fromkeys(slopes, at))) - constant - at * sum(slopes.values()))
        < 1e-9
        for at in (-0.7, 1.3)
    )


def expression_of(angle: Angle) -> Any:
    """Return an angle as a gate's parameter."""
    if not isinstance(angle, FreeAngle):
        return radians(angle)
    weights: list[tuple[Any, float]] = sorted(angle.weights, key=str)
    first, *terms = (symbol * weight for symbol, weight in weights)
    return sum(terms, first + radians(angle.constant) if angle.constant else first)


def rotation_gates(operation: Any) -> list[Gate] | None:
    """Return a standard one-qubit gate, or one under a control, as H gates and phases."""
    name, angles = operation.name, [*map(angle_of, operation.params)]
    if name in _CONTROLLED:
        shift = [phase(angles.pop())] if name == "cu" else []
        # Its own base gate may be out of date, or another altogether.
        base = library.HGate() if name == "ch" else None
        gates = _on_one_qubit(name[1:], angles, base) or []
        return controlled([gate.on([1]) for gate in gates] + shift, [0], turns_hadamards=True)
    return _on_one_qubit(name, angles, operation) if operation.num_qubits == 1 else None


def _on_one_qubit(name: str, angles: list[Angle], operation: Any) -> list[Gate] | None:
    if name in ("p", "u1"):
        return [phase(angles[0], [0])]
    if name in ("rx", "ry", "rz"):
        return rotation(name[1], angles[0])
    if not any(isinstance(angle, FreeAngle) for angle in angles):
        if name in ("u", "u3"):
            operation = library.UGate(*(2 * radians(angle >> 1) for angle in angles))
        return gates_of(operation.to_matrix())
    if name not in ("u", "u3"):
        return None
    theta, phi, lam = angles
    return [phase(lam, [0]), *rotation("y", theta), phase(phi, [0])]
