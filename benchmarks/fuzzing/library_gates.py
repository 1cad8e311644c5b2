"""Library gates that no longer do what their class says, and near misses of what we recognise."""

from collections.abc import Callable
from contextlib import suppress
from random import Random

from .random_circuits import LOGIC, Writer
from .scripts import executed

_MAX_QUBITS = 6
_NAMES = [
    "ccx", "mcx", "cx", "swap", "box", "ModularAdder", "HalfAdder_dg", "Multiplier", "IntComp",
    "unitary", "permutation", "linear_function", "mcmt", "permutation_oracle",
]  # fmt: skip


def _permutation(random: Random, size: int) -> list[int]:
    return random.sample(range(size), size)


def _function(random: Random) -> str:
    """Return a gate that we know by what it computes."""
    formula = random.choice(["a & ~b", "(a | b) & c", "a ^ (b & ~c)"])
    return random.choice([
        "library.ModularAdderGate(2)", "library.HalfAdderGate(1)", "library.HalfAdderGate(2)",
        "library.FullAdderGate(1)", "library.MultiplierGate(1)", "library.MultiplierGate(1, 1)",
        f"library.IntegerComparatorGate({random.randint(2, 3)}, {random.randint(0, 4)})",
        "library.AndGate(3, [1, -1, 1])", f"library.OrGate({random.randint(2, 3)})",
        f"library.PhaseOracleGate({formula!r})", f"library.BitFlipOracleGate({formula!r})",
        f"library.UnitaryGate(np.eye(4)[{_permutation(random, 4)}])",
        f"PermutationOracle({_permutation(random, 8)})",
        f"FunctionOracle({random.choices(range(4), k=4)}, 2)",
    ])  # fmt: skip


def _plain(random: Random) -> str:
    """Return a gate that we know by its class or its base gate."""
    return "library." + random.choice([
        "XGate()", "CXGate()", "CCXGate()", "CCXGate(ctrl_state=1)", "C3XGate()", "MCXGate(3)",
        "MCXGate(3, ctrl_state=5)", "MCXGate(4)", "SwapGate()", "CSwapGate()", "CCZGate()",
        "RCCXGate()", "CSXGate()", "C3SXGate()", "MCPhaseGate(pi, 2)", "MCPhaseGate(pi / 2, 3)",
        "MCMTGate(library.XGate(), 2, 2)", "MCMTGate(library.ZGate(), 1, 2)",
        f"PermutationGate({_permutation(random, 3)})", "DiagonalGate([1, 1j, 1, -1])",
        "LinearFunction([[1, 1, 0], [0, 1, 1], [0, 0, 1]])", "CUGate(0.1, 0.2, 0.3, 0.4)",
        "QFTGate(2)",
    ])  # fmt: skip


def _body(random: Random, width: int) -> list[str]:
    lines = [f"body = QuantumCircuit({width})"]
    if width < 3:
        return [*lines, f"body.{random.choice('xhs')}(0)", *["body.cx(0, 1)"] * (width - 1)]
    return lines + Writer(random, [*LOGIC, "t", "h"]).few("body", range(width))


def _attribute(random: Random, gate: object) -> list[str]:
    values = {
        "value": "1", "geq": "False", "ctrl_state": "0", "flags": "[-1] * (gate.num_qubits - 1)",
        "base_gate": f"library.{random.choice('XZH')}Gate()",
    }  # fmt: skip
    changes = [f"gate.{name} = {value}" for name, value in values.items() if hasattr(gate, name)]
    if [type(each) for each in getattr(gate, "params", [])] == [float]:
        changes.append("gate.params = [pi / 4]")
    return [random.choice(changes)] if changes else []


