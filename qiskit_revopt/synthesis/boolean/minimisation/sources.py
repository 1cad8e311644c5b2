"""First graphs, for functions that come as a formula or as a table."""

from collections.abc import Sequence
from functools import reduce

from ....core.functions.formulas import Oracle
from ....core.gf2.bits import set_bits
from ....core.gf2.graph import AND, FALSE, TRUE, Graph
from ....core.gf2.netlist import Netlist
from ....core.gf2.span import Span


def netlist_of_formula(oracle: Oracle) -> Netlist:
    graph = Graph()
    made = [TRUE, *(graph.leaf() for _ in range(oracle.num_inputs))]
    for kind, operands in oracle.nodes:
        literals = (made[operand >> 1] ^ operand & 1 for operand in operands)
        made.append(reduce(graph.both if kind == AND else graph.differ, literals))
    return Netlist(graph, (("x", oracle.num_inputs),), (made[oracle.root >> 1] ^ oracle.root & 1,))


def netlist_of_table(columns: Sequence[int], num_inputs: int) -> Netlist:
    """Split each function as f₀ ⊕ x·(f₀ ⊕ f₁), unless it is a sum of those made before it.

    Args:
        columns: For each output, the number whose bit ``x`` is its value on the input ``x``.
    """
    graph, span, signals = Graph(), Span(), [TRUE]
    leaves = [graph.leaf() for _ in range(num_inputs)]
    ones = (1 << (1 << num_inputs)) - 1
    span.add(ones, 1)

    def built(table: int, bit: int) -> int:
        """``table`` depends on no input above ``bit``."""
        rest, tags = span.reduce(table)
        if not rest:
            return reduce(graph.differ, (signals[tag] for tag in set_bits(tags)), FALSE)
        step = 1 << bit
        is_low = ones // ((1 << step) + 1)
        low, change = table & is_low, (table ^ table >> step) & is_low
        if span.outside(change << step):
            signals.append(graph.both(leaves[bit], built(change | change << step, bit - 1)))
            span.add(change << step, 1 << len(signals) - 1)
        return graph.differ(built(low | low << step, bit - 1), built(change << step, bit))

    outputs = tuple(built(column, num_inputs - 1) for column in columns)
    return Netlist(graph, (("x", num_inputs),), outputs)
