"""Edge-valued decision diagrams (Lai and Sastry, DAC 1992) whose values are angles.

A node is a function that is zero where all variables are. It is its low child where its own
variable is 0, and otherwise its high child plus its weight. Node 0 is the constant. With the
values 0 and π, adding is XOR, so the same nodes hold Boolean functions and phases.
"""

from ...core.gates import TURN, Z_ANGLE
from ...core.network import Array
from ...core.runtime.kernel import kernel

# The columns of a node. ``MARK`` is zero unless a summed variable is at or below it.
LEVEL, LOW, HIGH, WEIGHT, NEXT, MARK = range(6)
# Operations on ``(a, b, w)``. Each gives a node, and an angle to add to it.
ADD = 0  # nodes a + b
MASK = 1  # node b plus w where literal a is true, and zero elsewhere
FIX = 2  # node a with the variable of level b set to w
ROUND = 3  # node a with each weight moved to a multiple of w
ERROR = 4  # no node, and the most that ``ROUND`` moves along one path
# Results that are no node.
FULL, SPENT = -1, -2
# The counters of a diagram.
SIZE, STEPS_LEFT = range(2)
# The columns of the stack, after the three arguments.
_STAGE, _LEVEL, _NODE, _ANGLE = range(3, 7)
STACK_COLUMNS, CACHE_COLUMNS = 7, 5


@kernel
def _slot(a: int, b: int, w: int, size: int) -> int:
    mixed = (
        a * 0x9E3779B
        + (b & 0xFFFFFFF) * 0x5EBCA6B1
        + ((w ^ w >> 23 ^ w >> 45) & 0xFFFFFFF) * 0x42B2AE35
    )
    return (mixed ^ mixed >> 31 ^ mixed >> 17) & size - 1


@kernel
def link(nodes: Array, buckets: Array, first: int, stop: int) -> None:
    """Enter these nodes in the table that keeps each node unique."""
    for n in range(first, stop):
        slot = _slot(
            nodes[n, LOW], nodes[n, HIGH], nodes[n, WEIGHT] ^ nodes[n, LEVEL], len(buckets)
        )
        nodes[n, NEXT], buckets[slot] = buckets[slot], n


@kernel
def _node(
    nodes: Array, buckets: Array, counters: Array, level: int, low: int, high: int, weight: int
) -> int:
    if low == high and weight == 0:
        return low
    slot = _slot(low, high, weight ^ level, len(buckets))
    n = buckets[slot]
    while n:
        if nodes[n, LOW] == low and nodes[n, HIGH] == high:
            if nodes[n, LEVEL] == level and nodes[n, WEIGHT] == weight:
                return n
        n = nodes[n, NEXT]
    n = counters[SIZE]
    if n == len(nodes):
        return FULL
    counters[SIZE] += 1
    nodes[n, LEVEL], nodes[n, LOW], nodes[n, HIGH], nodes[n, WEIGHT] = level, low, high, weight
    nodes[n, MARK] = level & 1 or nodes[low, MARK] != 0 or nodes[high, MARK] != 0
    nodes[n, NEXT], buckets[slot] = buckets[slot], n
    return n


@kernel
def _at_once(nodes: Array, operation: int, a: int, b: int, w: int) -> tuple[int, int]:
    """Return the result if it needs no look at the children, or else a negative node."""
    if operation == ADD:
        if a == 0 or b == 0:
            return a + b, 0
    elif operation == MASK:
        if a == 1:
            return b, w
        if a == 0 or (b == 0 and w == 0):
            return 0, 0
        if (b == 0 or b == a >> 1) and w % Z_ANGLE == 0:
            return (a >> 1, (a & 1) * Z_ANGLE) if b == 0 or w == (a & 1) * Z_ANGLE else (0, 0)
    elif operation == FIX:
        if nodes[a, LEVEL] > b or (b & 1 and nodes[a, MARK] == 0):
            return a, 0
        if nodes[a, LEVEL] == b:
            return (nodes[a, HIGH], nodes[a, WEIGHT]) if w else (nodes[a, LOW], 0)
    elif a == 0:
        return 0, 0
    return -1, 0


