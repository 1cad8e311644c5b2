"""The surroundings of one node, with exact truth tables over a cut.

The cut grows downwards where that adds the fewest leaves, so that it takes in reconvergent paths
(Mishchenko and Brayton, IWLS 2006). The window holds the gates that the leaves determine. Those
above the node show on which rows its value matters.
"""

from typing import NamedTuple

import numpy as np

from ....core.gf2.bits import random_below
from ....core.gf2.graph import AND, LEAF
from ....core.network import Array
from ....core.runtime.kernel import kernel
from .editable import CHILD, FIRST, KIND, NEXT, OUTPUT, READERS, SLOT

MAX_LEAVES = 12
MAX_WORDS = 1 << MAX_LEAVES - 6
MAX_SLOTS = 400
_MAX_CONE = 150
# A select signal may have thousands of readers.
_MAX_READERS = 40

# The columns of a slot: its node, its marks, and how many of its readers are in the window.
NODE, MARKS, INSIDE = range(3)
# A node is ABOVE if it reads the target, and UNSAFE if it may do so through an outside node.
ABOVE, UNSAFE = 1, 2
_WAITING = -1


class Window(NamedTuple):
    """Slot 0 is false, the leaves follow, and every gate comes after its children.

    Attributes:
        tables: A truth table for each slot.
        flipped: For the slots above the target, their tables if it were negated.
        cut: The leaves, each as twice its node, plus one if it is unsafe.
        cone: The gates between the cut and the target.
    """

    slots: Array
    tables: Array
    flipped: Array
    variables: Array
    cut: Array
    cone: Array

    @classmethod
    def empty(cls) -> "Window":
        rows = np.arange(1 << MAX_LEAVES) >> np.arange(MAX_LEAVES)[:, None] & 1
        variables = np.packbits(rows, axis=1, bitorder="little").view(np.int64)
        tables, flipped = np.zeros((2, MAX_SLOTS, MAX_WORDS), dtype=np.int64)
        cut, cone = np.zeros((2, MAX_SLOTS), dtype=np.int64)
        return cls(np.zeros((MAX_SLOTS, 3), dtype=np.int64), tables, flipped, variables, cut, cone)


@kernel
def find_cut(
    nodes: Array, window: Window, target: int, below: int, most: int, random: Array
) -> tuple[int, int]:
    """Cut ``target`` off by up to ``below`` leaves, then a node above it by ``most`` in all.

    Return the numbers of leaves and of gates in the cone.
    """
    cut, cone = window.cut, window.cone
    leaves = gates = 0
    root, limit = target, below
    for unsafe in range(2):
        if nodes[root, SLOT] == 0:
            cut[leaves], nodes[root, SLOT] = 2 * root + unsafe, _WAITING
            leaves += 1
        while gates < _MAX_CONE:
            best, lowest = -1, 1 << 30
            for index in range(leaves):
                node = cut[index] >> 1
                added = -1
                for side in range(2):
                    child = nodes[node, CHILD + side] >> 1
                    added += child != 0 and nodes[child, SLOT] == 0
                if nodes[node, KIND] != LEAF and leaves + added <= limit:
                    rank = 64 * added + random_below(random, 80)
                    if rank < lowest:
                        best, lowest = index, rank
            if best < 0:
                break
            opened = cut[best]
            leaves -= 1
            cut[best], cone[gates] = cut[leaves], opened >> 1
            gates += 1
            for side in range(2):
                child = nodes[opened >> 1, CHILD + side] >> 1
                if child != 0 and nodes[child, SLOT] == 0:
                    cut[leaves], nodes[child, SLOT] = 2 * child + (opened & 1), _WAITING
                    leaves += 1
        if most == below:
            break
        limit = most
        for _ in range(1 + random_below(random, 4)):
            edge = nodes[root, FIRST]
            for _ in range(random_below(random, min(nodes[root, READERS], _MAX_READERS))):
                edge = nodes[edge >> 1, NEXT + (edge & 1)]
            if nodes[edge >> 1, KIND] != OUTPUT:
                root = edge >> 1
    # Where the cut has room for every input, the whole graph can be in the window.
    if nodes[most + 1, KIND] != LEAF:
        for node in range(1, most + 1):
            if leaves < most and nodes[node, KIND] == LEAF and nodes[node, SLOT] == 0:
                cut[leaves] = 2 * node
                leaves += 1
    return leaves, gates


