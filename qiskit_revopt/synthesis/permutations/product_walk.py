"""Add any Boolean function to a line, with Toffoli and CNOT gates only and no spare line.

Toffoli gates walk the input lines through ever new functions. Products of two lines that are
live together can be added to the target, and each step on ``m`` lines brings ``m - 3`` new
independent ones. Once they span the wanted function, Gaussian elimination says which to add;
all products with one line take a single Toffoli gate between CNOTs. The quantum cost is
about ``3 * 2**m``, where an exclusive sum of products pays for many wide gates.

Functions are Python integers, with bit ``x`` the value at ``x``.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from ...core.gates import Gate, cnot, toffoli
from ...core.gf2.bits import random_below, set_bits
from ...core.gf2.span import Span
from ...core.gf2.spectra import packed
from ...core.network import Array

MIN_INPUTS = 4
_SAMPLES = 12
# Up to this many inputs, every last step is tried in case one happens to finish the job.
_MAX_LUCKY_INPUTS = 8

# A step ``line ^= first & second``, as positions among the inputs.
_Step = tuple[int, int, int]


def add_functions(
    functions: dict[int, int],
    inputs: Sequence[int],
    generator: Array,
    *,
    loose: Iterable[int] = (),
    slack: Iterable[int] = (),
) -> list[Gate]:
    """Return gates that add each of ``functions`` to the line that is its key.

    A function of odd weight takes one gate controlled by all of ``inputs``.

    Args:
        inputs: At least ``MIN_INPUTS`` lines. Bit ``i`` of an argument is ``inputs[i]``.
        loose: Inputs that may be left holding other functions of the inputs.
        slack: Functions of even weight, any sum of which may be added as well.
    """
    corner = 1 << (1 << len(inputs)) - 1
    odd = [target for target, function in functions.items() if function.bit_count() % 2]
    fan_out = [cnot(odd[0], other) for other in odd[1:]]
    gates = [*fan_out, toffoli(odd[0], inputs), *fan_out] if odd else []
    wanted = {line: f ^ corner * (line in odd) for line, f in functions.items()}

    walk = _Walk(len(inputs), slack, generator)
    kept = walk.cover(list(wanted.values()), [inputs.index(line) for line in loose])
    steps = [toffoli(inputs[line], (inputs[a], inputs[b])) for line, a, b in walk.steps]
    sums = [walk.additions(function, inputs, target) for target, function in wanted.items()]
    for time in range(len(steps) + 1):
        gates += [gate for additions in sums for gate in additions[time]]
        gates += steps[time : time + 1]
    return gates + steps[kept:][::-1]


class _Walk:
    """The steps so far. A version is a line's value between two steps that change it.

    A term is the product of two versions, or one version alone; term 0 is the constant.
    """

    def __init__(self, width: int, slack: Iterable[int], generator: Array) -> None:
        self.steps: list[_Step] = []
        self._width, self._generator = width, generator
        self._values = [packed(np.arange(1 << width) >> line & 1) for line in range(width)]
        self._versions = list(range(width))
        self._terms: dict[frozenset[int], int] = {frozenset(): 1}
        self._identities: list[int] = []
        self._span = Span()
        for vector in slack:
            self._span.add(vector, 0)
        self._span.add((1 << (1 << width)) - 1, 1)
        for line in range(width):
            self._add_terms(line, range(line + 1))

    def cover(self, functions: list[int], loose: list[int]) -> int:
        """Walk until the terms span ``functions``; return how many first steps may stay."""
        width, kept = self._width, 0
        best_gain = width - 3
        while any(lacking := list(map(self._span.outside, functions))):
            lines = loose or list(range(width))
            steps = [
                (line, a, b)
                for line in lines
                for a, b in combinations(range(width), 2)
                if a != line != b
            ]
            missing = (1 << width) - 1 - self._span.rank
            is_close = width <= _MAX_LUCKY_INPUTS and missing <= best_gain + 9
            best, best_score = steps[0], -1
            for _ in range(len(steps) if is_close else min(_SAMPLES, len(steps))):
                step = steps.pop(random_below(self._generator, len(steps)))
                score = self._score(step, lacking if is_close else None)
                if score > best_score:
                    best, best_score = step, score
                if best_score >= best_gain + is_close:
                    break
            # A step that stays costs half as much, so it may bring fewer terms.
            if loose and 3 * best_score < 2 * min(best_gain, missing):
                loose = []
                continue
            self._take(best)
            kept += bool(loose)
        return kept

    def additions(self, function: int, inputs: Sequence[int], target: int) -> list[list[Gate]]:
        """Return the gates on ``target`` before each step, and after the last."""
        terms = self._lightened(self._span.reduce(function)[1])
        names = list(self._terms)
        pending = {names[index] for index in set_bits(terms)}
        line_of = dict(enumerate(inputs))

        def partners(version: int) -> list[int]:
            return [v for v in line_of if v != version and frozenset((v, version)) in pending]

        def flushed(version: int) -> list[Gate]:
            """Add all pending terms of ``version``, as one line times a parity."""
            gates: list[Gate] = []
            centre, others = version, partners(version)
            if len(others) == 1:
                centre, others = others[0], partners(others[0])
            pending.difference_update(frozenset((centre, other)) for other in others)
            middle = [cnot(line_of[v], target) for v in {centre, version} if {v} in pending]
            pending.difference_update((frozenset((centre,)), frozenset((version,))))
            if others:
                holder = line_of[others[0] if centre == version else others[-1]]
                parity = [cnot(line_of[v], holder) for v in others if line_of[v] != holder]
                gates = [*parity, toffoli(target, (line_of[centre], holder)), *parity]
            return middle + gates

        result = []
        versions = list(range(self._width))
        for time, (line, _, _) in enumerate(self.steps):
            result.append(flushed(versions[line]))
            line_of[self._width + time] = line_of.pop(versions[line])
            versions[line] = self._width + time
        last = [toffoli(target)] if terms & 1 else []
        while left := [v for v in versions if partners(v) or {v} in pending]:
            last += flushed(max(left, key=lambda version: len(partners(version))))
        return [*result, last]

    def _score(self, step: _Step, lacking: list[int] | None) -> int:
        """Return how many independent terms a step brings, or more than any if it ends the walk.

        Args:
            lacking: The part of each function that is outside the span.
        """
        values = self._values
        value = values[step[0]] ^ values[step[1]] & values[step[2]]
        gained = Span()
        for line, other in enumerate(values):
            if line not in step:
                gained.add(self._span.outside(value & other), 0)
        ends = lacking is not None and not any(map(gained.outside, lacking))
        return self._width if ends else gained.rank

    def _take(self, step: _Step) -> None:
        line, first, second = step
        old, a, b = (self._versions[each] for each in step)
        self._versions[line] = new = self._width + len(self.steps)
        self._values[line] ^= self._values[first] & self._values[second]
        self.steps.append(step)
        self._add_terms(line, range(self._width))
        for before, after in ((old, new), (a, a), (b, b)):  # new = old + ab, times 1, a and b
            pairs = (old, before), (new, after), (a, b)
            self._identities.append(sum(self._terms[frozenset(pair)] for pair in pairs))

    def _add_terms(self, line: int, others: Iterable[int]) -> None:
        for other in others:
            term = 1 << len(self._terms)
            self._terms[frozenset((self._versions[line], self._versions[other]))] = term
            self._span.add(self._values[line] & self._values[other], term)

    def _lightened(self, terms: int) -> int:
        """Trade products for fewer or for lone versions, which cost a CNOT at most."""
        products = sum(term for name, term in self._terms.items() if len(name) == 2)

        def weight(terms: int) -> int:
            return terms.bit_count() + 3 * (terms & products).bit_count()

        for _ in range(3):
            for identity in self._identities:
                terms = min(terms, terms ^ identity, key=weight)
        return terms
