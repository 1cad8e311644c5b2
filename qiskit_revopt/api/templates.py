"""Libraries of templates, and the gate order that they are matched on."""

import networkx as nx
from qiskit import QuantumCircuit

from ..core.errors import InputError
from ..core.network import Network
from ..core.options import checked_choice, checked_integer
from ..rewriting.templates.generator import ncv_templates, toffoli_templates
from ..rewriting.templates.hasse import hasse_edges
from ..transpiler.convert.collect import Collector
from ..transpiler.convert.emit import emit


def generate_templates(
    num_lines: int, max_size: int, *, gates: str = "toffoli", negative_controls: bool = False
) -> list[QuantumCircuit]:
    """Return identity circuits of up to ``max_size`` gates, for ``templates=``.

    Each can reduce some circuit that the ones before it cannot (Rahman, Dueck and Horton,
    2013). All have ``num_lines`` qubits; the smallest come first. A library is generated once
    and then read from the user's cache folder. For Toffoli gates on three lines that takes
    seconds to size 12, and a minute to size 17, where the library is complete.

    Args:
        gates: ``"toffoli"``, or ``"ncv"`` for NOT, CNOT, controlled-V and controlled-V†.
        negative_controls: Whether Toffoli gates may have them. A template also matches with a
            line's polarity reversed throughout, so only one of those forms is listed.

    Raises:
        LimitError: Past five lines, or past the largest size for the lines, which it names.

    >>> [len(template) for template in generate_templates(2, 6)]
    [2, 2, 5, 6, 6]
    """
    num_lines = checked_integer("num_lines", num_lines, 1)
    max_size = checked_integer("max_size", max_size)
    if checked_choice("gates", gates, ("toffoli", "ncv")) == "toffoli":
        templates = toffoli_templates(num_lines, max_size, bool(negative_controls))
    elif negative_controls:
        raise InputError("NCV gates have no negative controls; use gates='toffoli'")
    else:
        templates = ncv_templates(num_lines, max_size)
    return [emit(Network.from_gates(num_lines, template.gates)) for template in templates]


def hasse_diagram(circuit: QuantumCircuit) -> nx.DiGraph:
    """Return the order that the template matchers keep among a circuit's gates.

    Node ``i`` is ``circuit.data[i]``. An edge joins two gates that may not commute, unless other
    edges imply their order, so every topological order is an equal circuit. Each node has a
    ``label``, such as ``"cx(0, 1)"``, and a ``layer``, the length of the longest path to it:
    ``nx.draw(graph, nx.multipartite_layout(graph, "layer"))`` draws it from left to right.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.cx(0, 1), circuit.cx(0, 2), circuit.cx(1, 0)
    >>> sorted(hasse_diagram(circuit).edges)
    [(0, 2), (1, 2)]
    """
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"hasse_diagram takes a QuantumCircuit, not {type(circuit).__name__}")
    graph, steps = nx.DiGraph(), []
    collector, alone = Collector(), circuit.copy_empty_like()
    for node, instruction in enumerate(circuit.data):
        qubits = ", ".join(str(circuit.find_bit(qubit).index) for qubit in instruction.qubits)
        graph.add_node(node, label=f"{instruction.name}({qubits})", layer=0)
        alone.data = [instruction]
        steps.append(collector.collect(alone).gates)
    for earlier, later in hasse_edges(steps):
        graph.add_edge(earlier, later)
        graph.nodes[later]["layer"] = max(
            graph.nodes[later]["layer"], graph.nodes[earlier]["layer"] + 1
        )
    return graph
