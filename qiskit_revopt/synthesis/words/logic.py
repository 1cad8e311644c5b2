"""``Logic``: a graph that sees through the usual spellings of one AND.

A function of three values needs one AND fewer than its degree. So choice and majority take one,
however they are written, and ``a & b``, ``a & ~b`` and ``a | b`` share theirs.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from ...core.gf2.bits import set_bits
from ...core.gf2.graph import FALSE, TRUE, Graph

# Truth tables on three variables: of each, and of the constant.
_VARIABLES, _ONE = (0xAA, 0xCC, 0xF0), 0xFF
# Up to three literals, and a truth table on them.
_Local = tuple[tuple[int, ...], int]


class Sum(NamedTuple):
    """``bits`` are those of ``constant`` plus weighted literals, none of which is negated."""

    terms: list[tuple[int, int]]
    constant: int
    bits: list[int]


class Logic(Graph):
    """A graph for words to be built in.

    Attributes:
        refuse: Is told where an operation has no value, and what Python raises there.
        sums: Each sum that was built, for those who would rather have it whole.
    """

    def __init__(self) -> None:
        super().__init__()
        self.refuse: Callable[[int, Exception], None] = _raise_if_certain
        self.sums: list[Sum] = []
        self._planes: dict[tuple[int, ...], int] = {}
        self._locals: dict[int, _Local] = {}

    def both(self, a: int, b: int) -> int:
        first, second = self._keys[a >> 1], self._keys[b >> 1]
        if not first or not second or first == second:
            return super().both(a, b)
        plane = tuple(sorted((first, second, first ^ second))[:2])
        if (known := self._planes.get(plane)) is None:
            known = self._planes[plane] = super().both(a, b)
            return known
        basis, tables = [self.left[known >> 1], self.right[known >> 1]], _VARIABLES
        table = self._table(a, basis) & self._table(b, basis) ^ tables[0] & tables[1]
        return self.differ(known, self._affine(table, basis))

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def choose(self, condition: int, if_true: int, if_false: int) -> int:
        if if_false >> 1 in (FALSE, condition >> 1):
            if_false = TRUE if if_false in (TRUE, condition ^ 1) else FALSE
            return self.both(condition, if_true ^ if_false) ^ if_false
        if if_true >> 1 in (FALSE, condition >> 1):
            return self.choose(condition ^ 1, if_false, if_true)
        return self.differ(if_false, self.both(condition, self.differ(if_true, if_false)))

    def balanced(self, literals: Sequence[int]) -> int:
        """Return the AND of ``literals``, in the fewest layers."""
        layer = [literal for literal in dict.fromkeys(literals) if literal != TRUE]
        while len(layer) > 1:
            pairs = [self.both(a, b) for a, b in zip(layer[::2], layer[1::2], strict=False)]
            layer = pairs + layer[2 * len(pairs) :]
        return layer[0] if layer else TRUE

    def bitwise(self, a: int, b: int, is_and: bool) -> int:
        """Return the AND or XOR, as one AND if with its operands it is a quadratic of three."""
        combine = self.both if is_and else self.differ
        if a <= TRUE or b <= TRUE:
            return combine(a, b)
        for first, second in product(self._views(a), self._views(b)):
            basis = list[int]()
            try:
                left, right = self._moved(first, basis), self._moved(second, basis)
            except IndexError:  # more than three variables
                continue
            table = left & right if is_and else left ^ right
            if table in _affine_tables():
                return self._affine(table, basis)
            result = combine(a, b)
            count = is_and + (len(first[0]) > 1) + (len(second[0]) > 1)
            if count > 1 and (form := _quadratic_tables().get(table)):
                u, v, rest = (self._affine(each, basis) for each in form)
                result = self.differ(self.both(u, v), rest)
            self._locals.setdefault(result >> 1, (tuple(basis), table ^ _ONE * (result & 1)))
            return result
        return combine(a, b)

    def _views(self, literal: int) -> list[_Local]:
        alone = (literal,), _VARIABLES[0]
        if (local := self._locals.get(literal >> 1)) is None:
            return [alone]
        return [(local[0], local[1] ^ _ONE * (literal & 1)), alone]

    def _moved(self, local: _Local, basis: list[int]) -> int:
        return _substituted(local[1], tuple([self._table(each, basis) for each in local[0]]))

    def _table(self, literal: int, basis: list[int]) -> int:
        """Return the table of ``literal`` on ``basis``, which it joins if it is independent."""
        spanned = {0: 0}
        for each, table in zip(basis, _VARIABLES, strict=False):
            key, table = self._keys[each >> 1], table ^ _ONE * (each & 1)
            spanned |= {known ^ key: value ^ table for known, value in spanned.items()}
        if (found := spanned.get(self._keys[literal >> 1])) is not None:
            return found ^ _ONE * (literal & 1)
        basis.append(literal)
        return _VARIABLES[len(basis) - 1]

    def _affine(self, table: int, basis: Sequence[int]) -> int:
        terms = _affine_tables()[table]
        return self.parity(basis[at] for at in set_bits(terms >> 1)) ^ terms & 1


def _raise_if_certain(where: int, error: Exception) -> None:
    if where == TRUE:
        raise error


@cache
def _affine_tables() -> dict[int, int]:
    """For each affine table, a mask of its constant and its variables."""
    tables = {0: 0}
    for at, term in enumerate((_ONE, *_VARIABLES)):
        tables |= {table ^ term: mask | 1 << at for table, mask in tables.items()}
    return tables


@cache
def _quadratic_tables() -> dict[int, tuple[int, int, int]]:
    """For each table of one AND, the affine ``u, v, w`` with the fewest terms in ``u·v + w``."""
    affine = _affine_tables()
    forms = sorted(
        product(affine, repeat=3), key=lambda form: -sum((affine[t] >> 1).bit_count() for t in form)
    )
    return {u & v ^ w: (u, v, w) for u, v, w in forms}


@cache
def _substituted(table: int, variables: tuple[int, ...]) -> int:
    rows = (sum((each >> row & 1) << at for at, each in enumerate(variables)) for row in range(8))
    return sum((table >> inner & 1) << row for row, inner in enumerate(rows))
