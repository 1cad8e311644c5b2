"""Seeded random circuits, as Python source, so that each is its own reproducer."""

import random
from typing import Any

from qiskit import QuantumCircuit

_HEADER = ["from math import pi", "from qiskit import QuantumCircuit"]
_WIDTHS = {"x": 1, "cx": 2, "ccx": 3, "swap": 2, "cswap": 3, "cz": 2, "ccz": 3, "rccx": 3}
_LOGIC = ["x", "cx", "cx", "cx", "ccx", "ccx", "ccx", "mcx", "mcx", "swap", "cswap"]
_CLIFFORD_T = ["h", "h", "t", "tdg", "s", "sdg", "z", "y", "cz", "ccz", "rccx", "sx"]
_ROTATIONS = ["rz", "rx", "ry", "p", "cp"]
_ANGLES = ["pi", "pi / 2", "-pi / 4", "pi / 8", "0.3", "-1.1"]
_NAMES = ["block", "block", "ccx", "mcx", "swap"]  # a user's gate may bear a library gate's name


def random_source(seed: int, max_qubits: int = 6, max_gates: int = 24) -> str:
    """Return source code that builds a unitary ``circuit`` of logic, mixed with other gates."""
    generator = random.Random(seed)
    width = generator.randint(3, max_qubits)
    extras = generator.choice([[], [], _CLIFFORD_T, _CLIFFORD_T, _CLIFFORD_T + _ROTATIONS])
    writer = _Writer(generator, 2 * _LOGIC + extras)
    phase = generator.choice(["0", "0", "pi / 4", "0.3"])
    lines = [*_HEADER, f"circuit = QuantumCircuit({width}, global_phase={phase})"]
    size = len(lines) + generator.randint(1, max_gates)
    while len(lines) < size:
        lines += generator.choice([writer.gate] * 6 + [writer.pair, writer.custom])(
            "circuit", width
        )
    return "\n".join(lines)


def built(source: str) -> QuantumCircuit:
    """Return the ``circuit`` that ``random_source`` describes."""
    names: dict[str, Any] = {}
    exec(source, names)
    return names["circuit"]


class _Writer:
    def __init__(self, generator: random.Random, kinds: list[str]) -> None:
        self.random, self.kinds = generator, kinds

    def gate(self, name: str, width: int, kinds: list[str] | None = None) -> list[str]:
        kind = self.random.choice(kinds or self.kinds)
        qubits = self.random.sample(range(width), width)
        arguments: list[object] = [*qubits[: _WIDTHS.get(kind, 1 + (kind == "cp"))]]
        controls = len(arguments) - 1 - (kind == "cswap")
        if kind == "mcx":
            controls = self.random.randint(2, width - 1)
            arguments = [qubits[:controls], qubits[controls]]
        if kind in _ROTATIONS:
            arguments.insert(0, self.random.choice(_ANGLES))
        if kind in ("cx", "ccx", "mcx", "cswap", "ccz") and self.random.random() < 0.3:
            arguments.append(f"ctrl_state={self.random.randrange(1 << controls)}")
        return [f"{name}.{kind}({', '.join(map(str, arguments))})"]

    def pair(self, name: str, width: int) -> list[str]:
        """Compute, use and uncompute."""
        compute = self._run(name, width, _LOGIC)
        return [*compute, *self._run(name, width), *reversed(compute)]

    def custom(self, name: str, width: int) -> list[str]:
        size = self.random.randint(3, width)
        gate = "body.to_gate()"
        label = self.random.choice(_NAMES)
        if label == "block":
            gate += self.random.choice(["", ".inverse()", ".inverse(annotated=True)"])
        qubits = self.random.sample(range(width), size)
        if label == "block" and size < width and self.random.random() < 0.3:
            gate += ".control(1, annotated=True)"
            qubits.insert(0, min(set(range(width)).difference(qubits)))
        return [
            f"body = QuantumCircuit({size}, name={label!r})",
            *self._run("body", size),
            f"{name}.append({gate}, {qubits})",
        ]

    def _run(self, name: str, width: int, kinds: list[str] | None = None) -> list[str]:
        count = self.random.randint(1, 3)
        return [line for _ in range(count) for line in self.gate(name, width, kinds)]
