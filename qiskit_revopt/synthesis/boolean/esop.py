"""Exclusive sums of products (Mishchenko and Perkowski, Reed-Muller Workshop, 2001).

The first cover takes the best Shannon or Davio expansion at each node. Then pairs of cubes at
distance 2 to 4 are rewritten as that many others (EXORLINK), which is kept if the merges that
follow leave the cover no dearer. The outputs count as one more variable, so they share cubes.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...core.costs import CX, PRICE_CAP, CostModel
from ...core.gates import Gate, cnot, toffoli
from ...core.gf2.bits import popcount, random_below, random_state, set_bits
from ...core.gf2.spectra import REED_MULLER, packed, transform
from ...core.network import Array
from ...core.runtime.kernel import kernel

_WORK_A_CALL = 1 << 24
# Past this many sub-functions, an expansion is chosen by counting ones and not by trying all.
_MAX_NODES = 100_000

# Rows of a cover: the variables that may be 0, those that may be 1, and the outputs. Adding two
# cubes that differ in one place is then XOR. A cube with no outputs is dead.
_ZEROS, _ONES, _OUTPUTS = range(3)
_SIZE, _NEXT, _DONE = range(3)


class EsopLimits(NamedTuple):
    """Rounds without a gain, cube comparisons in all, and how far apart a pair may be."""

    patience: int = 6
    work: int = 1 << 25
    distance: int = 4


_USUAL = EsopLimits()


class Cube(NamedTuple):
    """A product of literals, and the outputs that it is added to, as bit masks."""

    positive: int
    negative: int
    outputs: int = 1


def esop_of_table(
    values: Array,
    care: Array | None = None,
    *,
    cost: CostModel = CX,
    limits: EsopLimits = _USUAL,
    seed: int = 0,
) -> list[Cube]:
    """Return few, cheap cubes whose XOR at ``x`` is ``values[x]``, on the bits ``care[x]``.

    >>> esop_of_table(np.array([0, 0, 3, 0]))
    [Cube(positive=2, negative=1, outputs=3)]
    """
    num_inputs = len(values).bit_length() - 1
    fillings = [values] if care is None else [values & care, filled(values, care)]
    covers = []
    for filling in fillings:
        expander = _Expander()
        cubes = [
            Cube(positive, negative, 1 << output)
            for output in set_bits(int(np.bitwise_or.reduce(filling)))
            for positive, negative in expander.cubes(packed(filling >> output & 1), num_inputs)
        ]
        covers.append(minimise_esop(cubes, cost=cost, limits=limits, seed=seed))
    prices = _prices(cost)
    return min(covers, key=lambda cubes: sum(prices[(p | n).bit_count()] for p, n, _ in cubes))


def reed_muller_cubes(values: Array) -> list[Cube]:
    """Return the one cover that has no negative literal."""
    spectrum = transform(values, REED_MULLER)
    return [Cube(row, 0, int(spectrum[row])) for row in np.flatnonzero(spectrum).tolist()]


def table_of_cubes(cubes: Iterable[Cube], size: int) -> Array:
    """Return the ``size`` values of the function that the cubes add up to."""
    width = size.bit_length() - 1
    values = np.zeros((2,) * width, dtype=np.int64)
    for positive, negative, outputs in cubes:
        fixed, bits = positive | negative, reversed(range(width))
        values[tuple(positive >> b & 1 if fixed >> b & 1 else slice(None) for b in bits)] ^= outputs
    return values.reshape(-1)


def filled(values: Array, care: Array) -> Array:
    """Return ``values`` with its don't-care bits set so as to need few variables and products."""
    if not care.any():
        return np.zeros_like(values)
    if (care == care[0]).all():
        return values & care
    half = len(values) // 2
    low, high, low_care, high_care = values[:half], values[half:], care[:half], care[half:]
    borrowed = high_care & ~low_care & ~np.bitwise_or.reduce((low ^ high) & low_care & high_care)
    low = filled(low & low_care | high & borrowed, low_care | borrowed)
    return np.concatenate((low, low ^ filled(low ^ high, high_care)))


