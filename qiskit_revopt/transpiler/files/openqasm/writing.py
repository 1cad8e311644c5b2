"""Writing OpenQASM 2 and 3.

Qiskit's exporters trust names, drop global phases, and define a multi-controlled gate anew at
each use. So they get a flat circuit, in which our gates are placeholders that we then define.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    CircuitInstruction,
    ClassicalRegister,
    ControlFlowOp,
    ControlledGate,
    Delay,
    Gate,
    Measure,
    Reset,
    Store,
)
from qiskit.exceptions import QiskitError
from qiskit.transpiler.passes import HighLevelSynthesis

from ....core import gates
from ....core.errors import InputError
from ....formats.statements import check_nesting, check_size
from ....formats.text import printable
from ...convert.collect import collect
from ...convert.definitions import definition_of
from ...convert.emit import emit, peres_gate
from ...qiskit_private import appender
from ..library_gates import saved_form
from .library import MAX_QASM2_CONTROLS, QELIB1, controlled_name, entry
from .reading import read_qasm
from .undeclared import STDGATES

_STDGATES = STDGATES | {"u"}
# Names that Qiskit's OpenQASM 2 parser gives a meaning.
_RESERVED = QELIB1 | {
    *(gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS),
    *("pi", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "ln", "sqrt"),
}
_BASE_NAMES = {gates.X: "x", gates.SWAP: "swap", gates.V: "sx", gates.VDG: "sxdg"}


class Written(NamedTuple):
    """A program, the phase that it leaves out, and the spans that spell out library gates."""

    text: str
    phase: float
    spans: list[list[Any]]


def write_qasm2(circuit: QuantumCircuit) -> Written | None:
    """Return ``None`` if only version 3 will do."""
    if circuit.num_vars or circuit.num_stretches or circuit.parameters:
        return None
    flattener = _Flattener(version=2)
    try:
        flat = flattener.circuit(circuit)
        text = qasm2.dumps(flat)
    except (QiskitError, _NeedsQasm3):
        return None
    rows: dict[str, str] = {}

    def define(name: str) -> None:
        if name not in rows and (ours := entry(name)) is not None:
            for inner in ours.definition.uses():
                define(inner)
            rows[name] = f"gate {name}{ours.definition.signature} {{ {ours.definition.body} }}\n"

    for name in flattener.used:
        define(name)
    if any(register.name in rows or register.name in _RESERVED for register in flat.cregs):
        return None
    text = re.sub(r"(?m)^opaque (\w+).*\n", lambda row: "" if row[1] in rows else row[0], text)
    head, include, rest = text.partition('include "qelib1.inc";\n')
    text = "".join([head, include, *rows.values(), rest, "\n"])
    return Written(text, float(flat.global_phase), flattener.spans)


def write_qasm3(circuit: QuantumCircuit) -> Written:
    flattener = _Flattener(version=3)
    try:
        flat = flattener.circuit(circuit)
        # As a gate, the phase gets the exporter's own names for its parameters.
        if flat.global_phase:
            flat.append(Gate("gphase_", 0, [flat.global_phase]))
        text = qasm3.dumps(flat, basis_gates=["U", "gphase_", *flattener.used])
    except QiskitError as error:
        raise InputError(f"OpenQASM cannot hold this circuit: {printable(error.message)}") from None
    spellings = {**flattener.used, "gphase_": "gphase"}
    text = re.sub(r"(?m)^( *)(\w+)", lambda row: row[1] + spellings.get(row[2], row[2]), text)
    # Qiskit writes more of these than it reads.
    if flat.num_vars or flat.num_stretches or flat.has_control_flow_op():
        try:
            read_qasm(text, Path())
        except InputError as error:
            raise InputError(
                f"Qiskit could not read this circuit back from OpenQASM ({error}). Write .qpy"
            ) from None
    return Written(text, 0.0, flattener.spans)


class _NeedsQasm3(Exception):
    """The circuit has a gate that is too wide to define in OpenQASM 2."""


class _Flattener:
    """Opens up every gate that the given version of OpenQASM has no name for.

    Attributes:
        used: The names that still need a definition in version 2, or their spelling in 3.
        spans: For each library gate outside control flow: its name, the start and stop of its
            instructions, its qubits and its phase.
    """

    def __init__(self, version: int) -> None:
        self.used: dict[str, str] = {}
        self.spans: list[list[Any]] = []
        self._spanned: Any = None
        self._saved: dict[int, tuple[Any, tuple[str, QuantumCircuit] | None]] = {}
        self._version = version
        self._built_in = QELIB1 if version == 2 else _STDGATES
        self._placeholders: dict[str, Gate] = {}
        self._logic: dict[int, tuple[Any, gates.Gate | None]] = {}
        self._steps = 0

    def circuit(self, circuit: QuantumCircuit) -> QuantumCircuit:
        flat = self._spanned = _empty_like(circuit)
        self._add_all(flat, circuit, circuit.qubits, circuit.clbits, 0)
        return flat

    def _block(self, block: QuantumCircuit) -> QuantumCircuit:
        flat = block.copy_empty_like()
        flat.global_phase = 0
        self._add_all(flat, block, block.qubits, block.clbits, 0)
        return flat

    def _add_all(
        self, flat: Any, body: Any, qubits: Sequence[Any], clbits: Sequence[Any], depth: int
    ) -> None:
        check_nesting(depth)
        self._steps += len(body)
        check_size(self._steps)
        flat.global_phase += body.global_phase
        bit = dict(zip([*body.qubits, *body.clbits], [*qubits, *clbits], strict=True)).__getitem__
        append = appender(flat)
        for instruction in body.data:
            if depth:
                on, into = (
                    list(map(bit, bits)) for bits in (instruction.qubits, instruction.clbits)
                )
                instruction = instruction.replace(qubits=on, clbits=into)
            if instruction.is_standard_gate() and instruction.name in self._built_in:
                append(instruction)
            else:
                self._add(flat, instruction, depth)

    def _add(self, flat: QuantumCircuit, instruction: Any, depth: int) -> None:
        operation = instruction.operation
        if isinstance(operation, ControlFlowOp):
            operation = operation.replace_blocks(map(self._block, operation.blocks))
            flat.append(instruction.replace(operation=operation), copy=False)
        elif isinstance(operation, Measure | Reset | Barrier | Delay | Store):
            appender(flat)(instruction)
        elif (saved := self._saved_form(operation)) is not None:
            self._add_span(flat, *saved, instruction.qubits, depth)
        elif (named := self._named(instruction)) is not None:
            appender(flat)(named)
        elif (body := _body(operation)) is not None:
            self._add_all(flat, body, instruction.qubits, instruction.clbits, depth + 1)
        elif operation.name in _RESERVED or operation.name in _STDGATES or entry(operation.name):
            appender(flat)(instruction.replace(operation=operation.copy(operation.name + "_")))
        else:
            appender(flat)(instruction)

    def _saved_form(self, operation: Any) -> tuple[str, QuantumCircuit] | None:
        if id(operation) not in self._saved:
            self._saved[id(operation)] = operation, saved_form(operation)
        return self._saved[id(operation)][1]

    def _add_span(
        self, flat: Any, name: str, body: QuantumCircuit, qubits: Sequence[Any], depth: int
    ) -> None:
        start, earlier, count = len(flat), flat.global_phase, len(self.spans)
        flat.global_phase = 0
        self._add_all(flat, body, qubits, (), depth + 1)
        if flat is self._spanned:  # in place of any spans within this one
            lines = [flat.find_bit(qubit).index for qubit in qubits]
            self.spans[count:] = [[name, start, len(flat), lines, float(flat.global_phase)]]
        flat.global_phase += earlier

    def _named(self, instruction: Any) -> Any:
        operation, qubits = instruction.operation, instruction.qubits
        if self._version == 2 and instruction.is_standard_gate() and entry(operation.name):
            self.used[operation.name] = operation.name
            return instruction.replace(
                operation=Gate(operation.name, len(qubits), operation.params)
            )
        if self._version == 2 and operation.name in ("peres", "peres_dg"):
            if operation == peres_gate(operation.name == "peres_dg"):
                return self._placeholder(operation.name, operation.name, qubits)
        if (gate := self._controlled_logic(operation)) is None:
            return None
        base = _BASE_NAMES[gate.kind]
        if self._version == 3:
            counts = {"ctrl": len(gate.positive), "negctrl": len(gate.negative)}
            modifiers = "".join(f"{word}({count}) @ " for word, count in counts.items() if count)
            name = f"revopt_{base}_{len(gate.positive)}_{len(gate.negative)}"
            spelling = modifiers + base.replace("sxdg", "inv @ sx")
            return self._placeholder(name, spelling, [qubits[wire] for wire in gate.wires])
        controls = sorted(gate.controls)
        state = sum(1 << bit for bit, line in enumerate(controls) if line in gate.positive)
        name = controlled_name(base, len(controls), state)
        if name in QELIB1 or entry(name):
            return self._placeholder(name, name, [qubits[w] for w in (*controls, *gate.targets)])
        if len(controls) >= MAX_QASM2_CONTROLS:
            raise _NeedsQasm3
        return None

    def _controlled_logic(self, operation: Any) -> gates.Gate | None:
        if not isinstance(operation, ControlledGate | AnnotatedOperation):
            return None
        if id(operation) not in self._logic:
            network = collect(_alone(operation))
            is_one = len(network) == 1 and not network.phase and network.kinds[0] in _BASE_NAMES
            gate = network.gates[0] if is_one and network.gates[0].controls else None
            # Holding the operation keeps its id from being used again.
            self._logic[id(operation)] = operation, gate
        return self._logic[id(operation)][1]

    def _placeholder(self, name: str, spelling: str, qubits: Sequence[Any]) -> Any:
        if name not in self._placeholders:
            self._placeholders[name] = Gate(name, len(qubits), [])
            self.used[name] = spelling
        return CircuitInstruction(self._placeholders[name], qubits)


def _body(operation: Any) -> QuantumCircuit | None:
    """Return an operation's definition or what Qiskit builds for it; ``None`` if it is opaque."""
    if isinstance(operation, ControlledGate) and (short := _as_toffoli(operation)) is not None:
        return short
    if (definition := definition_of(operation)) is not None:
        return definition
    if type(operation) is Gate:
        return None
    alone = _alone(operation)
    if isinstance(operation, AnnotatedOperation):  # Qiskit would define the gate inside
        if not (network := collect(alone)).opaques:
            return emit(network)
    built = HighLevelSynthesis(qubits_initially_zero=False)(alone)
    return None if built.count_ops() == alone.count_ops() else built


