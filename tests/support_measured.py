"""An independent semantics of circuits with erasures: sparse states, through every outcome."""

import random
from collections import defaultdict

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_revopt import optimize
from qiskit_revopt.transpiler.convert.emit import emit

MEASURED = "measured_uncomputation"


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def measured(circuit, **options):
    defaults = {"cost": "t", "effort": 1, "helper_lines": "auto", "allow": MEASURED}
    return optimize(circuit, **{**defaults, **options})


def t_count(circuit):
    counts = circuit.count_ops()
    return counts.get("t", 0) + counts.get("tdg", 0)


def _columns(operation):
    matrix = Operator(operation).data.T.tolist()
    return [[(row, entry) for row, entry in enumerate(column) if entry] for column in matrix]


def _applied(state, operation, lines):
    if getattr(operation, "base_gate", operation).name == "x":
        mask = sum(1 << line for line in lines[:-1])
        wanted = getattr(operation, "ctrl_state", 0)
        wanted = sum(1 << line for bit, line in enumerate(lines[:-1]) if wanted >> bit & 1)
        return {k ^ (k & mask == wanted) << lines[-1]: a for k, a in state.items()}
    columns, result = _columns(operation), defaultdict(complex)
    for key, amplitude in state.items():
        column = sum((key >> line & 1) << bit for bit, line in enumerate(lines))
        for row, entry in columns[column]:
            change = sum(((row ^ column) >> bit & 1) << line for bit, line in enumerate(lines))
            result[key ^ change] += amplitude * entry
    return {key: amplitude for key, amplitude in result.items() if abs(amplitude) > 1e-9}


def is_same_state(first, second):
    return first.keys() == second.keys() and all(abs(first[k] - second[k]) < 1e-7 for k in first)


def final_state(circuit, state):
    """Both outcomes of each measurement must be equally likely, and be repaired to one state."""
    branches = [state]
    for instruction in circuit.data:
        operation = instruction.operation
        lines = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if operation.name == "measure":
            (state,), measured = branches, instruction.clbits[0]
            branches = [
                {key: 2**0.5 * a for key, a in state.items() if key >> lines[0] & 1 == outcome}
                for outcome in (0, 1)
            ]
        elif operation.name == "if_else":
            (body,), (zero, one) = operation.blocks, branches
            assert operation.condition == (measured, 1)
            for each in body.data:
                assert each.name in ("x", "z", "cx", "cz") or body.name != "repair"
                inner = [lines[body.find_bit(qubit).index] for qubit in each.qubits]
                one = _applied(one, each.operation, inner)
            assert is_same_state(zero, one)
            branches = [zero]
        elif operation.name == "reset":
            assert not any(key >> lines[0] & 1 for state in branches for key in state)
        elif operation.name != "barrier":
            branches = [_applied(state, operation, lines) for state in branches]
    (state,) = branches
    return {key: a * np.exp(1j * float(circuit.global_phase)) for key, a in state.items()}


def inputs_of(lines, samples=32):
    """Return all values of a few lines, or else seeded samples."""
    draw, count = random.Random(len(lines)), len(lines)
    values = range(1 << count) if count < 7 else [draw.getrandbits(count) for _ in range(samples)]
    return [sum((value >> bit & 1) << line for bit, line in enumerate(lines)) for value in values]


def acts_as(result, expected, lines, samples=32):
    """Whether ``result`` equals a circuit, or a function of integers, where other lines are zero.

    Each input is tagged in bits past the circuit, so the phases between inputs count.
    """
    inputs, width = inputs_of(list(lines), samples), result.num_qubits
    start = {tag << width | value: 1.0 for tag, value in enumerate(inputs)}
    if callable(expected):
        end = {tag << width | expected(value): 1.0 for tag, value in enumerate(inputs)}
    else:
        end = final_state(expected, start)
    return is_same_state(final_state(result, start), end)


def same_action_from_zeros(result, network, zeros):
    lines = [line for line in range(network.num_lines) if line not in zeros]
    return acts_as(emit(result), emit(network), lines)
