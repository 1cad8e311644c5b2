"""Between a circuit's ``TranspileLayout`` and the ``Placement`` that a text file holds."""

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.transpiler import Layout

from ...formats.layouts import Placement
from ..qiskit_private import set_layout, without_layout


def placement_of(circuit: QuantumCircuit) -> Placement | None:
    """Return a transpiled circuit's placement, unless that says nothing."""
    layout, width = circuit.layout, circuit.num_qubits
    if layout is None:
        return None
    initial, final = layout.initial_index_layout(), layout.final_index_layout(filter_ancillas=False)
    whole = Placement.completed(initial, final, width)  # qubits may have been added since
    placement = whole._replace(num_inputs=len(layout.final_index_layout()))
    return placement if placement.moves_qubits or placement.num_inputs < width else None


def with_whole_layout(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return ``circuit``, with a layout that also covers the qubits added since it was routed."""
    if circuit.layout is None or len(circuit.layout.initial_layout) >= circuit.num_qubits:
        return circuit
    whole = without_layout(circuit)
    if (placement := placement_of(circuit)) is not None:
        place(whole, placement)
    return whole


def place(circuit: QuantumCircuit, placement: Placement) -> None:
    """Give ``circuit`` the layout that ``placement`` describes."""
    initial, final, num_inputs = placement
    # Not "q": qubits of equally named registers are equal, and these are not the device's.
    sizes = {"logical": num_inputs, "ancilla": len(initial) - num_inputs}
    registers = [QuantumRegister(size, name) for name, size in sizes.items() if size]
    virtual = [qubit for register in registers for qubit in register]
    start = Layout(dict(zip(virtual, initial, strict=True)))
    for register in registers:
        start.add_register(register)
    qubits = list(circuit.qubits)
    routing = Layout({qubits[first]: last for first, last in zip(initial, final, strict=True)})
    set_layout(circuit, start, virtual, routing, num_inputs)