@kernel
def _child(nodes: Array, n: int, level: int, side: int) -> tuple[int, int]:
    if nodes[n, LEVEL] != level:
        return n, 0
    return nodes[n, LOW + side], nodes[n, WEIGHT] * side


@kernel
def run(
    nodes: Array, buckets: Array, cache: Array, stack: Array, counters: Array, operation: int
) -> tuple[int, int]:
    """Apply an operation to the arguments in the first row of ``stack``."""
    top, node, angle = 0, 0, 0
    stack[0, _STAGE] = 0
    while top >= 0:
        a, b, w, stage = stack[top, 0], stack[top, 1], stack[top, 2], stack[top, _STAGE]
        first, second = a >> 1 if operation == MASK else a, b if operation <= MASK else 0
        key = 8 * a + operation
        if stage == 0:
            node, angle = _at_once(nodes, operation, a, b, w)
            if node < 0:
                slot = _slot(key, b, w, len(cache))
                if cache[slot, 0] == key and cache[slot, 1] == b and cache[slot, 2] == w:
                    node, angle = cache[slot, 3], cache[slot, 4]
            if node >= 0:
                top -= 1
                continue
            counters[STEPS_LEFT] -= 1
            if counters[STEPS_LEFT] < 0:
                return SPENT, 0
            stack[top, _LEVEL] = min(nodes[first, LEVEL], nodes[second, LEVEL])
        level = stack[top, _LEVEL]
        x, x_weight = _child(nodes, first, level, min(stage, 1))
        y, y_weight = _child(nodes, second, level, min(stage, 1))
        if stage < 2:
            stack[top, _NODE], stack[top, _ANGLE], stack[top, _STAGE] = node, angle, stage + 1
            top += 1
            if operation == ADD:
                a, b = min(x, y), max(x, y)
            elif operation == MASK:
                a, b, w = 2 * x + (a + x_weight // Z_ANGLE) % 2, y, (w + y_weight) % TURN
            else:
                a = x
            stack[top, 0], stack[top, 1], stack[top, 2], stack[top, _STAGE] = a, b, w, 0
            continue
        low, low_angle = stack[top, _NODE], stack[top, _ANGLE]
        weight = 0 if operation == MASK else x_weight + y_weight
        excess = (weight + w // 2) % w - w // 2 if operation >= ROUND else 0
        if operation == ERROR:
            angle = min(max(low_angle, angle + abs(excess)), TURN)
        else:
            weight = (angle + weight - excess - low_angle) % TURN
            node, angle = _node(nodes, buckets, counters, level, low, node, weight), low_angle
            if node == FULL:
                return FULL, 0
        slot = _slot(key, b, w, len(cache))
        cache[slot, 0], cache[slot, 1], cache[slot, 2] = key, b, w
        cache[slot, 3], cache[slot, 4] = node, angle
        top -= 1
    return node, angle


@kernel
def keep_below(nodes: Array, size: int, numbers: Array) -> int:
    """Keep the nodes at and below those with a nonzero number, in order, and return their count.

    ``numbers`` then holds the new number of each. The table is left to ``link``.
    """
    for n in range(size - 1, 0, -1):
        if numbers[n]:
            numbers[nodes[n, LOW]] = numbers[nodes[n, HIGH]] = 1
    numbers[0], count = 0, 1
    for n in range(1, size):
        if numbers[n]:
            for column in range(nodes.shape[1]):
                nodes[count, column] = nodes[n, column]
            nodes[count, LOW], nodes[count, HIGH] = numbers[nodes[n, LOW]], numbers[nodes[n, HIGH]]
            numbers[n] = count
            count += 1
    return count


@kernel
def summed_below(nodes: Array, root: int, stamp: int, queue: Array) -> int:
    """Put the marked nodes at and below ``root`` in ``queue``, and return their number."""
    queue[0], done, count = root, 0, 1
    while done < count:
        for side in range(2):
            child = nodes[queue[done], LOW + side]
            if nodes[child, MARK] != 0 and nodes[child, MARK] != stamp:
                nodes[child, MARK], queue[count] = stamp, child
                count += 1
        done += 1
    return count
