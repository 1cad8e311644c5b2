"""Whole programs, with work qubits, measurements and control flow, as lines of source."""

from collections.abc import Sequence
from random import Random

from .random_circuits import LOGIC, Writer
from .rotations import PARAMETERS, RotationWriter

_TURNS = ["h", "h", "h", "x", "x", "t", "z", "s", "ry", "rz", "cz", "ccz", "cp", "rccx"]


def program(random: Random) -> list[str]:
    """Some qubits are prepared, and some are measured. In between, anything may come."""
    width, bits = random.randint(3, 6), random.randint(2, 4)
    qubits, writer = range(width), Writer(random, 2 * LOGIC + _TURNS)
    angles = RotationWriter(random, 0.15)
    lines = [PARAMETERS, f"circuit = QuantumCircuit({width}, {bits})", *_prepared(random, qubits)]

    def measure() -> list[str]:
        return [f"circuit.measure({random.choice(qubits)}, {random.randrange(bits)})"]

    def reset() -> list[str]:
        return [f"circuit.reset({random.choice(qubits)})"]

    def barrier() -> list[str]:
        return [f"circuit.barrier({random.choice(['', random.sample(qubits, 2)])})"]

    def logic() -> list[str]:
        return random.choice([writer.few] * 4 + [writer.pair, writer.custom])("circuit", qubits)

    def rotation() -> list[str]:
        return angles.rotation("circuit", random.sample(qubits, random.randint(2, min(width, 4))))

    def function() -> list[str]:
        gate = random.choice([
            f"library.IntegerComparatorGate({width - 1}, {random.randrange(1 << width - 1)})",
            f"FunctionOracle({random.choices(range(2), k=1 << width - 1)}, 1)",
            f"library.ModularAdderGate({width // 2})",
        ])  # fmt: skip
        count = width // 2 * 2 if "Adder" in gate else width
        return [f"circuit.append({gate}, {random.sample(qubits, count)})"]

    def body() -> list[str]:
        parts = random.choices(
            [logic, measure, reset, barrier], [8, 1, 1, 1], k=random.randint(1, 2)
        )
        return [f"    {line}" for part in parts for line in part()]

    def control_flow() -> list[str]:
        bit, qubit = random.randrange(bits), random.choice(qubits)
        test = random.choice([(bit, 1), (bit, 0), f"(circuit.cregs[0], {random.randrange(4)})"])
        return [f"circuit.measure({qubit}, {bit})"] * (random.random() < 0.8) + random.choice([
            *3 * [[f"with circuit.if_test({test}):", *body()]],
            [f"with circuit.if_test({test}) as other:", *body(), "with other:", *body()],
            ["with circuit.for_loop(range(2)):", *body()],
            [f"with circuit.while_loop((circuit.clbits[{bit}], 1)):", *body(),
             f"    circuit.reset({qubit})", f"    circuit.measure({qubit}, {bit})"],
            ["with circuit.switch(circuit.cregs[0]) as case:", "  with case(1, 2):", *body(),
             "  with case(case.DEFAULT):", *body()],
        ])  # fmt: skip

    kinds = [logic, rotation, function, barrier, measure, reset, control_flow]
    weights = [10, 2, 1, 2, *random.choice([(0, 0, 0), (3, 2, 0), (2, 1, 3)])]
    for write in random.choices(kinds, weights, k=random.randint(1, 6)):
        lines += write()
    return lines + _ending(random, qubits, bits)


