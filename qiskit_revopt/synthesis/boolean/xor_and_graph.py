"""An oracle from the structure of its formula, with no truth table.

With enough clean lines, each node is computed once and uncomputed (Bennett, 1973). With fewer,
the factors of a product are computed in groups that share lines. A dirty line serves too, if
both sides are computed twice (Ben-Or and Cleve, 1992). With no line at all, products are
multiplied out until a variable drops out and can be borrowed; that can take exponential time.
"""

from collections.abc import Sequence

from ...core.errors import LimitError
from ...core.functions.formulas import Formula, Formulas
from ...core.gates import Z_ANGLE, Gate, inverted, phase, toffoli
from ...core.gf2.graph import AND, LEAF, XOR

_MAX_DEPTH = 200


def oracle_gates(
    formula: Formula, target: int | None, clean: Sequence[int], max_work: int
) -> list[Gate] | None:
    """Return gates that flip ``target``, or with ``None`` the sign, where ``formula`` holds.

    Any of its graph's lines may be borrowed. Gives up, with ``None``, past ``max_work``
    gates and operands.
    """
    try:
        return _Compiler(formula.graph, max_work).toggle(formula, target, (), tuple(clean), 0)
    except (LimitError, RecursionError):
        return None


def _under(cube: Sequence[Formula], target: int | None) -> Gate:
    positive = [literal.line for literal in cube if not literal.negated]
    negative = [literal.line for literal in cube if literal.negated]
    if target is None:
        return phase(Z_ANGLE, positive, negative)
    return toffoli(target, positive, negative)


class _Compiler:
    def __init__(self, graph: Formulas, max_work: int) -> None:
        self._lines = (1 << len(graph.lines)) - 1
        self._work_left = max_work

    def toggle(
        self,
        formula: Formula,
        target: int | None,
        cube: tuple[Formula, ...],
        clean: tuple[int, ...],
        depth: int,
    ) -> list[Gate]:
        """Add ``formula`` times the literals of ``cube``, whose lines it does not read."""
        self._spend(1 + len(formula.operands), depth)
        graph, factors = formula.graph, _factors(formula)
        while literals := [factor for factor in factors if factor.kind == LEAF]:
            known = {each.line: graph.false if each.negated else graph.true for each in literals}
            cube, formula = (*cube, *literals), formula.substituted(known)
            factors = _factors(formula)
        if not formula.support:
            return [] if formula.negated else [_under(cube, target)]

        def then(rest: Formula, *more: Formula, using: tuple[int, ...] = clean) -> list[Gate]:
            return self.toggle(rest, target, (*cube, *more), using, depth + 1)

        def around(compute: list[Gate], middle: list[Gate]) -> list[Gate]:
            self._spend(len(compute), depth)
            return compute + middle + inverted(compute)

        is_alone = len(factors) == 1 and not cube
        if not is_alone and (found := _in_place(factors)) is not None:
            pivot, others, rest = found
            compute = self.toggle(others, pivot.line, (), clean, depth + 1)
            return around(compute, then(rest, pivot))
        if not is_alone and (flat := _computed_once(factors, clean)) is not None:
            return around(flat[0], [_under((*cube, *flat[1]), target)])
        if len(factors) > 1 and clean:
            count = len(factors)
            size = min(max(len(clean) - 1, -(-count // (len(clean) + 1))), count - 1)
            compute = self.toggle(
                graph.conjunction(factors[:size]), clean[0], (), clean[1:], depth + 1
            )
            rest = graph.conjunction(factors[size:])
            return around(compute, then(rest, graph.lines[clean[0]], using=clean[1:]))
        busy = sum(literal.support for literal in cube) | (0 if target is None else 1 << target)
        if len(factors) > 2 and (free := self._lines & ~formula.support & ~busy):
            helper = graph.lines[free.bit_length() - 1]
            first, second = _halves(factors)
            top = self.toggle(first, target, (helper,), (), depth + 1)
            self._spend(len(top), depth)
            return top + around(
                self.toggle(second, helper.line, cube, (), depth + 1), inverted(top)
            )
        opened = min(factors, key=lambda factor: factor.size)
        kept = [factor for factor in factors if factor is not opened]
        summands = [*opened.operands] if opened.kind == XOR else [opened.plain]
        summands += [graph.true] * opened.negated
        return [gate for summand in summands for gate in then(graph.conjunction([summand, *kept]))]

    def _spend(self, work: int, depth: int) -> None:
        self._work_left -= work
        if self._work_left < 0 or depth > _MAX_DEPTH:
            raise LimitError("the formula needs more helper lines")


def _factors(formula: Formula) -> tuple[Formula, ...]:
    if not formula.support:
        return ()
    return formula.operands if formula.kind == AND and not formula.negated else (formula,)


def _halves(factors: Sequence[Formula]) -> tuple[Formula, Formula]:
    """Split so that each half leaves lines for the other to borrow."""
    ordered = sorted(factors, key=lambda factor: factor.support)
    half, graph = len(ordered) // 2, ordered[0].graph
    return graph.conjunction(ordered[:half]), graph.conjunction(ordered[half:])


def _in_place(factors: Sequence[Formula]) -> tuple[Formula, Formula, Formula] | None:
    """Find a factor ``x ^ g`` that can be computed on ``x``. Return x, g and the other factors."""
    once = twice = 0
    for factor in factors:
        once, twice = once | factor.support, twice | once & factor.support
    for factor in factors:
        if factor.kind != XOR:
            continue
        pivots = [operand for operand in factor.operands if operand.kind == LEAF]
        is_linear = len(pivots) == len(factor.operands)
        for pivot in sorted(pivots, key=lambda pivot: bool(pivot.support & twice)):
            others = factor.graph.sum([factor, pivot])
            if is_linear or not pivot.support & (twice | others.support):
                rest = factor.graph.conjunction(other for other in factors if other is not factor)
                return pivot, others, rest.substituted({pivot.line: ~others})
    return None


def _computed_once(
    factors: Sequence[Formula], clean: Sequence[int]
) -> tuple[list[Gate], list[Formula]] | None:
    """Return gates that put each node on a clean line, and each factor's literal there."""
    spare, gates = list(reversed(clean)), []
    held: dict[Formula, Formula] = {}

    def literal(node: Formula) -> Formula:
        if node.kind == LEAF:
            return node
        if node.plain not in held:
            line = spare.pop()
            for summand in node.operands if node.kind == XOR else [node.plain]:
                parts = _factors(held.get(summand, summand))
                gates.append(_under([literal(part) for part in parts], line))
            held[node.plain] = node.graph.lines[line]
        return ~held[node.plain] if node.negated else held[node.plain]

    try:
        literals = [literal(factor) for factor in factors]
    except IndexError:  # out of lines
        return None
    return gates, literals
