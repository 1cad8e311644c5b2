"""What an oracle must do, as gates on the wires of a replay."""

from itertools import count

from ...core.gates import Z_ANGLE, Gate, cnot, phase, toffoli
from ...core.gf2.graph import AND, LEAF
from ...core.gf2.netlist import Netlist
from ...core.network import Network


def oracle_of(netlist: Netlist, flips_sign: bool) -> Network:
    """Put each node on a scratch wire, use the outputs, and take the nodes back."""
    graph, gates = netlist.graph, list[Gate]()
    wire_of = {0: -1, **{leaf: line for line, leaf in enumerate(graph.leaves)}}

    def controls(*literals: int) -> tuple[list[int], list[int]]:
        ones, zeros = ([wire_of[n >> 1] for n in literals if n & 1 == bit] for bit in (0, 1))
        return ones, zeros

    scratch = count(-2, -1)
    for node in graph.cone(netlist.outputs):
        if graph.kinds[node] != LEAF:
            wire = wire_of[node] = next(scratch)
            operands = graph.left[node], graph.right[node]
            if graph.kinds[node] == AND:
                gates.append(toffoli(wire, *controls(*operands)))
            else:
                gates += (cnot(wire_of[literal >> 1], wire) for literal in operands)
                gates += [toffoli(wire)] * (sum(operands) & 1)
    effects = [
        phase(Z_ANGLE, *controls(literal)) if flips_sign else toffoli(line, *controls(literal))
        for line, literal in enumerate(netlist.outputs, netlist.num_inputs)
    ]
    return Network.from_gates(0, [*gates, *effects, *reversed(gates)])
