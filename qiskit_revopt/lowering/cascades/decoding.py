"""A cheap set of bit vectors that sums to a given one: weighted syndrome decoding."""

from collections.abc import Sequence

from ...core.gf2.bits import mix, set_bits
from ...core.gf2.span import Span


def cheapest_sum(
    goal: int, vectors: Sequence[int], prices: Sequence[int], rounds: int
) -> list[int]:
    """Return the indices of cheap ``vectors`` that sum to ``goal``, which must be in their span.

    Elimination in the given order finds one solution. Each round then adds the zero sums that
    make it cheaper, and exchanges one of its vectors at random to bring other zero sums in reach.
    """
    span = Span()
    zero_sums = [tags for i, vector in enumerate(vectors) if (tags := span.add(vector, 1 << i))]
    classes: dict[int, int] = {}
    for index, price in enumerate(prices):
        classes[price] = classes.get(price, 0) | 1 << index

    def price_of(chosen: int) -> int:
        total = 0
        for price, members in classes.items():
            total += price * (chosen & members).bit_count()
        return total

    best = current = span.reduce(goal)[1]
    best_price = price_of(best)
    for turn in range(rounds):
        useful = [tags for tags in zero_sums if tags & current]
        if not useful:
            break
        step = min(useful, key=lambda tags: price_of(tags ^ current))
        if price_of(step ^ current) >= price_of(current):
            step = useful[mix(turn + 1) % len(useful)]
        leaving = 1 << (step & current).bit_length() - 1
        zero_sums = [tags ^ step if tags & leaving and tags != step else tags for tags in zero_sums]
        current ^= step
        if price_of(current) < best_price:
            best, best_price = current, price_of(current)
    return list(set_bits(best))
