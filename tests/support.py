"""Random networks, and plain reference semantics that share no code with the product."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from qiskit_revopt.core.gates import (
    OPAQUE,
    PHASE,
    SWAP,
    T_ANGLE,
    TURN,
    VDG,
    Gate,
    H,
    V,
    X,
    fredkin,
    hadamard,
    phase,
)
from qiskit_revopt.core.goal import GOALS
from qiskit_revopt.core.network import Network
from qiskit_revopt.core.options import Options
from qiskit_revopt.search.context import Context
from qiskit_revopt.synthesis.permutations.cascade import depends_on

_ROOT_X = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
_MATRICES = {
    X: np.array([[0, 1], [1, 0]]),
    SWAP: np.eye(4)[[0, 2, 1, 3]],
    V: _ROOT_X,
    VDG: _ROOT_X.conj().T,
    H: np.array([[1, 1], [1, -1]]) / np.sqrt(2),
}


@st.composite
def networks(draw, min_lines=1, max_lines=5, max_gates=16, kinds=(X,), negative_controls=True):
    """A Hypothesis strategy for networks with the given kinds of gate."""
    width = draw(st.integers(min_lines, max_lines))
    gates = []
    for _ in range(draw(st.integers(0, max_gates))):
        kind = draw(st.sampled_from(kinds))
        lines = draw(st.permutations(range(width)))[: draw(st.integers(1, width))]
        controls = lines[{PHASE: 0, SWAP: 2}.get(kind, 1) :]
        negative = sorted(c for c in controls if negative_controls and not draw(st.integers(0, 3)))
        positive = sorted(c for c in controls if c not in negative)
        if kind == H:
            gates.append(hadamard(lines[0]))
        elif kind == PHASE:
            angle = draw(st.sampled_from([4, 4, 2, 6, 1, 7])) * T_ANGLE
            gates.append(phase(angle, positive, negative))
        elif kind != SWAP:
            gates.append(Gate(kind, (lines[0],), tuple(positive), tuple(negative)))
        elif len(lines) > 1:
            gates.append(fredkin(lines[0], lines[1], positive, negative))
    return Network.from_gates(width, gates)


def _active(gate, values):
    positive, negative = (sum(1 << c for c in lines) for lines in (gate.positive, gate.negative))
    return values & (positive | negative) == positive


def permutation(network):
    """The truth table of a network of Toffoli and Fredkin gates, as a list."""
    values = np.arange(1 << network.num_lines)
    for gate in network:
        active = _active(gate, values)
        if gate.kind == SWAP:
            active &= (values >> gate.targets[0] ^ values >> gate.targets[1]) & 1 == 1
        elif gate.kind != X:
            raise ValueError(f"not classical: {gate}")
        values = values ^ active * sum(1 << t for t in gate.targets)
    return values.tolist()


def unitary(network):
    """The matrix of a network, global phase included."""
    return evolved(network, np.eye(1 << network.num_lines, dtype=complex))


def evolved(network, states):
    """Apply a network to each column of ``states``."""
    index = np.arange(1 << network.num_lines)
    result = states * np.exp(2j * np.pi * network.phase / TURN)
    for gate in network:
        active = _active(gate, index)
        if gate.kind == PHASE:
            result[active] *= np.exp(2j * np.pi * gate.angle / TURN)
            continue
        matrix = gate.opaque.matrix() if gate.kind == OPAQUE else _MATRICES[gate.kind]
        offsets = [
            sum((value >> i & 1) << t for i, t in enumerate(gate.targets))
            for value in range(len(matrix))
        ]
        rows = np.array(offsets)[:, None] + index[active & (index & offsets[-1] == 0)]
        result[rows] = np.tensordot(matrix, result[rows], axes=1)
    return result


def same_unitary(first, second, clean=()):
    """Whether two networks agree, phase included, on all states whose ``clean`` lines are 0."""
    columns = np.arange(1 << first.num_lines) & sum(1 << line for line in clean) == 0
    return np.allclose(unitary(first)[:, columns], unitary(second)[:, columns])


def same_action(first, second, clean=()):
    """As ``same_unitary``, on one dense random state, which is feasible to about 15 lines."""
    size = 1 << first.num_lines
    state = np.random.default_rng(0).normal(size=(size, 2)) @ [[1], [1j]]
    state[np.arange(size) & sum(1 << line for line in clean) != 0] = 0
    return np.allclose(evolved(first, state), evolved(second, state))


COST_MODELS = {goal.name: goal.prices for goal in GOALS}


def context(*args, **options):
    """A search's context for these ``Options``. The cost may be a name."""
    if isinstance(options.get("cost"), str):
        options["cost"] = COST_MODELS[options["cost"]]
    return Context.of(Options(*args, **options))


def changed(old, **options):
    """A fresh context like ``old``."""
    return Context.of(replace(old.options, **options))


def cascade_table(cascade):
    states = list(range(1 << cascade.num_lines))
    for target, function in cascade.gates:
        assert not depends_on(function, target, cascade.num_lines)
        states = [x ^ (function >> x & 1) << target for x in states]
    swaps = permutation(Network.from_gates(cascade.num_lines, cascade.swaps))
    return [swaps[x] for x in states]
