"""What each function description means, and a check of every candidate against that."""

from functools import lru_cache

import numpy as np

from qiskit_revopt.core.functions.arithmetic import Addition, Comparison
from qiskit_revopt.core.functions.base import Controlled, function_of
from qiskit_revopt.core.functions.formulas import Oracle
from qiskit_revopt.core.functions.lookup import Lookup, Signs
from qiskit_revopt.core.gates import PHASE, TURN, H, X, toffoli
from qiskit_revopt.core.gf2.graph import AND, LEAF
from qiskit_revopt.core.network import Network
from qiskit_revopt.search.functions.build import build_functions
from qiskit_revopt.search.functions.site import Site
from tests.support import context, permutation, same_unitary

_formula_of = lru_cache(Oracle.formula)


def holds(formula, state):
    if formula.kind == LEAF:
        return bool(state & formula.support) != formula.negated
    values = [holds(operand, state) for operand in formula.operands]
    return (all(values) if formula.kind == AND else sum(values) % 2 == 1) != formula.negated


def meaning(function, state):
    """Return the image of a basis state of the function's own lines, and its sign."""
    match function:
        case Addition(inputs, width, terms):
            total = sum(f for lines, f in terms if all(state >> line & 1 for line in lines))
            return (state + (total << inputs)) % (1 << inputs + width), 1
        case Comparison(width, threshold, below, controls):
            is_on = (state + 1) % (1 << controls) == 0
            flip = is_on and ((state >> controls) % (1 << width) >= threshold) != below
            return state ^ flip << controls + width, 1
        case Lookup(inputs, _, values):
            return state ^ values[state % (1 << inputs)] << inputs, 1
        case Signs(_, values):
            return state, (-1) ** values[state]
        case Oracle(inputs, flips):
            value = holds(_formula_of(function), state)
            return (state ^ value << inputs, 1) if flips else (state, (-1) ** value)
        case Controlled(base, count, on):
            if state % (1 << count) != on:
                return state, 1
            image, sign = meaning(base, state >> count)
            return image << count | on, sign


def evolved(network, amplitudes):
    """Apply a network of X, H and phase gates to a sparse state: a map to amplitudes."""
    states = np.array(list(amplitudes), dtype=np.int64 if network.num_lines < 63 else object)
    values = np.array(list(amplitudes.values())) * np.exp(2j * np.pi * network.phase / TURN)
    for gate in network:
        ones, zeros, flip = (sum(1 << w for w in part) for part in (gate[2], gate[3], gate[1]))
        active = states & (ones | zeros) == ones
        if gate.kind == X:
            states[active] ^= flip
        elif gate.kind == PHASE:
            values[active] *= np.exp(2j * np.pi * gate.angle / TURN)
        else:
            assert gate.kind == H
            both = np.concatenate((values, np.where(states & flip, -values, values))) / np.sqrt(2)
            states, at = np.unique([*states & ~flip, *states | flip], return_inverse=True)
            values = np.bincount(at, both.real) + 1j * np.bincount(at, both.imag)
            states, values = states[abs(values) > 1e-10], values[abs(values) > 1e-10]
    return dict(zip(states.tolist(), values, strict=True))


def assert_computes(network, function, clean=0, inputs=None):
    """Check one superposition, with random weights, of all inputs or of the given ones."""
    own, rng = function.num_lines, np.random.default_rng(0)
    dirty = network.num_lines - own - clean
    inputs = range(1 << own) if inputs is None else inputs
    before, after = {}, {}
    for state in inputs:
        for _ in range(2 if dirty else 1):
            junk = int.from_bytes(rng.bytes(dirty // 8 + 1), "little") % (1 << dirty) << own + clean
            image, sign = meaning(function, state)
            before[state | junk] = complex(1 + rng.random(), rng.random())
            after[image | junk] = sign * before[state | junk]
    result = evolved(network, before)
    assert result.keys() == after.keys()
    assert np.allclose([result[state] for state in after], list(after.values()))


def ranking(function, cost="cx", clean=0, dirty=0):
    return Site(0, 0, 0, context(cost=cost)).ranked(function, clean, dirty)


def check_candidates(function, cost="cx", clean=0, dirty=0, inputs=None):
    """Check every candidate, not just the best, and return the best."""
    candidates = ranking(function, cost, clean, dirty)
    for candidate in candidates:
        assert_computes(candidate.result, function, min(clean, function.max_helpers), inputs)
    return candidates[0]


def increment(register, positive=(), negative=()):
    steps = range(len(register) - 1, -1, -1)
    return [toffoli(register[k], [*positive, *register[:k]], negative) for k in steps]


def functions_in(finder, gates, width):
    """Check each find against the gates that it stands for, and return the functions."""
    functions = []
    for found in finder(gates):
        replacement = Network.from_gates(width, [*found.before, found.function, *found.after])
        rebuilt = build_functions(replacement, context(cost="gates", effort=0)).result
        original = Network.from_gates(width, gates[found.start : found.stop])
        if original.is_classical:
            assert permutation(rebuilt) == permutation(original)
        else:
            assert same_unitary(rebuilt, original)
        functions.append(function_of(found.function))
    return functions