def work_qubits(random: Random) -> list[str]:
    """Compute on qubits that are zero, act, and uncompute; or all that with one thing off."""
    count, work = random.randint(2, 4), random.randint(1, 3)
    width, act = count + work + 1, RotationWriter(random, 0.2)
    *qubits, out = random.sample(range(width), width)
    inputs, zeros = qubits[:count], qubits[count:]
    is_reset, is_kicked = random.random() < 0.35, random.random() < 0.4
    clean = [] if is_reset else [*zeros, *[out] * is_kicked]
    lines = [
        PARAMETERS,
        f"circuit = QuantumCircuit({width}, {count}, metadata=dict({clean=}))",
        *[f"circuit.reset({[*zeros, *[out] * is_kicked]})"] * is_reset,
        *[f"circuit.x({out})", f"circuit.h({out})"] * is_kicked,
        f"circuit.h({inputs})",
    ]
    compute = []
    for place, target in enumerate(zeros):
        for _ in range(random.choice([1, 1, 2])):
            controls = random.sample(qubits[: count + place], random.randint(1, min(count, 3)))
            state = random.choice([None, random.randrange(1 << len(controls))])
            compute.append(f"circuit.mcx({controls}, {target}, ctrl_state={state})")
    for _ in range(random.choice([1, 1, 2])):
        flags = random.sample(zeros, random.randint(1, work))
        middle = random.choice([
            *(1 + 4 * is_kicked) * [[f"circuit.mcx({flags}, {out})"]],
            act.rotation("circuit", [*flags, out]),
            act.rotation("circuit", [*flags, random.choice(inputs)]),
            [f"circuit.{random.choice('zst')}({flags})"],
            [f"circuit.p({random.choice(act.angles)}, {flags})"],
        ])  # fmt: skip
        lines += [*compute, *middle, *reversed(compute)]
        lines += random.choice([[], [f"circuit.h({inputs})"], [f"circuit.ry(0.3, {inputs[0]})"]])
    if random.random() < 0.5:
        place = random.randrange(2, len(lines))
        stray = Writer(random, ["x", "h", "z", "s", "cx", "cx", "swap"]).gate(
            "circuit", range(width)
        )
        measure = [f"circuit.measure({random.randrange(width)}, 0)"]
        lines[place : place + 1] = random.choice(
            [[], [*stray, lines[place]], [*stray, lines[place]], [*measure, lines[place]]]
        )
    return lines + _ending(random, inputs, count) * (random.random() < 0.5)


def repeated(random: Random) -> list[str]:
    """One step many times, as gates or as a block. One of the copies may differ."""
    width, count = random.randint(3, 5), random.choice([3, 5, 8, 12, 20, 33])
    qubits, writer = range(width), Writer(random, 2 * LOGIC + _TURNS)
    lines = [PARAMETERS, f"circuit = QuantumCircuit({width + random.randrange(2)}, 3)"]
    lines += [*_prepared(random, qubits), f"step = QuantumCircuit({width})"]
    lines += random.choice([writer.few, writer.pair])("step", qubits)
    lines += random.choice([
        [f"step.h({random.sample(qubits, random.randint(1, width))})"],
        RotationWriter(random, 0.2).rotation("step", random.sample(qubits, 3)),
        [],
    ])  # fmt: skip
    block = random.choice(["step", "step", "gate", "step.to_gate()"])
    odd = random.choice([
        *writer.gate("circuit", qubits), *writer.gate("circuit", qubits), "circuit.barrier()",
        "circuit.measure(0, 0)", "circuit.reset(1)", "gate = step.reverse_bits().to_gate()",
    ])  # fmt: skip
    lines += ["gate = step.to_gate()"]
    if random.random() < 0.2:
        power = random.choice([f"gate.power({count}, annotated=True)", f"gate.repeat({count})"])
        lines.append(f"circuit.append({power}, range({width}))")
    else:
        lines += [
            f"for turn in range({count}):",
            f"    circuit.compose({block}, range({width}), inplace=True)",
            f"    if turn == {random.randrange(2 * count)}: {odd}",
        ]
    return lines + _ending(random, qubits, 3) * (random.random() < 0.5)


def _prepared(random: Random, qubits: Sequence[int]) -> list[str]:
    starts = random.choices(["", "", "h(", "h(", "x(", "ry(0.7, "], k=len(qubits))
    return [f"circuit.{start}{q})" for start, q in zip(starts, qubits, strict=True) if start]


def _ending(random: Random, qubits: Sequence[int], bits: int) -> list[str]:
    count = random.randint(0, min(len(qubits), bits))
    lines = [f"circuit.h({random.sample(qubits, 2)})"] * (random.random() < 0.3)
    lines += ["circuit.barrier()"] * (random.random() < 0.2)
    pairs = zip(random.sample(qubits, count), random.sample(range(bits), count), strict=True)
    return lines + [f"circuit.measure({qubit}, {bit})" for qubit, bit in pairs]
