"""Follows a narrow program through each outcome of its measurements and resets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CASE_DEFAULT, Clbit

from .dense import evolved_vector
from .simulator import Step, gate_steps, phase_step

# The classical bits, and the state beside them. Its squared norm is the branch's probability.
Branch = tuple[int, np.ndarray]

_NEGLIGIBLE = 1e-9
_MAX_ROUNDS = 8


def outcomes(
    circuit: QuantumCircuit, wires: Sequence[int], vector: np.ndarray
) -> dict[int, np.ndarray]:
    """Return the states, as rows, that go with each value of the classical bits."""
    states = defaultdict(list)
    for bits, state in _run(circuit, wires, range(circuit.num_clbits), [(0, vector)]):
        states[bits].append(state)
    return {bits: np.array(rows) for bits, rows in states.items()}


def _run(
    circuit: QuantumCircuit, wires: Sequence[int], places: Sequence[int], branches: list[Branch]
) -> list[Branch]:
    if not branches:
        return []
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    place_of = dict(zip(circuit.clbits, places, strict=True))
    steps = [phase_step(circuit)]
    for each in circuit.data:
        on, to = [wire_of[q] for q in each.qubits], [place_of[c] for c in each.clbits]
        if not each.is_control_flow() and each.name not in ("measure", "reset"):
            steps += gate_steps(each, on)
            continue
        branches, steps = _evolved(steps, branches), []
        if each.is_control_flow():
            branches = _controlled(each.operation, on, to, place_of, branches)
        else:
            branches = [part for branch in branches for part in _split(branch, on[0], to)]
    return _evolved(steps, branches)


def _evolved(steps: list[Step], branches: list[Branch]) -> list[Branch]:
    if not steps or not branches:
        return branches
    # The branches go through as one vector, told apart by wires that no step touches.
    size = len(branches[0][1])
    joined = np.zeros((1 << (len(branches) - 1).bit_length(), size), dtype=complex)
    joined[: len(branches)] = [state for _, state in branches]
    states = evolved_vector(steps, joined.ravel()).reshape(-1, size)
    return [(bits, state) for (bits, _), state in zip(branches, states, strict=False)]


def _split(branch: Branch, wire: int, places: list[int]) -> Iterator[Branch]:
    """Measure into a bit, or with none, reset."""
    bits, state = branch
    for value in (0, 1):
        part = np.zeros_like(state).reshape(-1, 2, 1 << wire)
        part[:, value if places else 0] = state.reshape(part.shape)[:, value]
        if abs(part).max() > _NEGLIGIBLE:
            yield (bits & ~(1 << places[0]) | value << places[0] if places else bits), part.ravel()


def _controlled(
    operation: Any, on: list[int], to: list[int], place_of: dict[Clbit, int], branches: list[Branch]
) -> list[Branch]:
    def value(target: Any, bits: int) -> int:
        read = [target] if isinstance(target, Clbit) else target
        return sum((bits >> place_of[bit] & 1) << i for i, bit in enumerate(read))

    def choice(bits: int) -> int:
        if operation.name != "switch_case":
            return int(value(operation.condition[0], bits) != operation.condition[1])
        found, cases = value(operation.target, bits), operation.cases_specifier()
        return [*(found in case or CASE_DEFAULT in case for case, _ in cases), True].index(True)

    if operation.name in ("for_loop", "box"):
        for _ in operation.params[0] if operation.name == "for_loop" else [0]:
            branches = _run(operation.blocks[0], on, to, branches)
        return branches
    done: list[Branch] = []
    for _ in range(_MAX_ROUNDS):
        done += [branch for branch in branches if choice(branch[0]) >= len(operation.blocks)]
        branches = [
            after
            for index, body in enumerate(operation.blocks)
            for after in _run(body, on, to, [b for b in branches if choice(b[0]) == index])
        ]
        if operation.name != "while_loop":
            break
    return done + branches
