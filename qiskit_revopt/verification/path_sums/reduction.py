"""A path sum over a graph, and the rules that remove its variables (Amy, arXiv:1805.06908).

Let setting a variable ``y`` that no line holds add ``g`` to the phase. If ``g`` is
``π(z xor q)`` for another variable ``z``, the sum forces ``z = q``. If ``g`` is
``π/2 + πq``, the sum is the phase ``π/4 - πq/2``.
"""

from collections import defaultdict
from collections.abc import Iterable

from ...core.gates import S_ANGLE, T_ANGLE, TURN, Z_ANGLE
from ...core.gf2.bits import set_bits
from ...core.gf2.graph import AND, FALSE, TRUE, Graph
from ..classical.sweeping import SweptGraph
from ..diagrams.diagram import Diagram
from ..numeric.rounding import Rounding
from .path_sum import Form, PathSum
from .phase_sums import as_sign


class GraphSum(Rounding):
    """A ``PathSum`` whose values are literals. On a ``SweptGraph`` it is reduced as it is built.

    Attributes:
        inputs: The leaf of each line, or ``FALSE`` for a fixed line.
        outputs: The literal of each line at the end.
        terms: The phase, as an angle on each literal.
        variables: The leaf of each remaining variable, by its bit in the supports.
    """

    def __init__(self, source: PathSum, graph: Graph) -> None:
        super().__init__(source.drift)
        self.graph = graph
        # ``None`` once no rule will be tried any more.
        self._sweeper = graph if isinstance(graph, SweptGraph | Diagram) else None
        self.inputs = [FALSE] * len(source.values)
        self.terms: dict[int, int] = {}
        self.variables: dict[int, int] = {}
        self._readers: dict[int, set[int]] = defaultdict(set)  # a variable's terms, and some stale
        self._tried: set[tuple[object, ...]] = set()
        self._live = {0: TRUE}  # the literal of each value that is still needed
        for line in source.inputs:
            self.inputs[line] = self._live[line + 1] = graph.leaf()
        self._build(source)
        self._live = dict(enumerate([self._literal(form) for form in source.values]))
        self._reduce()

    def _reduce(self) -> None:
        while self._sum_out(self.variables) or self._last_resorts():
            pass
        self.outputs = list(self._live.values())

    def add_phase(self, literal: int, angle: int) -> None:
        if literal & 1 and literal != TRUE:
            self.add_phase(TRUE, angle)
            literal, angle = literal ^ 1, -angle
        if literal != FALSE and (total := self.snapped(self.terms.pop(literal, 0) + angle)):
            self.terms[literal] = total
            if self._sweeper is not None:
                for bit in set_bits(self.graph.support[literal >> 1]):
                    self._sweeper.work += 3
                    self._readers[bit].add(literal)

    def _literal(self, form: Form) -> int:
        return self.graph.parity(self._live[atom] for atom in form)

    def _build(self, source: PathSum) -> None:
        """Add the atoms in order. Each term follows its latest atom."""
        first = len(source.values)
        order = [first, *_earliest_order(source)]
        place = dict.fromkeys(range(first), 0) | {atom: at for at, atom in enumerate(order)}
        terms_at, last_use = defaultdict(list), {}
        for form, angle in source.terms.items():
            terms_at[order[max(map(place.__getitem__, form))]].append((form, angle))
        for atom in order:
            read = source.definitions[atom][0] if atom in source.definitions else ()
            for form in (frozenset([atom]), *read, *(form for form, _ in terms_at[atom])):
                last_use.update(dict.fromkeys(form, atom))
        ending = defaultdict(list)
        for atom in last_use.keys() - set().union([0], *source.values):
            ending[last_use[atom]].append(atom)
        count = 0
        for atom in order:
            if self._sweeper is not None and self._sweeper.is_spent:
                self._sweeper = None
            if atom in source.variables:
                self.variables[count] = self._live[atom] = self.graph.leaf(1 << count)
                count += 1
            elif atom in source.definitions:
                forms, monomials = source.definitions[atom]
                literals, size = [*map(self._literal, forms)], len(self.graph.kinds)
                self._live[atom] = self.graph.polynomial(literals, monomials)
                if self._live[atom] >> 1 >= size:
                    self.graph.named.add(self._live[atom] >> 1)
            for form, angle in terms_at[atom]:
                self.add_phase(self._literal(form), angle)
            freed = [self.graph.support[self._live.pop(old, FALSE) >> 1] for old in ending[atom]]
            if atom in source.variables:
                self._sum_out({support.bit_length() - 1 for support in freed})

    def _sum_out(self, bits: Iterable[int], *, boldly: bool = False) -> bool:
        """Try the rules on each of these variables, the latest first.

        Args:
            boldly: Make one step even if it turns a variable into a new nonlinear function of
                others. That tangles them, so it waits until nothing else applies.
        """
        graph, before = self._sweeper, len(self.variables)
        if graph is None:
            return False
        for bit in sorted(bits, reverse=True):
            if bit in self.variables and not graph.is_spent and self._release(graph, bit):
                attempt = bit, boldly, *((lit, self.terms[lit]) for lit in self._terms_of(bit))
                if attempt not in self._tried:
                    self._tried.add(attempt)
                    self._apply_rules(graph, bit, boldly)
                if boldly and len(self.variables) < before:
                    break
        return len(self.variables) < before

    def _with(self, literals: list[int], bit: int, value: int) -> list[int]:
        return self.graph.substituted(literals, {self.variables[bit] >> 1: value})

    def _holders(self, bit: int) -> list[int]:
        support = self.graph.support
        return [key for key, literal in self._live.items() if support[literal >> 1] >> bit & 1]

    def _terms_of(self, bit: int) -> list[int]:
        return sorted(self._readers[bit].intersection(self.terms))

    def _release(self, graph: SweptGraph | Diagram, bit: int) -> bool:
        """Rid the live values of a variable, if they only seem to depend on it or can absorb it."""
        graph.work += len(self._live)
        for key in sorted(self._holders(bit), key=self._live.__getitem__):
            old = self._live[key]
            (low,) = self._with([old], bit, FALSE)
            if graph.may_be_equal(low, old) and [low] == self._with([old], bit, TRUE):
                self._live[key] = low
            elif not self._absorb(key, bit):
                return False
        return True

    def _absorb(self, key: int, bit: int) -> bool:
        """Make a live value a bare variable, if it alone holds one, XOR a function of ``bit``."""
        shared = 1 << bit
        for other, literal in self._live.items():
            if other != key:
                shared |= self.graph.support[literal >> 1]
        if (solution := self._solved(self._live[key], shared)) is None:
            return False
        own = self.variables[solution[0]]
        self._replace(solution[0], self.graph.differ(own, solution[1]))
        self._live[key] = own
        return True

    def _change_by(self, bit: int) -> tuple[list[int], list[int], dict[int, int]]:
        """Return a variable's terms, the same where it is zero, and what setting it adds."""
        literals = self._terms_of(bit)
        lows, highs = (self._with(literals, bit, value) for value in (FALSE, TRUE))
        change: dict[int, int] = defaultdict(int)
        for literal, low, high in zip(literals, lows, highs, strict=True):
            change[high] += self.terms[literal]
            change[low] -= self.terms[literal]
        return literals, lows, {lit: angle % TURN for lit, angle in change.items() if lit != FALSE}

    def _drop(self, bit: int, literals: list[int], lows: list[int]) -> None:
        for low, angle in zip(lows, [self.terms.pop(lit) for lit in literals], strict=True):
            self.add_phase(low, angle)
        del self.variables[bit]
        self._readers.pop(bit, None)

    def _apply_rules(self, graph: SweptGraph | Diagram, bit: int, boldly: bool) -> None:
        literals, lows, change = self._change_by(bit)
        graph.work += 50 * len(literals)
        rounding = Rounding()
        if isinstance(graph, Diagram):
            sign = graph.as_sign(change, rounding)
        else:
            sign = as_sign(graph, {lit: rounding.snapped(a) for lit, a in change.items()}, rounding)
        if sign is None or (constant := rounding.snapped(sign[0])) % S_ANGLE:
            return
        condition = sign[1] ^ (constant >= Z_ANGLE)
        is_quarter = bool(constant % Z_ANGLE)
        solution = None if is_quarter else self._solved(condition)
        if not is_quarter and condition != FALSE and solution is None:
            return
        if solution is not None and not boldly and self._tangles(solution[1]):
            return
        self._drop(bit, literals, lows)
        self.drift += rounding.drift
        if is_quarter:
            self.add_phase(TRUE, T_ANGLE)
            self.add_phase(condition, -S_ANGLE)
        elif solution is not None:
            self._replace(*solution)
            del self.variables[solution[0]]

    def _tangles(self, literal: int) -> bool:
        """Whether ``literal`` multiplies variables in a way that no named value does."""
        graph, stack, seen = self.graph, [literal >> 1], set()
        if isinstance(graph, Diagram):
            return False
        while stack:
            node = stack.pop()
            if graph.support[node] and node not in graph.named and node not in seen:
                if graph.kinds[node] == AND:
                    return True
                seen.add(node)
                stack += graph.left[node] >> 1, graph.right[node] >> 1
        return False

    def _solved(self, literal: int, taken: int = 0) -> tuple[int, int] | None:
        """Write ``literal`` as a variable, not one of ``taken``, XOR a function of the others."""
        for bit in sorted(set_bits(self.graph.support[literal >> 1] & ~taken), reverse=True):
            (low,), (high,) = (self._with([literal], bit, value) for value in (FALSE, TRUE))
            if low == high ^ 1:
                return bit, low
        return None

    def _replace(self, bit: int, value: int) -> None:
        keys, literals = self._holders(bit), self._terms_of(bit)
        angles = [self.terms.pop(literal) for literal in literals]
        images = self._with([*literals, *(self._live[key] for key in keys)], bit, value)
        self._live.update(zip(keys, images[len(literals) :], strict=True))
        for image, angle in zip(images, angles, strict=False):
            self.add_phase(image, angle)

    def _last_resorts(self) -> bool:
        """Take a bold step, if need be after changing variables so that outputs hold one each."""
        if self._sum_out(self.variables, boldly=True):
            return True
        if self._sweeper is None or self._sweeper.is_spent:
            return False
        taken = 0
        for line in self._live:
            if solution := self._solved(self._live[line], taken):
                bit, rest = solution
                taken |= 1 << bit
                if rest != FALSE:
                    self._replace(bit, self.graph.differ(self.variables[bit], rest))
        return self._sum_out(self.variables, boldly=True)


def _earliest_order(source: PathSum) -> list[int]:
    """Place each derived atom right after its latest variable, so that old values die early."""
    latest = {variable: variable for variable in source.variables}
    for atom, (forms, _) in source.definitions.items():
        latest[atom] = max((latest.get(read, 0) for form in forms for read in form), default=0)
    return sorted(latest, key=lambda atom: (latest[atom], atom))