def minimise_esop(
    cubes: Iterable[Sequence[int]],
    *,
    cost: CostModel = CX,
    limits: EsopLimits = _USUAL,
    seed: int = 0,
) -> list[Cube]:
    """Return an equal cover that is no dearer. Masks have at most 63 bits."""
    joined: dict[tuple[int, int], int] = {}
    for positive, negative, outputs in cubes:
        joined[positive, negative] = joined.get((positive, negative), 0) ^ outputs
    rows = [(~positive, ~negative, outputs) for (positive, negative), outputs in joined.items()]
    live = np.array(rows, dtype=np.int64).reshape(-1, 3)
    live = live[live[:, _OUTPUTS] != 0]
    prices, state = _prices(cost), random_state(seed)
    fan_out = 16 * cost.toffoli(1, 1) + 1
    work = idle = 0
    while len(live) > 1 and idle < limits.patience and work < limits.work:
        cover = np.zeros((3, 2 * len(live) + 64), dtype=np.int64)
        cover[:, : len(live)] = live.T
        scratch = np.zeros(2 * cover.size, dtype=np.int64)
        progress = np.array([len(live), 0, 0])
        farthest = min(2 + idle % 3, limits.distance)
        gain = 0
        while progress[_NEXT] < len(live) and work + progress[_DONE] < limits.work:
            gain += _relink(cover, len(live), farthest, prices, fan_out, state, scratch, progress)
        work += int(progress[_DONE])
        idle = 0 if gain else idle + 1
        live = cover[:, : progress[_SIZE]].T
        live = live[live[:, _OUTPUTS] != 0]
    return sorted(Cube(~zeros, ~ones, outputs) for zeros, ones, outputs in live.tolist())


def esop_gates(cubes: Iterable[Cube], inputs: Sequence[int], targets: Sequence[int]) -> list[Gate]:
    """Return Toffoli gates that add the cubes to ``targets``.

    The cubes that several outputs share are computed once, between CNOTs.
    """
    groups: dict[int, list[tuple[list[int], list[int]]]] = {}
    gates = []
    for positive, negative, outputs in cubes:
        controls = [inputs[i] for i in set_bits(positive)], [inputs[i] for i in set_bits(negative)]
        if (positive | negative).bit_count() > 1:
            groups.setdefault(outputs, []).append(controls)
        else:
            gates += [toffoli(targets[output], *controls) for output in set_bits(outputs)]
    for outputs, members in sorted(groups.items()):
        first, *others = (targets[output] for output in set_bits(outputs))
        copies = [cnot(first, other) for other in others]
        gates += [*copies, *(toffoli(first, *controls) for controls in members), *copies]
    return gates


def _prices(cost: CostModel) -> Array:
    """Return a cube's price by its literals, with a line to borrow. Fewer literals break ties."""
    prices = [min(cost.toffoli(size, 1), PRICE_CAP) for size in range(65)]
    return 16 * np.array(prices, dtype=np.int64) + 4 + np.arange(65)


class _Expander:
    """Pseudo-Kronecker covers of packed truth tables, with shared sub-functions solved once."""

    def __init__(self) -> None:
        self._choices: dict[tuple[int, int], tuple[int, int]] = {}

    def cubes(self, function: int, width: int) -> list[tuple[int, int]]:
        if function == 0 or function.bit_count() == 1 << width:
            return [(0, 0)] if function else []
        self._size(function, width)
        bit = 1 << width - 1
        low, high, both = _cofactors(function, width)
        expansions = (
            ((high, 0, 0), (both, 0, bit)),
            ((low, 0, 0), (both, bit, 0)),
            ((low, 0, bit), (high, bit, 0)),
        )
        return [
            (positive | more_positive, negative | more_negative)
            for part, more_positive, more_negative in expansions[self._choices[function, width][1]]
            for positive, negative in self.cubes(part, width - 1)
        ]

    def _size(self, function: int, width: int) -> int:
        """Return the number of cubes, and note which of the three cofactors is left out."""
        if function == 0 or function.bit_count() == 1 << width:
            return int(function != 0)
        if (function, width) not in self._choices:
            parts = _cofactors(function, width)
            if len(self._choices) < _MAX_NODES:
                weights = [self._size(part, width - 1) for part in parts]
            else:
                weights = [part.bit_count() for part in parts]
            dropped = weights.index(max(weights))
            size = self._size(parts[dropped - 1], width - 1)
            size += self._size(parts[dropped - 2], width - 1)
            self._choices[function, width] = size, dropped
        return self._choices[function, width][0]


