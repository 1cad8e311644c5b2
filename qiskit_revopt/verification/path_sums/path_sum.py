"""``PathSum``: a circuit as a sum over paths (Amy, arXiv:1805.06908), with named values.

An *atom* is the constant 1, an input, a summed variable or a function of earlier atoms, and
a *form* is an XOR of atoms. Naming each nonlinear value keeps carry chains small, where
polynomials in the inputs would explode.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import xor

from ...core.gates import TURN
from ...core.gf2.bits import set_bits
from ..numeric.rounding import Rounding
from .tables import ClosedSum, Parities, close_sum

Form = frozenset[int]
ZERO: Form = frozenset()
ONE: Form = frozenset([0])

_LONGEST_FORM = 48
_MAX_TABLE_BITS = 14
_MAX_SUMMED = 7
_TABLE_BUDGET = 1 << 26
# A variable that stays open gathers terms, and reading them again at each gate would take quadratic
# time. Past a few, only so many are read: at first, and for each phase that is added.
_FEW_TERMS, _FIRST_READS, _READS_PER_PHASE = 32, 1 << 20, 4


class PathSum(Rounding):
    """The state that sums, over all ``variables``, the basis state ``values`` with a phase.

    A positive factor is left out, which unitarity fixes.

    Attributes:
        inputs: The lines that are not ``fixed``. Line ``i`` starts as atom ``i + 1``.
        terms: The phase, as an angle on each form; ``ONE`` holds the global phase.
        definitions: Each derived atom's forms, and its XOR of products of them, as masks.
        open: The variables that no derived atom reads, each with the forms of its terms.
    """

    one = ONE

    def __init__(self, num_lines: int, fixed: Mapping[int, int]) -> None:
        super().__init__()
        self.inputs = [line for line in range(num_lines) if line not in fixed]
        self.values = [frozenset([line + 1]) for line in range(num_lines)]
        for line, value in fixed.items():
            self.values[line] = ONE if value else ZERO
        self.terms: dict[Form, int] = {}
        self.definitions: dict[int, tuple[tuple[Form, ...], tuple[int, ...]]] = {}
        self.variables: set[int] = set()
        self.open: dict[int, dict[Form, None]] = {}
        self._last_atom = num_lines
        self._atoms: dict[tuple[tuple[Form, ...], tuple[int, ...]], int] = {}
        self._holders: dict[int, set[int]] = {}  # lines that may hold an open variable
        self._closed: dict[tuple[Parities, int, int], ClosedSum | None] = {}
        self._table_work, self._reads_left = 0, _FIRST_READS
        # The atoms that each line has met since it last took a variable; none if it has none.
        self._met: list[set[int]] = [set() for _ in self.values]

    def value(self, line: int) -> Form:
        return self.values[line]

    def is_news(self, line: int, other: int) -> bool:
        """Whether a gate with ``other`` would make the table that closes ``line`` larger."""
        return not self.values[other] <= self._met[line]

    def meet(self, line: int, forms: Iterable[Form]) -> None:
        self._met[line].update(*forms)

    def open_in(self, form: Form) -> list[int]:
        return [atom for atom in form if atom in self.open]

    def turn(self, form: Form, angle: int) -> None:
        if 0 in form:
            self.terms[ONE] = (self.terms.get(ONE, 0) + angle) % TURN
            form, angle = form - ONE, -angle
        if not form:
            return
        self._reads_left += _READS_PER_PHASE
        old = self.terms.pop(form, 0)
        if new := self.snapped(old + angle):
            self.terms[form] = new
        if bool(new) != bool(old):
            for variable in self.open_in(form):
                if new:
                    self.open[variable][form] = None
                else:
                    del self.open[variable][form]

    def add_phases(self, forms: Sequence[Form], phases: Parities) -> None:
        for mask, angle in phases:
            self.turn(reduce(xor, [forms[bit] for bit in set_bits(mask)]), angle)

    def assign(self, line: int, form: Form) -> None:
        self.values[line] = self.named(form) if len(form) > _LONGEST_FORM else form
        for variable in self.open_in(form):
            self._holders[variable].add(line)

    def named(self, form: Form) -> Form:
        """Return ``form`` with all but its open variables as one atom."""
        variables = self.open_in(form)
        rest = form.difference(variables)
        return self._atom((rest,), (1,)).union(variables) if len(rest) > 1 else form

    def branch(self, line: int) -> None:
        """Apply H: the line takes a new variable."""
        self._last_atom += 1
        variable = self._last_atom
        self.variables.add(variable)
        self.open[variable], self._holders[variable] = {}, {line}
        old, new = self.values[line], frozenset([variable])
        self.values[line] = new
        self._met[line].clear()
        for form, angle in ((old, TURN // 4), (new, TURN // 4), (old ^ new, -TURN // 4)):
            self.turn(form, angle)

    def product(self, forms: Iterable[Form]) -> Form:
        """Return the AND of ``forms``."""
        factors = tuple(dict.fromkeys(form for form in forms if form != ONE))
        if ZERO in factors:
            return ZERO
        return self.function(factors, ((1 << len(factors)) - 1,))

    def function(self, forms: Sequence[Form], monomials: tuple[int, ...]) -> Form:
        """Return an XOR of products of ``forms``. Variables that enter linearly stay open."""
        multiplied = reduce(int.__or__, [mask for mask in monomials if mask & mask - 1], 0)
        result, inside = ZERO, []
        for mask in monomials:
            form = forms[mask.bit_length() - 1] if mask else ONE
            if mask & multiplied or (multiplied and mask and not self.open_in(form)):
                inside.append(mask)
            else:
                result ^= form
        if inside:
            used = reduce(int.__or__, inside)
            read = tuple(form if used >> bit & 1 else ZERO for bit, form in enumerate(forms))
            result ^= self._atom(read, tuple(inside))
        return result

    def close(self, line: int) -> ClosedSum | None:
        """Sum out a variable that only ``line`` holds, if the line is then classical in a frame.

        The caller owes the line that frame.
        """
        for variable in sorted(self.open_in(self.values[line]), reverse=True):
            if self._lines_with(variable) == {line} and self._may_read(variable):
                group = self._with_finished(variable)
                for summed in [group, [variable]] if len(group) > 1 else [group]:
                    if closed := self._close(line, summed):
                        return closed
        return None

    def _may_read(self, variable: int) -> bool:
        if (count := len(self.open[variable])) <= _FEW_TERMS:
            return True
        if count > self._reads_left:
            return False
        self._reads_left -= count
        return True

    def _atom(self, forms: tuple[Form, ...], monomials: tuple[int, ...]) -> Form:
        atom = self._atoms.setdefault((forms, monomials), self._last_atom + 1)
        if atom > self._last_atom:
            self._last_atom = atom
            self.definitions[atom] = forms, monomials
            for form in forms:
                for variable in self.open_in(form):
                    del self.open[variable], self._holders[variable]
        return frozenset([atom])

    def _lines_with(self, variable: int) -> set[int]:
        lines = {line for line in self._holders[variable] if variable in self.values[line]}
        self._holders[variable] = lines
        return lines

    def _with_finished(self, variable: int) -> list[int]:
        """Return ``variable`` and those linked to it by terms that no line holds any more."""
        group, seen = [variable], {variable}
        for member in group:
            if member != variable and not self._may_read(member):
                return [variable]
            for other in sorted(set(self.open_in(ZERO.union(*self.open[member]))) - seen):
                seen.add(other)
                if not self._lines_with(other):
                    group.append(other)
            if len(group) > 1 + _MAX_SUMMED:
                return [variable]
        return group

    def _close(self, line: int, summed: list[int]) -> ClosedSum | None:
        forms = list(dict.fromkeys(form for variable in summed for form in self.open[variable]))
        # Count in the line's value, in place of the variable that it holds.
        offset = self.values[line] - {summed[0]}
        shifted = [form ^ offset if summed[0] in form else form for form in forms]
        variables = [*summed, *sorted(set(self.open_in(ZERO.union(*shifted))).difference(summed))]
        basis = [frozenset([variable]) for variable in variables]
        masks = _coordinates([form - ONE for form in shifted], basis)
        if masks is None:
            return None
        angles = [self.terms[form] for form in forms]
        signed = (-a % TURN if 0 in form else a for form, a in zip(shifted, angles, strict=True))
        key = tuple(sorted(zip(masks, signed, strict=True))), len(basis), len(summed) - 1
        if key not in self._closed:
            if self._table_work > _TABLE_BUDGET and len(basis) > 6:
                return None
            self._table_work += 1 << len(basis)
            self._closed[key] = close_sum(*key)
        if (closed := self._closed[key]) is None:
            return None
        for form, angle, moved in zip(forms, angles, shifted, strict=True):
            self.turn(form, -angle)
            if 0 in moved:
                self.turn(ONE, angle)
        for variable in summed:
            self.variables.remove(variable)
            del self.open[variable], self._holders[variable]
        self.add_phases(basis[len(summed) :], closed.phases)
        self.assign(line, self.function(basis[len(summed) :], closed.monomials))
        self._met[line].clear()
        self.drift += closed.error
        return closed


def _coordinates(forms: list[Form], basis: list[Form]) -> list[int] | None:
    """Return each form as a mask of ``basis``, which starts as single atoms and is extended."""
    bit_of = {min(form): 1 << bit for bit, form in enumerate(basis)}
    variables = frozenset(bit_of)
    rests = [form - variables for form in forms]
    reduced: dict[int, tuple[Form, int]] = {}
    mask_of = {}
    for rest in sorted(dict.fromkeys(rests), key=len):
        left, mask = rest, 0
        while left and (pivot := max(left)) in reduced:
            left, mask = left ^ reduced[pivot][0], mask ^ reduced[pivot][1]
        if left:
            reduced[pivot], mask = (left, mask | 1 << len(basis)), 1 << len(basis)
            basis.append(rest)
        if len(basis) > _MAX_TABLE_BITS:
            return None
        mask_of[rest] = mask
    return [
        mask_of[rest] + sum(map(bit_of.__getitem__, form & variables))
        for form, rest in zip(forms, rests, strict=True)
    ]
