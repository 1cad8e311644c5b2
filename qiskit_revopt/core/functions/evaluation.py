"""What a function does to given basis states."""

import numpy as np

from ..gf2.graph import AND
from ..network import Array
from .arithmetic import Addition, Comparison
from .base import Controlled, Function
from .formulas import Oracle
from .lookup import Lookup, Signs
from .permutation import Permutation


def evaluated(function: Function, states: Array) -> tuple[Array, Array] | None:
    """Return each state's image and whether it is negated, if we know the kind of function.

    States are Python integers, in an array of objects, since a function may have any width.
    """
    if isinstance(function, Controlled):
        count, controls = function.count, _low(states, function.count)
        if (base := evaluated(function.base, states >> count)) is None:
            return None
        acts = controls == function.state
        return np.where(acts, base[0] << count | controls, states), base[1] & acts
    unsigned = np.zeros(len(states), dtype=bool)
    if isinstance(function, Permutation):
        return function.values[states.astype(np.int64)].astype(object), unsigned
    if isinstance(function, Lookup | Signs):
        rows = _low(states, function.num_inputs).tolist()
        values = np.array([int(function.values[row]) for row in rows], dtype=object)
        if isinstance(function, Signs):
            return states, values != 0
        return states ^ values << function.num_inputs, unsigned
    if isinstance(function, Addition):
        total = states >> function.num_inputs
        for lines, factor in function.terms:
            mask = sum(1 << line for line in lines)
            total = total + (states & mask == mask).astype(object) * factor
        inputs = _low(states, function.num_inputs)
        return inputs | _low(total, function.width) << function.num_inputs, unsigned
    if isinstance(function, Comparison):
        holds = (
            _low(states >> function.controls, function.width) < function.threshold
        ) == function.below
        holds &= _low(~states, function.controls) == 0
        return states ^ holds.astype(object) << function.num_lines - 1, unsigned
    if isinstance(function, Oracle):
        holds = _formula_holds(function, states)
        if function.flips:
            return states ^ holds.astype(object) << function.num_inputs, unsigned
        return states, holds
    return None


def _low(states: Array, bits: int) -> Array:
    return states & (1 << bits) - 1


def _formula_holds(oracle: Oracle, states: Array) -> Array:
    values = [np.ones(len(states), dtype=bool)]
    values += (states >> line & 1 == 1 for line in range(oracle.num_inputs))

    def literal(number: int) -> Array:
        return ~values[number >> 1] if number & 1 else values[number >> 1]

    for kind, operands in oracle.nodes:
        combine = np.logical_and if kind == AND else np.logical_xor
        values.append(combine.reduce([literal(number) for number in operands]))
    return literal(oracle.root)
