"""Offers that take the other side of a close call between gates along a path and SWAPs.

Before a layout is known, SWAPs are only forecast, and a line needs more than a lattice does. So
the quickest search runs again with them overrated or ignored, and routing decides.
"""

from ...lowering.along_paths import least_cx_on_paths
from ...search.context import Context
from ...search.effort import INSTANT
from ...search.functions.paths import ON_A_PATH
from .offers import Offer, Offers

# Routing seldom adds more than this many times its forecast.
_OVERRATED = 3


def along_paths(offers: Offers, first: Offer, context: Context) -> Offer | None:
    """Return an offer with more gates along paths than ``first``, if it may end cheaper."""
    swaps = _swaps(first, context)
    if not swaps or not (_has_functions(first) or _has_few_wide_gates(first, swaps, context)):
        return None
    offer = offers.searched(context.using(swap_weight=_OVERRATED).at(INSTANT))
    saved = _OVERRATED * (swaps - _swaps(offer, context))
    return offer if _has_paths(offer) and saved > max(offer.after - first.after, 0) else None


def without_paths(offers: Offers, first: Offer, context: Context) -> Offer | None:
    """Return the offer with the fewest gates before routing, if ``first`` has paths instead."""
    if not _has_paths(first):
        return None
    offer = offers.searched(context.using(swap_weight=0).at(INSTANT))
    return offer if offer.after < first.after else None


def _has_paths(offer: Offer) -> bool:
    return any(step.method == ON_A_PATH for visit in offer.visits for step in visit.found.steps)


def _has_functions(offer: Offer) -> bool:
    return any(step.function for visit in offer.visits for step in visit.found.steps)


def _has_few_wide_gates(offer: Offer, swaps: int, context: Context) -> bool:
    has_clean = bool(context.options.clean_lines)
    least = sum(least_cx_on_paths(visit.before, has_clean) for visit in offer.visits)
    return offer.widest_gate > 3 and least < offer.after + 2 * swaps


def _swaps(offer: Offer, context: Context) -> int:
    return sum(context.routing_price(visit.found.result) for visit in offer.visits)
