"""Transpile a few circuits from Qiskit's library with and without the plugin, and check them."""

import sys

from qiskit import QuantumCircuit
from qiskit.circuit import Gate, library
from rich.console import Console
from rich.table import Table

from .harness.targets import BASELINE_LEVEL, Target

_FORMULA = "(a | b | ~c) & (~a | d | e) & (b | ~e | f) & (~b | c | ~f) & (a | ~d | f) & (c | d | e)"


def alone(gate: Gate) -> QuantumCircuit:
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def circuits() -> dict[str, QuantumCircuit]:
    oracle = alone(library.PhaseOracleGate(_FORMULA))
    return {
        "16-bit adder": alone(library.FullAdderGate(16)),
        "3-bit multiplier": alone(library.MultiplierGate(3)),
        "6-bit comparator": alone(library.IntegerComparatorGate(6, 43)),
        "Grover step, 3-SAT": library.grover_operator(oracle),
    }


def main() -> int:
    target, console = Target(), Console()
    table = Table("circuit", title="CX gates: Qiskit's level 3, and level 2 with the plugin")
    for title in ("qubits", "Qiskit", "revopt", "ratio"):
        table.add_column(title, justify="right")
    table.add_column("check")
    proved = True
    for name, circuit in circuits().items():
        with console.status(name):
            theirs = target.compile(circuit, BASELINE_LEVEL)[1].two_qubit
            result, measurement = target.compile(circuit, 2, init_method="revopt")
            verdict = target.check(circuit, result)
        ours = measurement.two_qubit
        counts = map(str, (circuit.num_qubits, theirs, ours))
        table.add_row(name, *counts, f"{ours / theirs:.2f}", verdict.status)
        proved &= bool(verdict)
    console.print(table)
    return int(not proved)


if __name__ == "__main__":
    sys.exit(main())
