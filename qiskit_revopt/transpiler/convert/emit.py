"""From a ``Network`` back to a Qiskit circuit."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AncillaRegister, CircuitInstruction, ClassicalRegister, library
from qiskit.circuit import Gate as QiskitGate

from ...core.angles import radians
from ...core.functions.diagonal import phases_of
from ...core.gates import (
    OPAQUE,
    PHASE,
    S_ANGLE,
    SPLIT_ANGLES,
    SWAP,
    T_ANGLE,
    TURN,
    VDG,
    Z_ANGLE,
    Gate,
    H,
    V,
    X,
)
from ...core.network import Array, Network
from ...core.runtime.memory import collector_paused
from ...lowering.measured.erasure import erasure_of, erasures_in
from ..erasures import erasure_instructions
from ..qiskit_private import appender
from .collect import known_phase
from .rotations import expression_of

_WIDEST_SHARED_GATE = 8
_BASE_GATES = {
    X: library.XGate, SWAP: library.SwapGate, V: library.SXGate, VDG: library.SXdgGate,
    H: library.HGate,
}  # fmt: skip
_NAMED_PHASES = {
    Z_ANGLE: library.ZGate, S_ANGLE: library.SGate, TURN - S_ANGLE: library.SdgGate,
    T_ANGLE: library.TGate, TURN - T_ANGLE: library.TdgGate,
}  # fmt: skip


@collector_paused()
def emit(network: Network, like: QuantumCircuit | None = None) -> QuantumCircuit:
    """Return the circuit of ``network``.

    Args:
        like: The circuit that the network was collected from. The result has its name, bits,
            registers, variables and metadata. Further lines form a register ``helper``,
            and the outcomes of erasures a register ``erased``.
    """
    circuit = QuantumCircuit(network.num_lines) if like is None else like.copy_empty_like()
    if extra := network.num_lines - circuit.num_qubits:
        with warnings.catch_warnings():  # about a layout, which ``optimize`` then widens
            warnings.simplefilter("ignore", UserWarning)
            circuit.add_register(AncillaRegister(extra, _free_name("helper", circuit)))
    if shift := (network.phase - known_phase(circuit)) % TURN:
        circuit.global_phase += radians(shift)

    # Lowered circuits repeat a few gates many times: build each distinct one once.
    firsts, which = _distinct_gates(network)
    qubits, clbits = list(circuit.qubits), list(circuit.clbits)
    # Operations are mutable, so they are shared within this circuit only.
    operations = cache(_operations)
    built = [_instructions(gate, qubits, clbits, operations) for gate in network.take(firsts)]
    rows = [built[index] for index in which.tolist()]
    for position, row in _erasures(network, circuit):
        rows[position] = row
    peres = cache(peres_gate)
    for position in network.peres_gates:
        first, second = network.gates[position : position + 2]
        rows[position : position + 2] = [_peres_instruction(first, second, qubits, peres)], []
    append = appender(circuit)
    for row in rows:
        for instruction in row:
            append(instruction)
    if like is not None and like.num_parameters > circuit.num_parameters:  # they stay bindable
        lost = set(like.parameters).difference(circuit.parameters)
        circuit.global_phase += sum(0 * parameter for parameter in sorted(lost, key=str))
    return circuit


def _free_name(name: str, circuit: QuantumCircuit) -> str:
    named = *circuit.qregs, *circuit.cregs, *circuit.iter_vars(), *circuit.iter_stretches()
    taken = {each.name for each in named}
    while name in taken:
        name += "_"
    return name


def _erasures(network: Network, circuit: QuantumCircuit) -> Iterator[tuple[int, list[Any]]]:
    """Give ``circuit`` a clbit for each erasure, and yield its position and instructions."""
    if network.opaques and len(positions := np.flatnonzero(erasures_in(network))):
        outcomes = ClassicalRegister(len(positions), _free_name("erased", circuit))
        circuit.add_register(outcomes)
        qubits, gates = list(circuit.qubits), network.take(positions)
        for position, gate, outcome in zip(positions.tolist(), gates, outcomes, strict=True):
            yield position, erasure_instructions(gate, qubits, outcome)


def _distinct_gates(network: Network) -> tuple[Array, Array]:
    """Return the positions of the distinct gates, and each gate's index among them."""
    keys = np.unique(network.args, return_inverse=True)[1] * 8 + network.kinds
    sizes, slots, span = network.sizes, network.wires * 8 + network.roles + 1, 8 * network.num_wires
    for column in range(min(int(sizes.max(initial=0)), _WIDEST_SHARED_GATE)):
        if int(keys.max()) > (1 << 62) // span:
            keys = np.unique(keys, return_inverse=True)[1]
        present = sizes > column
        keys = keys * span + slots[network.starts[:-1] + column * present] * present
    keys = np.where(sizes <= _WIDEST_SHARED_GATE, keys, -1 - np.arange(len(network)))
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def _instructions(
    gate: Gate, qubits: Sequence[Any], clbits: Sequence[Any], operations: Callable[..., list[Any]]
) -> list[Any]:
    if gate.kind == OPAQUE and gate.opaque is not None:
        if erasure_of(gate):  # each has a clbit of its own
            return []
        if (phases := phases_of(gate)) is not None:
            return [i for each in phases for i in _instructions(each, qubits, clbits, operations)]
        operation, indices = gate.opaque.source
        on = [qubits[wire] for wire in gate.targets[: operation.num_qubits]]
        return [CircuitInstruction(operation, on, [clbits[index] for index in indices])]
    if gate.kind == PHASE and not gate.positive:
        flip = CircuitInstruction(library.XGate(), [qubits[gate.negative[0]]])
        flipped = gate._replace(positive=gate.negative[:1], negative=gate.negative[1:])
        return [flip, *_instructions(flipped, qubits, clbits, operations), flip]
    controls, targets = sorted(gate.controls), gate.targets
    if gate.kind == PHASE:
        targets = gate.positive[-1:]
        controls.remove(targets[0])
    state = sum(1 << bit for bit, line in enumerate(controls) if line not in gate.negative)
    on = [qubits[line] for line in (*controls, *targets)]
    shape = gate.kind, gate.angle, len(controls), state
    return [CircuitInstruction(operation, on) for operation in operations(*shape)]