@kernel
def fill(nodes: Array, window: Window, target: int, leaves: int, gates: int, most: int) -> int:
    """Give slots to the cut, its cone and up to ``most`` nodes in all. Return their number."""
    slots, cone = window.slots, window.cone
    for slot in range(1, leaves + 1):
        node = window.cut[slot - 1] >> 1
        is_unsafe = window.cut[slot - 1] & 1 and nodes[node, KIND] != LEAF
        slots[slot, NODE], slots[slot, MARKS] = node, UNSAFE if is_unsafe else 0
        slots[slot, INSIDE], nodes[node, SLOT] = 0, slot
    size, waiting = leaves + 1, gates
    scanned = edge = reads = index = 0
    while True:
        if waiting:
            index = (index or gates) - 1
            node = cone[index]
        elif size >= most:
            break
        elif edge and reads < _MAX_READERS:
            node, edge = edge >> 1, nodes[edge >> 1, NEXT + (edge & 1)]
            reads += 1
        elif scanned + 1 < size:
            scanned += 1
            edge, reads = nodes[slots[scanned, NODE], FIRST], 0
            continue
        else:
            break
        is_ready = nodes[node, SLOT] <= 0 and nodes[node, KIND] != OUTPUT
        for side in range(2):
            child = nodes[node, CHILD + side] >> 1
            is_ready &= child == 0 or nodes[child, SLOT] > 0
        if is_ready:
            marks = ABOVE if node == target else 0
            for side in range(2):
                slot = nodes[nodes[node, CHILD + side] >> 1, SLOT]
                marks |= slots[slot, MARKS]
                slots[slot, INSIDE] += 1
            slots[size, NODE], slots[size, MARKS], slots[size, INSIDE] = node, marks, 0
            nodes[node, SLOT] = size
            size += 1
            waiting = max(waiting - 1, 0)
    return size


@kernel
def simulate(
    nodes: Array, window: Window, target: int, leaves: int, size: int, words: int, care: Array
) -> None:
    """Fill the tables, and ``care`` with the rows on which the target shows outside the window."""
    slots, tables, flipped = window.slots, window.tables, window.flipped
    for word in range(words):
        care[word] = 0
        for leaf in range(leaves):
            tables[leaf + 1, word] = window.variables[leaf, word]
    for slot in range(leaves + 1, size):
        node = slots[slot, NODE]
        left, right = nodes[node, CHILD], nodes[node, CHILD + 1]
        first, second = nodes[left >> 1, SLOT], nodes[right >> 1, SLOT]
        is_and = nodes[node, KIND] == AND
        for word in range(words):
            a, b = tables[first, word] ^ -(left & 1), tables[second, word] ^ -(right & 1)
            tables[slot, word] = a & b if is_and else a ^ b
        if slots[slot, MARKS] & ABOVE:
            firsts = flipped if slots[first, MARKS] & ABOVE else tables
            seconds = flipped if slots[second, MARKS] & ABOVE else tables
            flip = -1 if node == target else 0
            shows = -1 if slots[slot, INSIDE] < nodes[node, READERS] else 0
            for word in range(words):
                a, b = firsts[first, word] ^ -(left & 1), seconds[second, word] ^ -(right & 1)
                flipped[slot, word] = (a & b if is_and else a ^ b) ^ flip
                care[word] |= (flipped[slot, word] ^ tables[slot, word]) & shows
