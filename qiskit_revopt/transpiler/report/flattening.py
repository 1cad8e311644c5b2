"""A circuit as one network to count on: control flow inlined, and a wire for each classical bit.

The network has the circuit's prices and depths, but not its meaning.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import (
    BoxOp,
    ControlFlowOp,
    ForLoopOp,
    Instruction,
    Measure,
    ParameterExpression,
)
from qiskit.circuit import Gate as QiskitGate
from qiskit.synthesis import OneQubitEulerDecomposer

from ...core.assembler import Assembler
from ...core.costs import TOFFOLI
from ...core.errors import InputError, LimitError
from ...core.functions.base import functions_in
from ...core.gates import BLOCKING, OPAQUE, SWAP, Z_ANGLE, Gate, Opaque, phase
from ...core.goal import CLIFFORD_T
from ...core.network import Network
from ...core.options import Options
from ...core.runtime.memory import collector_paused
from ...search.context import Context
from ...search.functions.site import Site
from ...search.lower import lower_roughly
from ...synthesis.diagonal.one_line import TOLERANCE, snapped
from ..convert.collect import Collector
from ..convert.definitions import definition_of
from ..convert.opaque_gates import as_standard
from ..expanded_sizes import MAX_NESTING, ExpandedSizes, check_expanded_size
from ..recognisers import recognise

# An angle that is no multiple of this is a rotation, and so is any fraction of it.
_STEP = math.pi / 4


@collector_paused()
def flattened(circuit: QuantumCircuit) -> Network:
    """Return the network. One wire is left unused, between the lines and the classical bits.

    It has more lines than the circuit if some oracle cannot be built without.
    """
    width, helpers = circuit.num_qubits, 0
    while True:
        flat, first_bit = _Flattening(width, helpers), width + helpers + 1
        try:
            flat.add(circuit, range(width), range(first_bit, first_bit + circuit.num_clbits))
        except LimitError:
            if flat.useful_helpers <= helpers:
                raise
            helpers = flat.useful_helpers
        else:
            return flat.out.network().without_idle_lines(width) if helpers else flat.out.network()


class _Flattening:
    def __init__(self, width: int, helpers: int) -> None:
        self.out, self.useful_helpers, self._size = Assembler(width + helpers), 0, 0
        self._site = Site(width, helpers, 0, Context.of(Options(TOFFOLI, effort=0)))
        self._collector = Collector(True, unroll=True, recognise=recognise)
        self._sizes = ExpandedSizes()
        # Holding an operation keeps its id from being used again.
        self._templates: dict[Hashable, tuple[Network, Any]] = {}

    def add(self, circuit: QuantumCircuit, lines: Sequence[int], bits: Sequence[int]) -> None:
        line_of = dict(zip(circuit.qubits, lines, strict=True)).__getitem__
        bit_of = dict(zip(circuit.clbits, bits, strict=True)).__getitem__
        templates, place = self._templates, self.out.place
        self._size += len(circuit.data) + 1
        check_expanded_size(self._size)
        for instruction in circuit.data:
            on = list(map(line_of, instruction.qubits))
            if not instruction.is_standard_gate():
                self._add_other(instruction.operation, on, list(map(bit_of, instruction.clbits)))
                continue
            key = instruction.name
            if params := instruction.params:
                key = key, *_stand_ins(params)
            if key not in templates:
                operation = as_standard(instruction)
                operation = operation.base_class(*key[1:]) if params else operation
                templates[key] = self._template(operation), None
            place(templates[key][0], on)

    def _add_other(self, operation: Any, lines: list[int], bits: list[int]) -> None:
        if isinstance(operation, ControlFlowOp):
            if not isinstance(operation, BoxOp | ForLoopOp):
                self.out.place(_meeting(len(lines + bits)), lines + bits)
            for _ in operation.params[0] if isinstance(operation, ForLoopOp) else [0]:
                for block in operation.blocks:
                    self.add(block, lines, bits)
        elif isinstance(operation, Instruction) and not isinstance(operation, QiskitGate):
            if (definition := definition_of(operation)) is not None:
                check_expanded_size(self._sizes.of(operation, MAX_NESTING))
                self.add(definition, lines, bits)
            elif wires := lines + bits:
                self.out.place(_meeting(len(wires), isinstance(operation, Measure)), wires)
        else:
            if id(operation) not in self._templates:
                self._templates[id(operation)] = self._template(operation), operation
            template = self._templates[id(operation)][0]
            if functions := functions_in(template):
                self.useful_helpers = max(function.max_helpers for function in functions)
                template = self._site.built([gate.on(lines) for gate in template]).result
                lines = list(range(template.num_lines))
            self._size += len(template)
            check_expanded_size(self._size)
            self.out.place(template, lines)

    def _template(self, operation: Any) -> Network:
        alone = QuantumCircuit(operation.num_qubits)
        alone.append(operation, alone.qubits, copy=False)
        network = self._collector.collect(alone)
        return network.with_gates(part for gate in network for part in _priced_parts(gate))


def _stand_ins(params: Sequence[Any]) -> Iterator[float]:
    """Yield angles that cost the same, so that all rotations of a kind share one template."""
    for index, value in enumerate(params):
        if not isinstance(value, ParameterExpression) or not value.parameters:
            steps = float(value) / _STEP
            if math.isfinite(steps) and abs(steps - round(steps)) < TOLERANCE:
                yield round(steps) * _STEP
                continue
        yield math.sqrt(index + 0.3)


def _priced_parts(gate: Gate) -> list[Gate]:
    """Return gates that cost what ``gate`` does, with each rotation on a line of its own."""
    if (opaque := gate.opaque) is not None:
        if not isinstance(opaque.source, tuple):
            return [gate]  # a function
        operation, lines = opaque.source[0], gate.targets[: opaque.source[0].num_qubits]
        if not lines or opaque.idle:
            return []
        if len(lines) == 1 and (angles := _euler_angles(operation, opaque)) is not None:
            return [phase(snapped(angle), lines) for angle in angles]
        raise InputError(f"gate {opaque.name!r} has no definition, so its resources are unknown")
    if gate.kind <= SWAP or gate.angle == Z_ANGLE or len(gate.wires) == 1:
        return [gate]
    alone, used = Network.from_gates(max(gate.wires) + 1, [gate]).compacted()
    if not CLIFFORD_T.is_exact_for(alone):
        alone = lower_roughly(alone, Context.of(Options()))
    return [part.on(used) for part in alone]


def _euler_angles(operation: Any, opaque: Opaque) -> list[float] | None:
    if getattr(operation, "is_parameterized", bool)():
        free = sum(isinstance(value, ParameterExpression) for value in operation.params)
        return [1.0] * free
    if opaque.matrix is None or (matrix := opaque.matrix()) is None:
        return None
    return [each.params[0] for each in OneQubitEulerDecomposer("ZYZ")(matrix).data]


@cache
def _meeting(count: int, measures: bool = False) -> Network:
    """Return a gate that takes no time, but at which its wires wait for each other."""
    opaque = Opaque("meeting", (BLOCKING,) * count, measures=measures, idle=True)
    return Network.from_gates(count, [Gate(OPAQUE, tuple(range(count)), opaque=opaque)])
