"""How long TODD runs on which sets of T gates."""

from functools import reduce
from operator import or_, xor

import numpy as np

from ...core.gates import Gate
from ...core.gf2.bits import random_state, set_bits
from ...core.gf2.span import Span
from ...core.linear_networks import mirrored
from ...core.network import Array, Network
from ...phases.t_count.commuting_rotations import MIN_TERMS, reduce_rotations
from ...phases.t_count.polynomial_products import with_fast_product
from ...phases.t_count.todd import MAX_VARIABLES, odd_parities, todd
from ...rewriting.scheduling import scheduled
from ...synthesis.diagonal.parity_layers import parity_layers
from ..context import Context
from ..effort import QUICK
from ..linear.matrices import synthesize_matrix

# Work is in steps of about a nanosecond: for a whole network, and for each T gate of a set.
_WORK = 8 * 10**9
_WORK_A_TERM = 2 * 10**7
_MAX_GATES = 200_000
_MAX_SWEEPS = 4
_MAX_TERMS = 900
_MAX_RESTARTS = 30
_PATIENCE = 8
# The shortest identity has 15 T gates on 4 variables, so a set that shrinks has this many more
# parities than variables.
_MIN_DEPENDENCIES = MIN_TERMS - 4


def reduce_t_count(network: Network, context: Context) -> Network:
    """Return an equivalent network with no more T gates, and often many more CX."""
    if len(network) > _MAX_GATES:
        return network
    reducer = _Reducer(context)

    def linear(matrix: Array) -> list[Gate]:
        return list(scheduled(synthesize_matrix(matrix, context.at(QUICK))))

    def build(terms: dict[int, int]) -> list[Gate]:
        lines = list(set_bits(reduce(or_, terms, 0)))
        index = {line: local for local, line in enumerate(lines)}
        local = {sum(1 << index[at] for at in set_bits(p)): angle for p, angle in terms.items()}
        return [gate.on(lines) for gate in parity_layers(local, len(lines), linear)]

    # Read backwards, the layers are cut in other places, and so they are after each gain.
    for turn in range(_MAX_SWEEPS):
        source = mirrored(network) if turn % 2 else network
        if (reduced := reduce_rotations(source, reducer, build)) is not source:
            network = mirrored(reduced) if turn % 2 else reduced
        elif turn:
            break
    return network


class _Reducer:
    def __init__(self, context: Context) -> None:
        self._context, self._state, self._work = context, random_state(context.options.seed), _WORK
        self._known: dict[bytes, list[int]] = {}

    def __call__(self, parities: list[int]) -> list[int]:
        if self._work <= 0 or self._context.budget.exhausted:
            return parities
        lines = reduce(or_, parities).bit_count()
        if len(parities) > 2 * lines and (faster := with_fast_product(parities)) is not None:
            # Its CCZ gates share no T gate yet, and TODD takes at least one off each.
            if 6 * len(faster := odd_parities(faster)) < 8 * len(parities):
                parities = min(parities, self._in_parts(faster), key=len)
        return self._in_parts(parities)

    def _in_parts(self, parities: list[int]) -> list[int]:
        """Reduce runs of parities that are few enough, and span few enough variables."""
        result: list[int] = []
        basis: list[int] = []
        part: list[int] = []
        span = Span()
        for parity in parities:
            outside, coordinates = span.reduce(parity)
            if len(part) == _MAX_TERMS or (outside and len(basis) == MAX_VARIABLES):
                result += self._reduced(part, basis)
                span, basis, part, outside = Span(), [], [], parity
            if outside:
                coordinates = 1 << len(basis)
                span.add(parity, coordinates)
                basis.append(parity)
            part.append(coordinates)
        return odd_parities(result + self._reduced(part, basis))

    def _reduced(self, part: list[int], basis: list[int]) -> list[int]:
        start = best = np.array(part, dtype=np.int64)
        key = start.tobytes()
        if key not in self._known and len(part) - len(basis) >= _MIN_DEPENDENCIES:
            stop = self._work - min(_WORK_A_TERM * len(part), self._work // 2)
            for _ in range(_MAX_RESTARTS):
                found, spent = todd(start, len(basis), _PATIENCE, self._work // 2, self._state)
                best, self._work = min(best, found, key=len), self._work - spent
                self._context.budget.spend(spent)
                if best is start or self._work < stop or self._context.budget.exhausted:
                    break
            self._known[key] = best.tolist()
        masks = self._known.get(key, part)
        return [reduce(xor, (basis[index] for index in set_bits(mask))) for mask in masks]
