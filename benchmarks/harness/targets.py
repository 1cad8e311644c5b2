"""What a circuit is compiled for, and how the result is counted and checked."""

import time
from dataclasses import dataclass, replace
from typing import Any

from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Gate
from qiskit.transpiler import CouplingMap

from qiskit_revopt import check_equivalence
from qiskit_revopt.core.options import PROGRAM_ALLOWANCES
from qiskit_revopt.verification.verdict import Verdict

BASES = {
    "cx": ["cx", "u"],
    "clifford_t": ["cx", "h", "s", "sdg", "t", "tdg", "x", "z"],
    "heavy_hex": ["cz", "rz", "sx", "x"],
}
BASELINE_LEVEL = 3


@dataclass(frozen=True)
class Measurement:
    """One tool's counts and CPU time on one circuit, or the reason that there are none."""

    two_qubit: int = 0
    t: int = 0
    depth: int = 0
    seconds: float = 0.0
    failure: str | None = None

    @classmethod
    def of(cls, result: QuantumCircuit, seconds: float) -> "Measurement":
        counts = result.count_ops()
        two_qubit = counts.get("cx", 0) + counts.get("cz", 0)
        return cls(two_qubit, counts.get("t", 0) + counts.get("tdg", 0), result.depth(), seconds)

    @classmethod
    def failed(cls, error: Exception) -> "Measurement":
        return cls(failure=f"{type(error).__name__}: {error}"[:200])


@dataclass(frozen=True)
class Target:
    """A key of ``BASES``. With ``idle_qubits``, even 0, ``qubits_initially_zero`` is true."""

    name: str = "cx"
    idle_qubits: int | None = None

    @property
    def metric(self) -> str:
        """The field of ``Measurement`` that this target is judged by."""
        return "t" if self.name == "clifford_t" else "two_qubit"

    def padded(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Return ``circuit`` with the idle qubits after its own."""
        padded = circuit.copy()
        if self.idle_qubits:
            padded.add_register(QuantumRegister(self.idle_qubits, "idle"))
        return padded

    def compile(
        self, circuit: QuantumCircuit, level: int, **options: Any
    ) -> tuple[QuantumCircuit, Measurement]:
        """Transpile ``circuit`` and time the whole call."""
        device = heavy_hex(circuit.num_qubits) if self.name == "heavy_hex" else None
        start = time.process_time()
        result = transpile(
            circuit,
            basis_gates=BASES[self.name],
            coupling_map=device,
            optimization_level=level,
            qubits_initially_zero=self.idle_qubits is not None,
            seed_transpiler=1,
            **options,
        )
        measurement = Measurement.of(result, time.process_time() - start)
        self._require_valid(result, device)
        return result, measurement

    def check(
        self, circuit: QuantumCircuit, result: QuantumCircuit, sampling: bool = False
    ) -> Verdict:
        """Compare a padded circuit with its result, on what the stage promises to keep."""
        if sampling:
            verdict = check_equivalence(circuit, result, allow=PROGRAM_ALLOWANCES)
            return replace(verdict, method=f"{verdict.method}, for sampling")
        width = circuit.num_qubits
        idle = range(width - (self.idle_qubits or 0), width)
        verdict = check_equivalence(circuit, result, clean_qubits=idle)
        if verdict or self.idle_qubits is None:
            return verdict
        # A qubit of the circuit's own is also workspace until its first gate.
        verdict = check_equivalence(circuit, result, allow=["zero_state"])
        return replace(verdict, method=f"{verdict.method}, from zero only")

    def _require_valid(self, result: QuantumCircuit, device: CouplingMap | None) -> None:
        edges = None if device is None else set(device.get_edges())
        seen = set()
        for instruction in result.data:
            name, qubits = instruction.name, instruction.qubits
            if name not in seen and name not in BASES[self.name]:
                if isinstance(instruction.operation, Gate):
                    raise ValueError(f"the result holds {name!r}, which the target lacks")
            seen.add(name)
            if edges is not None and name == "cz":
                if tuple(result.find_bit(qubit).index for qubit in qubits) not in edges:
                    raise ValueError("the result has a gate between uncoupled qubits")


def heavy_hex(num_qubits: int) -> CouplingMap:
    """Return the 57-qubit heavy-hex device, or the smallest larger one that has room."""
    distance = 5
    while (device := CouplingMap.from_heavy_hex(distance)).size() < num_qubits:
        distance += 2
    return device
