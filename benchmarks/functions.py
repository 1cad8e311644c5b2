"""Oracles, look-ups and arithmetic at many widths, constants, formulas and tables.

    python -m benchmarks.functions [--only 'large_*'] [any other option of benchmarks.run]

The ``large_*`` cases measure time: a 64-bit adder, a 16-bit multiplier, a 1,024-entry look-up.
"""

import random
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import library

from benchmarks import run


def on_own_qubits(make_gate: Callable[..., Any], *arguments: Any) -> QuantumCircuit:
    gate = make_gate(*arguments)
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def sat_search(num_variables: int, num_clauses: int) -> QuantumCircuit:
    """One Grover step on a random 3-SAT formula that has a solution."""
    rng = random.Random(num_clauses)
    solution = [rng.random() < 0.5 for _ in range(num_variables)]
    clauses: list[str] = []
    while len(clauses) < num_clauses:
        literals = {v: rng.random() < 0.5 for v in rng.sample(range(num_variables), 3)}
        if any(solution[v] == sign for v, sign in literals.items()):
            clauses.append(" | ".join(f"{'' if s else '~'}v{v}" for v, s in literals.items()))
    formula = " & ".join(f"({clause})" for clause in clauses)
    return library.grover_operator(on_own_qubits(library.PhaseOracleGate, formula))


def less_than(bits: int) -> str:
    formula = "~a0 & b0"
    for bit in range(1, bits):
        formula = f"~a{bit} & b{bit} | ~(a{bit} ^ b{bit}) & ({formula})"
    return formula


def ring_colouring(nodes: int) -> str:
    """Neighbours on a ring differ in a two-bit colour."""
    edges = [(node, (node + 1) % nodes) for node in range(nodes)]
    return " & ".join(f"((p{u} ^ p{v}) | (q{u} ^ q{v}))" for u, v in edges)


def weighted_sum(weights: Sequence[int]) -> QuantumCircuit:
    """Qiskit needs the reset qubits."""
    gate = library.WeightedSumGate(len(weights), list(weights))
    circuit = QuantumCircuit(gate.num_qubits + gate.num_sum_qubits)
    circuit.reset(range(gate.num_qubits, circuit.num_qubits))
    circuit.barrier()
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def lookup(address_bits: int, word_bits: int, *, explicit_nots: bool = False) -> QuantumCircuit:
    rng, address = random.Random(address_bits), list(range(address_bits))
    circuit = QuantumCircuit(address_bits + word_bits)
    for entry in range(1 << address_bits):
        zeros = [bit for bit in address if explicit_nots and not entry >> bit & 1]
        for bit in zeros:
            circuit.x(bit)
        for target in range(address_bits, circuit.num_qubits):
            if rng.random() < 0.5:
                circuit.mcx(address, target, ctrl_state=None if explicit_nots else entry)
        for bit in zeros:
            circuit.x(bit)
    return circuit


def add_constant(bits: int, constant: int) -> QuantumCircuit:
    """An increment for each set bit, all under the last qubit."""
    circuit = QuantumCircuit(bits + 1)
    for low in range(bits):
        for target in reversed(range(low, bits)) if constant >> low & 1 else ():
            circuit.mcx([bits, *range(low, target)], target)
    return circuit


def walk(bits: int, steps: int) -> QuantumCircuit:
    """The coin is qubit 0, and a step back is a step forward in reverse."""
    forward = QuantumCircuit(bits + 1)
    for target in range(bits, 0, -1):
        forward.mcx(list(range(target)), target)
    circuit = QuantumCircuit(bits + 1)
    for _ in range(steps):
        circuit.h(0)
        circuit.compose(forward, inplace=True)
        circuit.x(0)
        circuit.compose(forward.inverse(), inplace=True)
        circuit.x(0)
    return circuit


def _job(make_gate: Callable[..., Any], *arguments: Any) -> Callable[[], QuantumCircuit]:
    return partial(on_own_qubits, make_gate, *arguments)


JOBS: dict[str, Callable[[], QuantumCircuit]] = {
    "sat_6": partial(sat_search, 6, 14),
    "sat_10": partial(sat_search, 10, 32),
    "oracle_less_than": _job(library.BitFlipOracleGate, less_than(4)),
    "oracle_colouring": _job(library.PhaseOracleGate, ring_colouring(4)),
    "full_adder_5": _job(library.FullAdderGate, 5),
    "half_adder_12": _job(library.HalfAdderGate, 12),
    "modular_adder_4": _job(library.ModularAdderGate, 4),
    "modular_adder_16": _job(library.ModularAdderGate, 16),
    "controlled_adder_6": _job(lambda: library.HalfAdderGate(6).control(1, annotated=True)),
    "subtractor_6": _job(lambda: library.ModularAdderGate(6).inverse()),
    "multiplier_3": _job(library.MultiplierGate, 3),
    "multiplier_6_to_8": _job(library.MultiplierGate, 6, 8),
    "comparator_6": _job(library.IntegerComparatorGate, 6, 22),
    "comparator_9_below": _job(library.IntegerComparatorGate, 9, 365, False),
    "weighted_sum_4": partial(weighted_sum, [9, 4, 13, 1]),
    "weighted_sum_12": partial(weighted_sum, [1] * 12),
    "lookup_32x3": partial(lookup, 5, 3, explicit_nots=True),
    "lookup_128x12": partial(lookup, 7, 12),
    "add_constant_8": partial(add_constant, 8, 181),
    "walk_4": partial(walk, 4, 5),
    "walk_9": partial(walk, 9, 2),
    "large_adder": _job(library.FullAdderGate, 64),
    "large_multiplier": _job(library.MultiplierGate, 16),
    "large_lookup": partial(lookup, 10, 8),
}

# Plain Qiskit takes minutes to approximate the others, which have gates with no spare qubit.
JOBS_BY_TARGET = {
    "clifford_t": [
        name
        for name in JOBS
        if "adder" in name or name.startswith(("multiplier", "weighted_sum", "lookup"))
    ]
}

if __name__ == "__main__":
    sys.exit(run.main([__file__, *sys.argv[1:]]))