def _cofactors(function: int, width: int) -> tuple[int, int, int]:
    half = 1 << width - 1
    low, high = function & ((1 << half) - 1), function >> half
    return low, high, low ^ high


@kernel
def _price(zeros: int, ones: int, outputs: int, prices: Array, fan_out: int) -> int:
    return prices[popcount(zeros ^ ones)] + fan_out * (popcount(outputs) - 1)


@kernel
def _relink(
    cover: Array,
    count: int,
    farthest: int,
    prices: Array,
    fan_out: int,
    state: Array,
    killed: Array,
    progress: Array,
) -> int:
    """Try each of the first ``count`` cubes against the later ones. Return the saving."""
    saving, stop = 0, progress[_DONE] + _WORK_A_CALL
    while progress[_NEXT] < count and progress[_DONE] < stop:
        i = progress[_NEXT]
        progress[_NEXT] += 1
        progress[_DONE] += progress[_SIZE] - i
        for j in range(i + 1, progress[_SIZE]):
            size = progress[_SIZE]
            if cover[_OUTPUTS, i] == 0 or size + 4 > cover.shape[1]:
                break
            # Bit 63 stands for the outputs.
            places = (cover[_ZEROS, i] ^ cover[_ZEROS, j]) | (cover[_ONES, i] ^ cover[_ONES, j])
            places |= np.int64(cover[_OUTPUTS, i] != cover[_OUTPUTS, j]) << 63
            if cover[_OUTPUTS, j] == 0 or popcount(places) > farthest:
                continue
            zeros, ones, outputs = cover[_ZEROS, i], cover[_ONES, i], cover[_OUTPUTS, i]
            last_zeros, last_ones = cover[_ZEROS, j], cover[_ONES, j]
            last_outputs = cover[_OUTPUTS, j]
            change = -_price(zeros, ones, outputs, prices, fan_out)
            change -= _price(last_zeros, last_ones, last_outputs, prices, fan_out)
            killed[0], killed[1], killed[2], killed[3], killed[4] = 5, i, outputs, j, last_outputs
            cover[_OUTPUTS, i] = cover[_OUTPUTS, j] = 0
            while places:  # walk from one cube to the other, one place at a time
                place = places
                for _ in range(random_below(state, popcount(places))):
                    place &= place - 1
                place &= -place
                places ^= place
                step_zeros, step_ones = last_zeros & place, last_ones & place
                step_outputs = last_outputs
                if place < 0:
                    step_zeros = step_ones = 0
                else:
                    step_outputs = 0
                change += _insert(
                    cover, zeros ^ step_zeros, ones ^ step_ones, outputs ^ step_outputs,
                    prices, fan_out, killed, progress,
                )  # fmt: skip
                zeros, ones = zeros & ~place | last_zeros & place, ones & ~place | last_ones & place
                outputs = last_outputs if place < 0 else outputs
            if change <= 0:
                saving -= change
            else:
                for slot in range(1, killed[0], 2):
                    cover[_OUTPUTS, killed[slot]] = killed[slot + 1]
                progress[_SIZE] = size
    return saving


@kernel
def _insert(
    cover: Array,
    zeros: int,
    ones: int,
    outputs: int,
    prices: Array,
    fan_out: int,
    killed: Array,
    progress: Array,
) -> int:
    """Add a cube, merged with any at distance 0 or 1. Return the change in price."""
    change = k = 0
    progress[_DONE] += progress[_SIZE]
    while k < progress[_SIZE] and outputs:
        places = (zeros ^ cover[_ZEROS, k]) | (ones ^ cover[_ONES, k])
        other = cover[_OUTPUTS, k]
        if places & (places - 1) or other == 0 or (places and other != outputs):
            k += 1
            continue
        change -= _price(cover[_ZEROS, k], cover[_ONES, k], other, prices, fan_out)
        killed[killed[0]], killed[killed[0] + 1] = k, other
        killed[0] += 2
        zeros ^= cover[_ZEROS, k] & places
        ones ^= cover[_ONES, k] & places
        outputs = outputs if places else outputs ^ other
        cover[_OUTPUTS, k] = 0
        k = 0
    if outputs:
        cover[_ZEROS, k], cover[_ONES, k], cover[_OUTPUTS, k] = zeros, ones, outputs
        progress[_SIZE] += 1
        change += _price(zeros, ones, outputs, prices, fan_out)
    return change
