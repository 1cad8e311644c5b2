"""Multi-controlled rotations, multiplexers and controlled blocks, as lines of source."""

from collections.abc import Sequence
from random import Random

from .random_circuits import LOGIC, Writer

PARAMETERS = "a, b = Parameter('a'), Parameter('b')"
_ANGLES = [
    "pi",
    "2 * pi",
    "-2 * pi",
    "3 * pi",
    "pi / 2",
    "-pi / 4",
    "0.3",
    "0.3",
    "-0.3",
    "7.1",
    "0.0",
]
_FREE_ANGLES = ["a", "a", "-a", "b", "2 * a", "a / 3 + 0.2", "pi * b", "a - b", "a * b", "a.sin()"]
_INSIDE = [*LOGIC, "h", "h", "t", "s", "sx", "y", "z", "cz", "rx", "ry", "rz", "p", "cp", "rccx"]


def rotations(random: Random) -> list[str]:
    """A few rotations that mostly share their qubits, among logic."""
    width = random.choice([3, 4, 4, 5, 5, 6])
    writer = RotationWriter(random)
    lines = [PARAMETERS, f"circuit = QuantumCircuit({width + random.choice([0, 0, 1, 2])})"]
    qubits = random.sample(range(width), width)
    for _ in range(random.randint(1, 4)):
        if random.random() < 0.3:
            qubits = random.sample(range(width), random.randint(2, width))
        lines += writer.rotation("circuit", qubits)
        if random.random() < 0.4:
            lines += Writer(random, [*LOGIC, "x", "x", "h", "t"]).gate("circuit", range(width))
    return lines


def controlled_blocks(random: Random) -> list[str]:
    """Blocks whose ends mirror each other, or nearly, under modifiers."""
    size, writer = random.choice([3, 3, 3, 4]), Writer(random, _INSIDE)
    width, angles = size + random.randint(1, 2), RotationWriter(random, 0.15)
    lines = [
        PARAMETERS,
        f"circuit = QuantumCircuit({width})",
        f"start = QuantumCircuit({size}, global_phase={random.choice(['0', '0', '0.4'])})",
        *writer.few("start", range(size)),
        f"middle = QuantumCircuit({size}, global_phase={random.choice(['0', '0', 'pi', '0.3'])})",
        *(writer.few if random.random() < 0.7 else angles.one_qubit)("middle", range(size)),
    ]
    start, end = random.choice([
        ("start", "start.inverse()"),
        ("start", "start.inverse()"),
        ("start.to_gate()", "start.to_gate().inverse()"),
        ("start.to_gate()", "start.to_gate().inverse(annotated=True)"),
        ("start.to_gate()", "start.to_gate()"),
        ("start", "start.reverse_ops()"),
        ("start", "start.inverse().reverse_bits()"),
        ("start", "start.inverse().compose(library.GlobalPhaseGate(0.2), [])"),
        ("start", "start.inverse().compose(library.PhaseGate(1e-3), [0], front=True)"),
        ("start.to_gate()", "start.compose(library.ZGate(), [1]).to_gate().inverse()"),
    ])  # fmt: skip
    lines += [
        f"body = QuantumCircuit({size})",
        *(f"body.compose({part}, range({size}), inplace=True)" for part in (start, "middle", end)),
    ]
    qubits = random.sample(range(width), width)
    for _ in range(random.choice([1, 1, 1, 2])):
        # Qiskit takes long to build two controls.
        annotated = random.random() < 0.6
        count = random.randint(1, width - size) if annotated else 1
        state = random.choice([None, None, random.randrange(1 << count)])
        modifiers = [f".control({count}, ctrl_state={state}, {annotated=})"]
        if random.random() < 0.5:
            extra = [".inverse()", ".inverse(annotated=True)"]
            extra += [f".power({power}, annotated=True)" for power in (2, 3, -1, -2, 0)]
            modifiers.insert(random.randrange(2), random.choice(extra))
        gate = f"body.to_gate(){''.join(modifiers)}"
        lines.append(f"circuit.append({gate}, {qubits[: size + count]})")
    return lines


