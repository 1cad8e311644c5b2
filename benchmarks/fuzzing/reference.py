"""What a circuit does, and how far a result is from that."""

from collections import defaultdict
from functools import cached_property
from random import Random
from typing import Any

import numpy as np
from qiskit import QuantumCircuit

from .dense import evolved_vector
from .simulator import Amplitudes, evolved, steps_of

_MAX_DENSE_QUBITS = 12


class Reference:
    """Judges on one random superposition of all inputs, or if too wide on some basis states."""

    def __init__(self, circuit: QuantumCircuit) -> None:
        self.circuit, self.width = circuit, circuit.num_qubits
        self._is_unitary = not {"measure", "reset"} & set(circuit.count_ops())
        self._steps = steps_of(circuit, range(self.width), self.width)
        widths = (len(each.qubits) for each in circuit.data if each.name != "barrier")
        self.widest_gate = max(widths, default=0)

    @property
    def is_logic_with_a_spare(self) -> bool:
        """Whether each gate permutes basis states, with no phase, and leaves a qubit free."""
        entries = (entry for step in self._steps for column in step.columns for _, entry in column)
        is_logic = all(abs(entry) < 1e-9 or abs(entry - 1) < 1e-9 for entry in entries)
        return is_logic and self.widest_gate < self.width

    def error(self, result: QuantumCircuit, from_zero: bool = False) -> float:
        """Return the largest error on states whose added qubits are zero, and must stay so."""
        width = result.num_qubits
        starts = ends = list(range(width))
        if result.layout is not None:
            starts = result.layout.initial_index_layout()
            ends = result.layout.final_index_layout(filter_ancillas=False)
        # Each wire is named after the qubit that ends on it.
        wires = np.argsort(ends).tolist()
        ours = steps_of(result, wires, width)

        def placed(inputs: Any) -> Any:
            return sum((inputs >> q & 1) << wires[starts[q]] for q in range(self.width))

        if self._is_unitary and width <= _MAX_DENSE_QUBITS:
            size = 1 if from_zero else 1 << self.width
            given, moved = np.zeros((2, 1 << width), dtype=complex)
            given[:size] = np.random.default_rng(0).normal(size=(size, 2)) @ [1, 1j]
            moved[placed(np.arange(size))] = given[:size]
            difference = evolved_vector(self._steps, given) - evolved_vector(ours, moved)
            return float(abs(difference).max())
        # Records of measurements sit behind the last qubit.
        theirs = self._steps
        if width > self.width and not self._is_unitary:
            theirs = steps_of(self.circuit, range(self.width), width)
        return max(
            self._distance(evolved(theirs, probe), evolved(ours, placed(probe)), width)
            for probe in ([0] if from_zero else self._probes)
        )

    @cached_property
    def _probes(self) -> list[int]:
        """Random inputs never fire a wide gate, so some meet all its controls or a few."""
        random, width = Random(self.width), self.width
        if width < 20:
            return [random.getrandbits(width) for _ in range(6)]
        controls = max((s.controls for s in self._steps), key=len)
        probes = []
        for count in (len(controls), len(controls), random.randint(2, 4), 2):
            probe = random.getrandbits(width) | random.getrandbits(width)
            for wire, value in controls[:count]:
                probe = probe & ~(1 << wire) | value << wire
            probes.append(probe)
        if controls:
            probes[1] ^= 1 << random.choice(controls)[0]
            others = (1 << width) - 1 - sum(1 << wire for wire, _ in controls)
            probes[3] = probes[2] ^ others
        return probes

    def _distance(self, first: Amplitudes, second: Amplitudes, width: int) -> float:
        if self._is_unitary:
            return max(abs(first.get(key, 0) - second.get(key, 0)) for key in {*first, *second})
        # Density matrices: records do not interfere, and what a reset took away is traced out.
        kept = (1 << width + self.circuit.num_clbits) - 1
        difference: dict[tuple[int, int], complex] = defaultdict(complex)
        for sign, state in ((1, first), (-1, second)):
            branches = defaultdict(list)
            for key, value in state.items():
                branches[key >> width].append((key & kept, value))
            for branch in branches.values():
                for row, x in branch:
                    for column, y in branch:
                        difference[row, column] += sign * x * y.conjugate()
        return max(map(abs, difference.values()))
