"""An XOR-AND graph that kernels edit in place: one row of numbers for each node.

An *edge* is twice its reader's number, plus the side on which it reads. The edges that read a
node form a doubly linked list. Node 0 is false, the inputs follow it, and each output is a node
that reads one literal. Edits leave the other nodes in no order.
"""

import numpy as np

from ....core.gf2.graph import AND, FALSE, LEAF, XOR, Graph
from ....core.gf2.netlist import Netlist
from ....core.network import Array
from ....core.runtime.kernel import kernel

OUTPUT, UNUSED = 3, 4
# The columns. Those of the two sides stand next to each other. A window notes its nodes in SLOT.
KIND, CHILD, NEXT, PREVIOUS, FIRST, READERS, SLOT = 0, 1, 3, 5, 7, 8, 9
# Unused nodes are listed through NEXT, from node 0. Edge 0 is no edge, and ends a list.
_COLUMNS = 10


def editable(netlist: Netlist) -> Array:
    """Return the rows of the nodes that the outputs need, with unused rows to grow into."""
    graph = netlist.graph
    inner = [node for node in graph.cone(netlist.outputs) if graph.kinds[node] != LEAF]
    order = np.array([0, *graph.leaves, *inner])
    row_of = np.zeros(len(graph.kinds), dtype=np.int64)
    row_of[order] = np.arange(len(order))
    used = len(order) + len(netlist.outputs)
    nodes = np.zeros((2 * used + 1000, _COLUMNS), dtype=np.int64)
    nodes[: len(order), KIND] = np.array(graph.kinds)[order]
    nodes[len(order) : used, KIND] = OUTPUT
    nodes[used:, KIND] = UNUSED
    children = np.zeros((used, 2), dtype=np.int64)
    children[: len(order)] = np.array([graph.left, graph.right]).T[order]
    children[len(order) :, 0] = netlist.outputs
    nodes[:used, CHILD : CHILD + 2] = 2 * row_of[children >> 1] + (children & 1)
    nodes[[0, *range(used, len(nodes) - 1)], NEXT] = range(used, len(nodes))
    _link_all(nodes, 1 + netlist.num_inputs, used)
    return nodes


def netlist_of(nodes: Array, inputs: tuple[tuple[str, int], ...]) -> Netlist:
    graph = Graph()
    kinds, lefts, rights = nodes[:, : CHILD + 2].T.tolist()
    literals = {0: FALSE} | {1 + bit: graph.leaf() for bit in range(sum(w for _, w in inputs))}
    outputs = np.flatnonzero(nodes[:, KIND] == OUTPUT).tolist()
    stack = outputs[::-1]
    while stack:
        node = stack.pop()
        if node in literals:
            continue
        left, right = lefts[node], rights[node]
        if missing := [child >> 1 for child in (right, left) if child >> 1 not in literals]:
            stack += [node, *missing]
        else:
            combine = graph.both if kinds[node] == AND else graph.differ
            literals[node] = combine(
                literals[left >> 1] ^ left & 1, literals[right >> 1] ^ right & 1
            )
    return Netlist(graph, inputs, tuple(literals[node] for node in outputs))


def sizes(nodes: Array) -> tuple[int, int]:
    """Return the numbers of ANDs and XORs."""
    counts = np.bincount(nodes[:, KIND], minlength=UNUSED)
    return int(counts[AND]), int(counts[XOR])


@kernel
def link(nodes: Array, edge: int, literal: int) -> None:
    reader, side, node = edge >> 1, edge & 1, literal >> 1
    first = nodes[node, FIRST]
    nodes[reader, CHILD + side] = literal
    nodes[reader, NEXT + side], nodes[reader, PREVIOUS + side] = first, 0
    nodes[first >> 1, PREVIOUS + (first & 1)] = edge
    nodes[node, FIRST] = edge
    nodes[node, READERS] += 1


@kernel
def unlink(nodes: Array, edge: int) -> None:
    reader, side = edge >> 1, edge & 1
    node = nodes[reader, CHILD + side] >> 1
    before, after = nodes[reader, PREVIOUS + side], nodes[reader, NEXT + side]
    nodes[after >> 1, PREVIOUS + (after & 1)] = before
    if before:
        nodes[before >> 1, NEXT + (before & 1)] = after
    else:
        nodes[node, FIRST] = after
    nodes[node, READERS] -= 1


@kernel
def _link_all(nodes: Array, start: int, end: int) -> None:
    for edge in range(2 * start, 2 * end):
        link(nodes, edge, nodes[edge >> 1, CHILD + (edge & 1)])


@kernel
def new_node(nodes: Array, kind: int, left: int, right: int) -> int:
    """Return the literal of a new gate. The caller has made sure of an unused row."""
    node = nodes[0, NEXT]
    nodes[0, NEXT] = nodes[node, NEXT]
    nodes[node, KIND] = kind
    link(nodes, 2 * node, left)
    link(nodes, 2 * node + 1, right)
    return 2 * node


@kernel
def list_freed(nodes: Array, node: int, freed: Array) -> int:
    """List ``node`` and the gates that only it needs, and return their number."""
    freed[0], count, done = node, 1, 0
    while done < count:
        for side in range(2):
            child = nodes[freed[done], CHILD + side] >> 1
            nodes[child, READERS] -= 1
            if nodes[child, READERS] == 0 and nodes[child, KIND] != LEAF:
                freed[count] = child
                count += 1
        done += 1
    for edge in range(2 * count):
        nodes[nodes[freed[edge >> 1], CHILD + (edge & 1)] >> 1, READERS] += 1
    return count


@kernel
def replace(nodes: Array, node: int, literal: int, freed: Array) -> int:
    """Let the readers of ``node`` read ``literal``. Return how many rows that leaves unused."""
    while nodes[node, FIRST]:
        edge = nodes[node, FIRST]
        unlink(nodes, edge)
        link(nodes, edge, literal ^ nodes[edge >> 1, CHILD + (edge & 1)] & 1)
    count = list_freed(nodes, node, freed)
    for index in range(count):
        gone = freed[index]
        unlink(nodes, 2 * gone)
        unlink(nodes, 2 * gone + 1)
        nodes[gone, KIND], nodes[gone, NEXT] = UNUSED, nodes[0, NEXT]
        nodes[0, NEXT] = gone
    return count