def _as_toffoli(operation: Any) -> QuantumCircuit | None:
    """Return a wide controlled Z as a Toffoli gate between H gates; its definition is long."""
    if operation.num_qubits <= 3 or operation.base_gate.num_qubits != 1:
        return None
    network = collect(_alone(operation))
    if len(network) != 1 or network.gates[0].angle != gates.Z_ANGLE:
        return None
    gate = network.gates[0]
    if not gate.positive:
        return None
    *controls, target = gate.positive
    hadamard = gates.hadamard(target)
    toffoli = gates.toffoli(target, controls, gate.negative)
    return emit(network.with_gates([hadamard, toffoli, hadamard]))


def _alone(operation: Any) -> QuantumCircuit:
    circuit = QuantumCircuit(operation.num_qubits, operation.num_clbits)
    circuit.append(operation, circuit.qubits, circuit.clbits, copy=False)
    return circuit


def _empty_like(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a circuit with the same bits, in registers that load again in the same order."""
    empty = QuantumCircuit(circuit.qubits, circuit.clbits)
    groups = [(register.name, list(register)) for register in circuit.qregs]
    if [qubit for _, group in groups for qubit in group] != list(circuit.qubits):
        groups = [("q", list(circuit.qubits))]
    taken = {register.name for register in circuit.cregs}
    for name, group in groups:
        while name in taken or name in _RESERVED or entry(name):
            name += "_"
        taken.add(name)
        if group:
            empty.add_register(QuantumRegister(name=name, bits=group))
    registers = circuit.cregs
    in_order = [clbit for register in registers for clbit in register] == list(circuit.clbits)
    if not in_order and not circuit.has_control_flow_op() and not circuit.num_vars:
        name = "c"
        while name in taken:
            name += "_"
        registers = [ClassicalRegister(name=name, bits=circuit.clbits)]
    for register in registers:
        empty.add_register(register)
    for variable in circuit.iter_input_vars():
        empty.add_input(variable)
    for variable in circuit.iter_declared_vars():
        empty.add_uninitialized_var(variable)
    for stretch in circuit.iter_declared_stretches():
        empty.add_stretch(stretch)
    return empty