def _change(random: Random, gate: object, width: int) -> list[str]:
    """Return lines that change ``gate``, or replace it."""
    mutable, cached = "gate = gate.to_mutable()", "gate.definition"
    state = random.randrange(2)
    return random.choice([
        [cached],
        [mutable, *_body(random, width), "gate.definition = body"],
        [mutable, "gate.definition = gate.definition.reverse_ops()"],
        [mutable, "gate.definition.x(0)"],
        [mutable, "gate.definition.global_phase += pi / 4"],
        ["gate = gate.reverse_ops()"],
        [cached, "gate = gate.reverse_ops()"],
        [mutable, *_attribute(random, gate)],
        [mutable, cached, *_attribute(random, gate)],
        [mutable, *_body(random, width), "class Mine(type(gate)):",
         "    def _define(self, body=body): self.definition = body", "gate.__class__ = Mine"],
        [*_body(random, width + 1),
         f"gate = ControlledGate('mine', {width + 1}, [], num_ctrl_qubits=1, definition=body, "
         f"ctrl_state={state}, base_gate=gate)"],
        [f"gate = gate.control(1, ctrl_state={state}, annotated=False)"],
        [f"gate = gate.control(1, ctrl_state={state}, annotated=True)"],
        ["gate = gate.inverse()"],
        ["gate = gate.inverse(annotated=True)"],
        [f"gate = gate.power({random.choice([-2, -1, 0, 2, 3])}, annotated=True)"],
        [f"gate = gate.{random.choice(['power(2)', 'repeat(2)'])}"],
        ["body = gate.definition", f"gate = Gate({random.choice(_NAMES)!r}, {width}, [])",
         "gate.definition = body"],
        [mutable, f"gate.name = {random.choice(_NAMES)!r}"],
        [mutable, "gate.label = 'mine'"],
    ])  # fmt: skip


def _placed(random: Random, width: int, add: Callable[[list[int]], str]) -> list[str]:
    """Put something of this width among a few other gates, once or twice."""
    total = min(max(3, width + random.randint(0, 1)), max(width, _MAX_QUBITS))
    writer, qubits = Writer(random, [*LOGIC, "h", "t"]), random.sample(range(total), width)
    lines = [f"circuit = QuantumCircuit({total})"]
    for _ in range(random.choice([1, 1, 1, 2])):
        lines += writer.gate("circuit", range(total)) * random.randrange(2)
        lines.append(add(qubits))
    return lines + writer.gate("circuit", range(total)) * random.randrange(2)


def modified(random: Random) -> list[str]:
    """A library gate after up to three changes, as far as Qiskit allows them."""
    lines = [f"gate = {random.choice([_function, _plain])(random)}"]
    gate = executed(lines[0])["gate"]
    for _ in range(random.choice([1, 1, 2, 2, 3])):
        longer = lines + _change(random, gate, gate.num_qubits)
        if gate.num_qubits > 3 and "annotated=False" in longer[-1]:
            continue  # Qiskit controls every gate of the definition, which is slow to judge
        try:
            changed = executed("\n".join(longer))["gate"]
        except Exception:  # this gate cannot be changed in that way
            continue
        if changed.num_qubits < _MAX_QUBITS:
            lines, gate = longer, changed
    return lines + _placed(random, gate.num_qubits, lambda on: f"circuit.append(gate, {on})")


def wide_modified(random: Random) -> list[str]:
    """A changed gate on 7 to 9 qubits, where we no longer compare with Qiskit's pipeline."""
    lines = ["gate = library." + random.choice([
        "ModularAdderGate(4)", "HalfAdderGate(3)", "FullAdderGate(3)", "AndGate(6)", "OrGate(6)",
        "MCMTGate(library.XGate(), 3, 4)", f"PermutationGate({_permutation(random, 7)})",
    ])]  # fmt: skip
    gate = executed(lines[0])["gate"]
    change = _change(random, gate, gate.num_qubits)
    if "annotated" not in change[-1] and "power" not in change[-1]:  # too slow to judge
        lines += change
    with suppress(Exception):  # the case is then drawn again
        gate = executed("\n".join(lines))["gate"]
    return lines + _placed(random, gate.num_qubits, lambda on: f"circuit.append(gate, {on})")


def function(random: Random) -> list[str]:
    """Arithmetic or an oracle as it comes, beside a spare qubit."""
    line = f"gate = {_function(random)}"
    width = executed(line)["gate"].num_qubits
    qubits = random.sample(range(width + 1), width)
    return [line, f"circuit = QuantumCircuit({width + 1})", f"circuit.append(gate, {qubits})"]


