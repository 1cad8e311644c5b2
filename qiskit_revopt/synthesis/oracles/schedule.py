"""``Schedule``: the order in which a netlist's values are made, and where each is added."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from ...core.gf2.graph import AND, LEAF, XOR, Graph
from ...core.gf2.netlist import Netlist

# In place of a line: the value flips the sign.
SIGN = -1
# Which trees of ANDs become one gate with many controls.
Width = Literal["none", "last", "all"]
Sinks = dict[int, list[int]]


@dataclass(frozen=True)
class Schedule:
    """Step 0 makes the XORs of inputs. Each later step makes one AND, and the XORs that it allows.

    Attributes:
        operands: Each node's literals: two for an XOR, and two or more for an AND.
        step_of: Each node's step; -1 for an input.
        sinks: The lines to which each node is added. Node 0 stands for the constant 1 here.
    """

    leaves: list[int]
    steps: list[list[int]]
    operands: dict[int, tuple[int, ...]]
    step_of: dict[int, int]
    sinks: Sinks

    def cone(self, nodes: Iterable[int], first_step: int) -> set[int]:
        """Return ``nodes`` and all below them, down to those made before ``first_step``."""
        seen, stack = set(), list(nodes)
        while stack:
            if (node := stack.pop()) not in seen:
                seen.add(node)
                if self.step_of[node] >= first_step:
                    stack += [literal >> 1 for literal in self.operands[node]]
        return seen


def scheduled(
    netlist: Netlist, targets: Sequence[int], width: Width = "none", *, by_output: bool = False
) -> Schedule:
    """Return the schedule that adds each output to its target.

    Args:
        by_output: Finish each output before the next, and not in the order of the graph.
    """
    graph, outputs = netlist.graph, netlist.outputs
    nodes = [node for node in graph.cone(outputs) if graph.kinds[node] != LEAF]
    operands = {node: (graph.left[node], graph.right[node]) for node in nodes}
    reads = [literal >> 1 for node in nodes for literal in operands[node]]
    readers = Counter(reads + [literal >> 1 for literal in outputs])
    sinks = _sinks(graph, outputs, targets, readers)
    roots = [node for node in sinks if node]
    widened: dict[int, tuple[int, ...]] = dict(operands)
    for node in {"none": [], "last": roots, "all": nodes}[width]:
        if graph.kinds[node] == AND and (width == "all" or readers[node] == 1):
            widened[node] = _factors(graph, node, readers)
    order = _depth_first(roots, widened)
    steps, step_of = [list[int]()], dict.fromkeys([0, *graph.leaves], -1)
    for node in order if by_output else sorted(order):
        if graph.kinds[node] == AND:
            steps.append([])
        latest = max(0, *(step_of[literal >> 1] for literal in widened[node]))
        step_of[node] = len(steps) - 1 if graph.kinds[node] == AND else latest
        steps[step_of[node]].append(node)
    return Schedule(graph.leaves, steps, widened, step_of, sinks)


def _sinks(
    graph: Graph, outputs: Sequence[int], targets: Sequence[int], readers: Counter[int]
) -> Sinks:
    """An XOR that only one output reads is never formed: its terms are added one by one."""
    found: dict[int, set[int]] = defaultdict(set)
    for literal, target in zip(outputs, targets, strict=True):
        stack = [literal >> 1] if literal >> 1 else []
        found[0] ^= {target} if literal & 1 else set()
        while stack:
            if graph.kinds[node := stack.pop()] == XOR and readers[node] == 1:
                stack += graph.right[node] >> 1, graph.left[node] >> 1
            else:
                found[node] ^= {target}
    return {node: sorted(lines) for node, lines in found.items() if lines}


def _factors(graph: Graph, node: int, readers: Counter[int]) -> tuple[int, ...]:
    factors, stack = dict[int, None](), [graph.right[node], graph.left[node]]
    while stack:
        literal = stack.pop()
        if not literal & 1 and graph.kinds[inner := literal >> 1] == AND and readers[inner] == 1:
            stack += graph.right[inner], graph.left[inner]
        else:
            factors[literal] = None
    return tuple(factors)


def _depth_first(roots: list[int], operands: dict[int, tuple[int, ...]]) -> list[int]:
    order, seen, stack = [], set(), [(root, False) for root in reversed(roots)]
    while stack:
        node, is_done = stack.pop()
        if is_done:
            order.append(node)
        elif node in operands and node not in seen:
            seen.add(node)
            stack += [(node, True), *((literal >> 1, False) for literal in operands[node][::-1])]
    return order
