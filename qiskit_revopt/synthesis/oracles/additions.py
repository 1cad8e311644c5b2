"""A traced function's first sums as ``Addition`` gates, whose builders need no line for a carry.

A sum qualifies if its terms are lines or products of two. It overwrites an operand that nothing
else reads, and otherwise goes onto new lines.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ...core.functions.arithmetic import Term, adding
from ...core.gates import Gate, toffoli
from ...core.gf2.graph import AND, FALSE, Graph
from ...core.gf2.netlist import Netlist
from ..words.logic import Logic, Sum

MAX_TERMS = 1200


class Additions(NamedTuple):
    """Gates on the inputs and further lines, and the outputs as a function of all those lines."""

    gates: list[Gate]
    rest: Netlist


def with_additions(netlist: Netlist) -> Additions | None:
    graph = netlist.graph
    if not isinstance(graph, Logic):
        return None
    sums, known = _first_sums(graph, set(graph.cone(netlist.outputs)))
    rest = _cone(graph, netlist.outputs, known)
    # From the last sum back: which are needed, and what is read after each.
    read, needed = known & rest, []
    for each, made, terms in reversed(sums):
        if width := max(
            (at + 1 for at, bit in enumerate(each.bits) if bit >> 1 in made & read), default=0
        ):
            needed.append((each.bits[:width], made, terms, set(read)))
            read |= {node for nodes, _ in terms for node in nodes}
    if not needed or sum(len(terms) for _, _, terms, _ in needed) > MAX_TERMS:
        return None
    line_of = {leaf: line for line, leaf in enumerate(graph.leaves)}
    gates, num_lines = list[Gate](), len(line_of)
    for bits, made, terms, later in reversed(needed):
        register = []
        for at in range(len(bits)):
            if (term := _overwritable(terms, 1 << at, later)) is None:
                register.append(num_lines)
                num_lines += 1
            else:
                terms.remove(term)
                register.append(line_of[term[0][0]])
        gates += adding([(tuple(map(line_of.__getitem__, n)), w) for n, w in terms], register)
        for bit, line in dict(zip(bits, register, strict=True)).items():
            if bit >> 1 in made:
                made.remove(bit >> 1)
                line_of[bit >> 1] = line
                gates += [toffoli(line)] * (bit & 1)
    return Additions(gates, _on_lines(netlist, rest, line_of, num_lines))


def _first_sums(
    graph: Logic, used: set[int]
) -> tuple[list[tuple[Sum, set[int], list[Term]]], set[int]]:
    """Return each sum that qualifies, with its new nodes and its terms; and all known nodes."""
    sums, known = [], {FALSE, *graph.leaves}
    for each in graph.sums:
        made = {bit >> 1 for bit in each.bits} & used - known
        if made and len(each.terms) > 2 and (terms := _polynomial(graph, each, known)) is not None:
            sums.append((each, made, terms))
            known = known | made
    return sums, known


def _polynomial(graph: Graph, total: Sum, known: set[int]) -> list[Term] | None:
    """Return the terms as products of ``known`` nodes, if they are such."""
    terms: list[Term] = [((), total.constant)]
    for literal, weight in total.terms:
        node = literal >> 1
        factors = [literal] if node in known else [graph.left[node], graph.right[node]]
        if node not in known and (graph.kinds[node] != AND or {f >> 1 for f in factors} - known):
            return None
        products: list[Term] = [((), weight)]
        for factor in factors:
            times = [((*nodes, factor >> 1), -w if factor & 1 else w) for nodes, w in products]
            products = times + products * (factor & 1)
        terms += products
    return terms


def _overwritable(terms: list[Term], weight: int, read_later: set[int]) -> Term | None:
    for term in reversed(terms):
        nodes, own_weight = term
        if own_weight == weight and len(nodes) == 1 and nodes[0] not in read_later:
            if sum(nodes[0] in others for others, _ in terms) == 1:
                return term
    return None


def _cone(graph: Graph, literals: Iterable[int], known: set[int]) -> set[int]:
    seen, stack = set(), [literal >> 1 for literal in literals]
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            stack += [] if node in known else [graph.left[node] >> 1, graph.right[node] >> 1]
    return seen


def _on_lines(netlist: Netlist, rest: set[int], line_of: dict[int, int], num_lines: int) -> Netlist:
    old, new = netlist.graph, Graph()
    leaves = [new.leaf() for _ in range(num_lines)]
    image = {FALSE: FALSE} | {node: leaves[line] for node, line in line_of.items()}

    def moved(literal: int) -> int:
        return image[literal >> 1] ^ literal & 1

    for node in sorted(rest - image.keys()):
        combine = new.both if old.kinds[node] == AND else new.differ
        image[node] = combine(moved(old.left[node]), moved(old.right[node]))
    return Netlist(new, (("lines", num_lines),), tuple(map(moved, netlist.outputs)))