def reversed_ops(random: Random) -> list[str]:
    """``reverse_ops`` keeps each gate's class and base gate, and reverses what it holds."""
    if random.random() < 0.3:
        state = random.randrange(2)
        lines = [
            *_body(random, 3),
            f"circuit = body.control(1, ctrl_state={state}, annotated=False)",
        ]
    else:
        lines = modified(random)
    use = random.choice([[], ["Operator(circuit)"], ["circuit.decompose()"]])
    return [*lines, *use, "circuit = circuit.reverse_ops()"]


def near_miss(random: Random) -> list[str]:
    """An adder, look-up, permutation matrix or MCX definition, with one gate or phase off."""
    if random.random() < 0.2:
        width = random.choice([2, 2, 3])
        factor = random.choice(["-1", "1j", "np.exp(1e-3j)", "1"])
        lines = [
            f"matrix = np.eye({1 << width}, dtype=complex)[{_permutation(random, 1 << width)}]",
            f"matrix[{random.choice([':', random.randrange(1 << width)])}] *= {factor}",
        ]
        return lines + _placed(random, width, lambda on: f"circuit.unitary(matrix, {on})")
    name, lines = _recognisable(random)
    body = executed("\n".join(lines))["body"]
    width, at = body.num_qubits, random.randrange(len(body))
    a, b = random.sample(range(width), 2)
    moved = f"body.data.insert({at}, body.data.pop())"
    lines += random.choice([
        [f"del body.data[{at}]"],
        [f"body.data.insert({at}, body.data.pop({random.randrange(len(body))}))"],
        [f"body.data[{at}] = body.data[{at}].replace(qubits=body.data[{at}].qubits[::-1])"],
        [f"body.{random.choice('xzt')}({a})", moved],
        [f"body.{random.choice(['cx', 'cz'])}({a}, {b})", moved],
        [f"body.p(1e-3, {a})", moved],
        [f"body.global_phase += {random.choice(['pi', '1e-3'])}"],
    ])  # fmt: skip
    if random.random() < 0.4:
        return lines + _placed(
            random, width, lambda on: f"circuit.compose(body, {on}, inplace=True)"
        )
    lines += [
        f"gate = Gate({random.choice([name, 'mine'])!r}, {width}, [])",
        "gate.definition = body",
    ]
    return lines + _placed(random, width, lambda on: f"circuit.append(gate, {on})")


def _recognisable(random: Random) -> tuple[str, list[str]]:
    """Return the name that such a gate would bear, and lines that build its ``body``."""
    if random.random() < 0.2:
        bits = random.randint(2, 3)
        return "function_oracle", [
            f"body = QuantumCircuit({bits + 2})",
            *(
                f"body.mcx({list(range(bits))}, {bits + random.randrange(2)}, ctrl_state={address})"
                for address in range(1 << bits)
            ),
        ]
    name, body = random.choice([
        ("ModularAdder", "library.ModularAdderGate(2).definition"),
        ("HalfAdder", "library.HalfAdderGate(2).definition"),
        ("FullAdder", "library.FullAdderGate(1).definition"),
        ("Multiplier", "library.MultiplierGate(1).definition"),
        ("FullAdder", "synthesis.adder_ripple_c04(2, 'full').decompose(['MAJ', 'UMA'])"),
        ("ModularAdder", "synthesis.adder_ripple_c04(2, 'fixed')"),
        ("HalfAdder", "synthesis.adder_ripple_r25(2)"),
        ("ModularAdder", "synthesis.adder_qft_d00(2, 'fixed')"),
        ("ccx", "library.CCXGate().definition"),
        ("cswap", "library.CSwapGate().definition"),
        ("mcx", "library.MCXGate(3).definition"),
        ("mcx", "synthesis.synth_mcx_n_dirty_i15(3)"),
        ("mcx", "synthesis.synth_mcx_1_clean_kg24(3)"),
    ])  # fmt: skip
    return name, [f"body = {body}.copy()"]
