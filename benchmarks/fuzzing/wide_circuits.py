"""Circuits on 60 to 130 qubits, where a set of lines outgrows one machine word, and then two."""

from random import Random

from .random_circuits import LOGIC, Writer


def _width(random: Random) -> int:
    return random.choice(
        [random.randint(60, 66), random.randint(60, 130), random.randint(126, 130)]
    )


def mirror(random: Random) -> list[str]:
    """Logic and its inverse, with nothing or one gate between."""
    width, writer = _width(random), Writer(random, LOGIC)
    lines = [f"half = QuantumCircuit({width})"]
    shape = random.random()
    if shape < 0.2:
        lines.append(f"for i in range({width - 2}): half.ccx(i, i + 1, i + 2)")
    elif shape < 0.3:
        adder = f"synthesis.adder_ripple_c04({width // 2 - 1})"
        lines.append(f"half.compose({adder}, inplace=True)")
    else:
        starts = random.sample(range(0, width - 4, 3), random.randint(2, 6))
        lines.append(f"for i in range({width - 1}): half.cx(i, i + 1)" * (shape < 0.6))
        lines += [line for at in starts for line in writer.gate("half", range(at, at + 5))]
    lines.append("circuit = half.copy()")
    if shape > 0.3 and random.random() < 0.5:
        lines += writer.gate("circuit", random.sample(range(width), 4))
    lines.append("circuit.compose(half.inverse(), inplace=True)")
    return lines + ["circuit.measure_all()"] * (random.random() < 0.2)


def wide_mcx(random: Random) -> list[str]:
    """One gate with 0 to 3 spare qubits. Some are just wide enough for Qiskit's own fault."""
    width = _width(random) if random.random() < 0.4 else random.randint(23, 28)
    spare = random.choices(range(4), [1, 8, 16, 8])[0]
    qubits = random.sample(range(width), width) if random.random() < 0.5 else list(range(width))
    controls = width - spare - 1
    state = (1 << controls) - 1 - random.choice([0, 0, 1 << random.randrange(controls)])
    gate = f"library.MCXGate({controls}, ctrl_state={state})"
    annotated = f"library.XGate().control({controls}, ctrl_state={state}, annotated=True)"
    lines = [
        f"circuit = QuantumCircuit({width})",
        *[f"circuit.reset({qubits[-1]})"] * (spare > 0 and random.random() < 0.15),
        f"circuit.append({random.choice([gate, gate, annotated])}, {qubits[: controls + 1]})",
    ]
    return lines + Writer(random, LOGIC).gate("circuit", qubits[-4:]) * random.randrange(2)
