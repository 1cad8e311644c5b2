"""Random whole programs, and their exact outcomes by branching on each measurement and reset."""

from collections import defaultdict

import numpy as np
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import IfElseOp, Parameter, library
from qiskit.quantum_info import Operator, Statevector

_SHUFFLE = library.UnitaryGate(np.eye(8)[[3, 6, 0, 5, 1, 2, 7, 4]])
_LOGIC = [
    library.XGate(), library.CXGate(), library.CCXGate(), library.CCXGate(ctrl_state=1),
    library.CCXGate(ctrl_state=0), library.MCXGate(3), library.MCXGate(3, ctrl_state=5),
    library.SwapGate(), library.CSwapGate(), _SHUFFLE, _SHUFFLE.control(1, annotated=True),
    library.ModularAdderGate(2), library.IntegerComparatorGate(2, 3),
]  # fmt: skip
_OTHERS = [
    library.HGate(), library.HGate(), library.TGate(), library.CZGate(), library.CCZGate(),
    library.YGate(), library.SXGate(), library.RZGate(0.3), library.RYGate(0.7),
    library.CRYGate(0.9), library.CRXGate(0.4, ctrl_state=0), library.CPhaseGate(0.5),
    library.CUGate(0.1, 0.2, 0.3, 0.4), library.RZZGate(0.6), library.CHGate(), library.RCCXGate(),
    library.QFTGate(2), library.RYGate(0.8).control(2, ctrl_state=2, annotated=True),
    library.CRZGate(Parameter("a")), library.RYGate(Parameter("b")),
    library.PhaseGate(Parameter("c")),
]  # fmt: skip


@st.composite
def programs(draw, *, dynamic=True, max_gates=14):
    """A Hypothesis strategy. Only a ``dynamic`` program measures, resets and branches."""
    width = draw(st.integers(4, 6))
    circuit = QuantumCircuit(width, width if dynamic else 0)
    some = st.lists(st.integers(0, width - 1), unique=True, min_size=1)

    def add(gates):
        gate = draw(st.sampled_from(gates))
        circuit.append(gate, draw(st.permutations(range(width)))[: gate.num_qubits])

    circuit.h(draw(some)[:3])
    kinds = ["logic"] * 8 + ["other"] * 4 + ["barrier"] + ["measure", "reset", "if"] * dynamic
    for kind in draw(st.lists(st.sampled_from(kinds), min_size=3, max_size=max_gates)):
        if kind in ("logic", "other"):
            add(_LOGIC if kind == "logic" else _OTHERS)
        elif kind == "barrier":
            circuit.barrier(draw(some))
        elif kind == "measure":
            circuit.measure(draw(some)[0], draw(some)[0])
        elif kind == "reset":
            circuit.reset(draw(some)[0])
        else:
            with circuit.if_test((circuit.clbits[draw(some)[0]], draw(st.integers(0, 1)))):
                add(_LOGIC[:5])
                add(_OTHERS[:9])
    if dynamic:
        circuit.measure(measured := draw(some), measured)
    return circuit


def bound(circuit):
    return circuit.assign_parameters({each: ord(each.name) / 50 for each in circuit.parameters})


def branches(circuit, state=None):
    """Return the classical bits and the state, not normalised, at the end of each history."""
    state = Statevector.from_int(0, 2**circuit.num_qubits) if state is None else Statevector(state)
    places = range(circuit.num_qubits), range(circuit.num_clbits)
    return _run(bound(circuit), *places, [(0, state)])


def _run(circuit, qubits, clbits, histories):
    histories = [
        (bits, state * np.exp(1j * float(circuit.global_phase))) for bits, state in histories
    ]
    for each in circuit.data:
        on = [qubits[circuit.find_bit(qubit).index] for qubit in each.qubits]
        into = [clbits[circuit.find_bit(clbit).index] for clbit in each.clbits]
        if each.name in ("measure", "reset"):
            histories = [h for history in histories for h in _split(*history, on, into)]
        elif isinstance(each.operation, IfElseOp):
            clbit, value = each.operation.condition
            at, body = clbits[circuit.find_bit(clbit).index], each.operation.blocks[0]
            histories = [
                _run(body, on, into, [h])[0] if h[0] >> at & 1 == value else h for h in histories
            ]
        elif each.name != "barrier":
            matrix = Operator(each.operation)
            histories = [(bits, state.evolve(matrix, on)) for bits, state in histories]
    return histories


def _split(bits, state, on, into):
    for value in (0, 1):
        projector = np.zeros((2, 2))
        projector[value if into else 0, value] = 1
        part = state.evolve(Operator(projector), on)
        if np.linalg.norm(part.data) > 1e-9:
            yield (bits & ~(1 << into[0]) | value << into[0] if into else bits), part


def outcomes(circuit, state=None):
    """Return the probability of each value of the classical bits."""
    total = np.zeros(1 << circuit.num_clbits)
    for bits, part in branches(circuit, state):
        total[bits] += np.linalg.norm(part.data) ** 2
    return total


def same_final_states(first, second, state=None):
    """Whether each value of the classical bits comes with the same mixed state."""
    difference = defaultdict(complex)
    for sign, circuit in (1, first), (-1, second):
        for bits, part in branches(circuit, state):
            difference[bits] += sign * np.outer(part.data, part.data.conj())
    return all(np.allclose(matrix, 0) for matrix in difference.values())


def cx_count(circuit):
    bodies = [
        block for each in circuit.data if each.is_control_flow() for block in each.operation.blocks
    ]
    return circuit.count_ops().get("cx", 0) + sum(map(cx_count, bodies))