def _operations(kind: int, angle: int, controls: int, state: int) -> list[Any]:
    ctrl_state = None if state == (1 << controls) - 1 else state
    if kind != PHASE:
        base = _BASE_GATES[kind]()
    elif controls > (2 if angle == Z_ANGLE else 1):
        return [library.MCPhaseGate(expression_of(angle), controls, ctrl_state=ctrl_state)]
    elif angle in _NAMED_PHASES and not (controls and angle % S_ANGLE):
        base = _NAMED_PHASES[angle]()
    elif angle in SPLIT_ANGLES and not controls:
        return [library.SGate() if angle < Z_ANGLE else library.ZGate(), library.TGate()]
    else:
        base = library.PhaseGate(expression_of(angle))
    if not controls:
        return [base]
    if kind == X and controls > 2:
        return [library.MCXGate(controls, ctrl_state=ctrl_state)]
    return [base.control(controls, ctrl_state=ctrl_state, annotated=False)]


def _peres_instruction(
    first: Gate, second: Gate, qubits: Sequence[Any], peres: Callable[[bool], QiskitGate]
) -> Any:
    inverse = len(first.positive) == 1
    wide, narrow = (second, first) if inverse else (first, second)
    on = [qubits[line] for line in (*narrow.wires, *wide.targets)]
    return CircuitInstruction(peres(inverse), on)


def peres_gate(inverse: bool = False) -> QiskitGate:
    """Return the Peres gate, ``ccx(0, 1, 2)`` and then ``cx(0, 1)``, or its inverse."""
    body = QuantumCircuit(3)
    body.ccx(0, 1, 2)
    body.cx(0, 1)
    gate = QiskitGate("peres_dg" if inverse else "peres", 3, [])
    gate.definition = body.inverse() if inverse else body
    return gate
