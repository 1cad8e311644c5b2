"""The figures by which a report compares circuits."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from qiskit import QuantumCircuit, transpile

Counts = dict[str, int]

CX_BASIS = ["cx", "u"]
CLIFFORD_T_BASIS = ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"]
_NO_GATES = ("barrier", "delay", "measure", "reset", "store")


def counts_of(circuit: QuantumCircuit, *, expand: bool = False) -> Counts:
    """Return a circuit's figures. Each body of control flow counts once.

    Args:
        expand: Count after Qiskit has turned the gates into CX and one-qubit gates.
    """
    if expand:
        circuit = transpile(
            circuit, basis_gates=CX_BASIS, optimization_level=1, qubits_initially_zero=False
        )
    gates = list(_gates(circuit))
    widths = Counter(min(len(gate.qubits), 3) for gate in gates)
    used = {q for each in circuit.data if each.name not in _NO_GATES[:2] for q in each.qubits}
    return {
        "qubits": len(used),
        "wider_gates": widths[3],
        "t_gates": sum(gate.name in ("t", "tdg") for gate in gates),
        "t_depth": circuit.depth(lambda gate: gate.name in ("t", "tdg")),
        "two_qubit_gates": widths[2],
        "gates": len(gates),
        "two_qubit_depth": circuit.depth(lambda g: len(g.qubits) > 1 and g.name not in _NO_GATES),
        "depth": circuit.depth(),
    }


def _gates(circuit: QuantumCircuit) -> Iterator[Any]:
    for instruction in circuit.data:
        if instruction.is_control_flow():
            for block in instruction.operation.blocks:
                yield from _gates(block)
        elif instruction.name not in _NO_GATES:
            yield instruction
