"""Tells a lowering, by marks in the network, which lines start at zero and may end in any phase."""

from ...analysis.components import at_an_end
from ...analysis.facts import Facts
from ...analysis.needs import COHERENT, DEAD, any_phase, at_zero, is_mark, step_back
from ...core.gates import Gate
from ...core.network import Network


def marked(network: Network, *, starts_at_zero: bool, is_sampled: bool) -> Network:
    """Return ``network`` with marks around its logic, and ahead of the measurements within it."""
    in_tail = at_an_end(network, -1)
    in_head = at_an_end(network, 1) & ~in_tail
    head, body, tail = list[Gate](), list[Gate](), list[Gate]()
    for gate, is_first, is_last in zip(network, in_head, in_tail, strict=True):
        if is_sampled and not is_last and gate.opaque is not None and gate.opaque.measures:
            (head if is_first else body).append(any_phase(gate.targets[0]))
        (head if is_first else tail if is_last else body).append(gate)
    lines = sorted({wire for gate in body for wire in gate.wires if wire < network.num_lines})
    if starts_at_zero:
        zeros = [(line, 0) for line in range(network.num_lines)]
        held = Facts(network.num_wires, constants=zeros).after(head).held
        head += [at_zero(line) for line in lines if held[line] == 0]
    if is_sampled:
        needs = [DEAD] * network.num_wires
        for gate in reversed(tail):
            step_back(gate, needs)
        body += [any_phase(line) for line in lines if needs[line] != COHERENT]
    return network.with_gates([*head, *body, *tail])


def unmarked(network: Network) -> Network:
    gates = [gate for gate in network if not is_mark(gate)]
    return network if len(gates) == len(network) else network.with_gates(gates)