class RotationWriter:
    """Writes rotations. In a share of the circuits, angles may hold ``PARAMETERS``."""

    def __init__(self, random: Random, share: float = 0.35) -> None:
        self.random = random
        self.angles = _ANGLES + 2 * _FREE_ANGLES * (random.random() < share)

    def one_qubit(self, name: str, on: Sequence[int]) -> list[str]:
        kind = self.random.choice(["rx", "ry", "rz", "p"])
        return [f"{name}.{kind}({self._angle()}, {self.random.choice(on)})"]

    def rotation(self, name: str, on: Sequence[int]) -> list[str]:
        """One gate, on all of two or more qubits. Its targets are the last."""
        random, qubits = self.random, list(on)
        if random.random() < 0.3:
            kind = random.choice(["mcrx", "mcry", "mcrz", "mcp"])
            return [f"{name}.{kind}({self._angle()}, {qubits[:-1]}, {qubits[-1]})"]
        write = random.choice([self._controlled] * 4 + [self._several_targets, self._table] * 2)
        return [f"{name}.append({write(len(qubits))}, {qubits})"]

    def _angle(self) -> str:
        return self.random.choice(self.angles)

    def _numbers(self, count: int) -> str:
        pool = self.random.sample(_ANGLES, self.random.randint(1, 5))
        return f"[{', '.join(self.random.choices(pool, k=count))}]"

    def _base(self) -> str:
        random = self.random
        return random.choice([
            *(f"library.{kind}Gate({self._angle()})" for kind in ("RX", "RY", "RZ", "Phase")),
            f"library.UGate({self._angle()}, {self._angle()}, {self._angle()})",
            f"library.RGate({self._angle()}, {self._angle()})",
            f"library.{random.choice(['H', 'Y', 'Z', 'S', 'Tdg', 'SX', 'X'])}Gate()",
            f"library.UnitaryGate(random_unitary(2, seed={random.randrange(3)}))",
        ])  # fmt: skip

    def _control(self, count: int) -> str:
        state = self.random.choice([None, self.random.randrange(1 << count)])
        annotated = count > 3 or self.random.random() < 0.5
        return f".control({count}, ctrl_state={state}, {annotated=})"

    def _controlled(self, width: int) -> str:
        inverse = self.random.choice(["", "", "", ".inverse()"])
        return f"{self._base()}{self._control(width - 1)}{inverse}"

    def _several_targets(self, width: int) -> str:
        random = self.random
        count = random.randint(1, width - 1)
        if random.random() < 0.5:
            label = "".join(random.choices("IXYZ", k=width - count))
            return f"library.PauliGate({label!r}){self._control(count)}"
        state = random.choice([None, random.randrange(1 << count)])
        return f"library.MCMTGate({self._base()}, {count}, {width - count}, ctrl_state={state})"

    def _table(self, width: int) -> str:
        random, size = self.random, 1 << width - 1
        basis = f"basis={random.choice('XYZ')!r}"
        seeds = random.choices(range(3), k=size)
        gates = [
            f"UCR{random.choice('XYZ')}Gate({self._numbers(size)})",
            f"DiagonalGate(np.exp(1j * np.array({self._numbers(2 * size)})).tolist())",
            f"LinearPauliRotationsGate({width - 1}, 0.3, {random.choice(_ANGLES)}, {basis})",
        ]
        if width < 5:
            gates += [
                f"UCGate([random_unitary(2, seed=s).data for s in {seeds}], "
                f"up_to_diagonal={random.random() < 0.2})",
                f"PolynomialPauliRotationsGate({width - 1}, {self._numbers(3)}, {basis})",
                f"ExactReciprocalGate({width - 1}, 0.125, neg_vals={random.random() < 0.5})",
            ]
        if 3 < width < 6:
            breaks = [0, random.randint(1, size // 2 - 1)]
            gates.append(
                f"PiecewiseLinearPauliRotationsGate({width - 2}, {breaks}, {self._numbers(2)}, "
                f"{self._numbers(2)}, {basis})"
            )
        return f"library.{random.choice(gates)}{random.choice(['', '', '', '.inverse()'])}"
